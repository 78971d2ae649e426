"""Each target is a check that takes any bytes, and the inputs that it starts from."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import fuzz_parsers
import fuzz_readers
import fuzz_scanner

CONFIGURATION = ("config.configuration", "config.toml_places", "grammar.settings", "grammar.naming")
# Not the tree, the text or the search for repairs, whose inner loops would take all the time.
PARSERS = ("syntax.ll.parser", "syntax.lr.parser", "syntax.ll.reuse", "syntax.lr.reuse", "syntax.errors", "editing")


class Target(NamedTuple):
    check: Callable[[bytes], None]
    seeds: Callable[[], list[bytes]]
    packages: tuple[str, ...] = ("readers",)
    """Those whose coverage guides the search."""


def _reader(extension):
    return Target(partial(fuzz_readers.check_grammar, extension), partial(fuzz_readers.seeds, extension))


def _oracle(kind):
    packages = tuple(f"syntax.{kind}.{module}" for module in ("oracle", "parser", "reuse", "peeks"))
    return Target(partial(fuzz_parsers.check_oracle, kind), partial(fuzz_parsers.oracle_seeds, kind), packages)


TARGETS = {
    "lark": _reader(".lark"),
    "bison": _reader(".y"),
    "flex": Target(fuzz_readers.check_lexer, partial(fuzz_readers.seeds, ".l")),
    "bnf": _reader(".bnf"),
    "antlr": _reader(".g4"),
    "ebnf": _reader(".ebnf"),
    "abnf": _reader(".abnf"),
    "gbnf": _reader(".gbnf"),
    "configuration": Target(fuzz_readers.check_configuration, partial(fuzz_readers.seeds, ".toml"), CONFIGURATION),
    "scanner": Target(fuzz_scanner.check_pattern, fuzz_scanner.seeds, ("lexer",)),
    "bundled": Target(fuzz_parsers.check_bundled, fuzz_parsers.bundled_seeds, PARSERS),
    "generated": Target(fuzz_parsers.check_generated, fuzz_parsers.generated_seeds, PARSERS),
    "adaptive": _oracle("adaptive"),
    "general": _oracle("general"),
}
