"""The fuzz targets on their seeds, and on what they have found."""

from importlib.util import find_spec

import pytest

from fuzz_targets import TARGETS
from support import analysis_of, language_of


@pytest.mark.parametrize("name", TARGETS)
def test_a_target_passes_on_its_seeds(name):
    seeds = TARGETS[name].seeds()
    assert seeds
    for seed in seeds:
        TARGETS[name].check(seed)


def test_the_modules_that_guide_the_search_exist():
    names = {f"grammar_engine.{package}" for target in TARGETS.values() for package in target.packages}
    assert [name for name in names if find_spec(name) is None] == []


@pytest.mark.parametrize("escape", [r"\P{\BZz}", r"\p{a|b}", r"\p{L=}", r"\pq"])
def test_a_malformed_property_is_an_error_in_the_grammar(escape):
    assert any("unknown Unicode property" in found.message for found in analysis_of(f"start: /{escape}/").mistakes)


@pytest.mark.parametrize("escape", [r"\pL", r"\p{Script = Greek}", r"\p{^Nd}", r"\p{L&}", r"\P{gc:Zs}"])
def test_every_shape_of_property_is_still_read(escape):
    assert not language_of(f"start: /{escape}/").open("λ").errors
