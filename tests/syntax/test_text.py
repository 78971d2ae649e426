import random
import re

import pytest

from grammar_engine.syntax.text import Text


def utf16_units(text):
    return len(text.encode("utf-16-le")) // 2


@pytest.mark.parametrize("seed", range(4))
def test_a_text_behaves_as_a_string_does(seed):
    rng = random.Random(seed)

    def piece():
        return "".join(rng.choices("ab \r\n\r\n😀é\f\u2028", k=rng.choice([0, 1, 3, 900, 9000])))

    plain = piece()
    text = Text(plain, utf16_units)
    for _ in range(60):
        start = rng.randint(0, len(plain))
        end = min(len(plain), start + rng.choice([0, 1, 5, 5000]))
        new = piece()
        plain = plain[:start] + new + plain[end:]
        text.replace(start, end, new)
        assert str(text) == plain
        starts = [0, *(match.end() for match in re.finditer(r"\r\n?|\n", plain))]
        for line in rng.sample(range(len(starts)), min(5, len(starts))):
            content = re.compile(r"[^\r\n]*").match(plain, starts[line])[0]
            index = rng.randint(0, len(content))
            assert text.position(starts[line] + index) == (line, utf16_units(content[:index]))
            assert text.offset(line, utf16_units(content[:index])) == starts[line] + index
            assert text.offset(line, 10**6) == starts[line] + len(content)
        assert text.offset(len(starts), 0) == len(plain)


def test_a_column_inside_a_character_means_its_start():
    assert Text("a😀b", utf16_units).offset(0, 2) == 1
