"""Opening a text beside Lark's Earley parser, and at ten times the size."""

import shutil
import tempfile
from functools import cache
from pathlib import Path
from typing import NamedTuple

import lark

from grammar_engine import load_language
from timing import CORPUS, duration, median_seconds, seconds

QUERY = """  ?person{n} foaf:name ?name{n} ; foaf:knows [ foaf:age ?age{n} ] .
  OPTIONAL {{ ?person{n} foaf:mbox <mailto:user{n}@example.org> }}
  FILTER (?age{n} >= {n} && LANG(?name{n}) = "en")
"""
FUNCTION_BLOCK = """FUNCTION_BLOCK Counter{n}
VAR_INPUT
    step : INT := {n};
    enabled : BOOL;
END_VAR
IF enabled AND total < 1000 THEN
    total := total + step * 2;
ELSE
    Reset(total, {n});
END_IF
END_FUNCTION_BLOCK

"""
LARK_RULES = """statement{n}: "let" NAME{n} ["=" value{n}] ";" -> binding
    | "{{" statement{n}* "}}"
NAME{n}: /[a-z]+/
"""


class Case(NamedTuple):
    name: str
    entry: str
    grammar: str
    start: str
    frame: str
    """The parts stand in place of its `…`."""
    part: str
    count: int

    def text(self, scale=1):
        parts = "".join(self.part.format(n=n) for n in range(self.count * scale))
        return self.frame.replace("…", parts)


CASES = [
    Case("SPARQL", "earley-sparql", "larql/sparql.lark", "start", "SELECT * WHERE {\n…}\n", QUERY, 30),
    Case(
        "IRI", "earley-iri", "rfc3987_syntax/syntax_rfc3987.lark", "iri", "https://example.org…?q=1#top", "/é-{n}", 200
    ),
    Case("IEC 61131-3", "lark-iec61131", "blark/iec.lark", "iec_source", "…", FUNCTION_BLOCK, 20),
    Case("CEL", "lark-cel", "celpy/cel.lark", "expr", "[…true]", 'user.age > {n} && size(tags["a"]) != 0,\n', 60),
    Case("Lark", "lark-lark", "lark/grammars/lark.lark", "start", "…", LARK_RULES, 40),
]


def run():
    for case in CASES:
        text, path = case.text(), CORPUS / case.entry / case.grammar
        peer = lark.Lark.open(str(path), start=case.start, parser="earley", regex=True)
        work = f"Open {len(text):,} characters of {case.name}"
        yield work, opening_seconds(case, 1), "Lark Earley", seconds(peer.parse, text)


def growth_table():
    print("| Under Earley | Characters | Opening | At ten times the size | Ratio |\n|---|---|---|---|---|")
    for case in CASES:
        for scale in (1, 10):
            small, large = opening_seconds(case, scale), opening_seconds(case, 10 * scale)
            cells = (case.name, f"{len(case.text(scale)):,}", duration(small), duration(large), f"{large / small:.1f}")
            print(f"| {' | '.join(cells)} |", flush=True)


@cache
def opening_seconds(case, scale):
    language, text = language_of(case), case.text(scale)
    assert not language.open(text).errors, case.name
    return median_seconds(5 if scale < 100 else 1, language.open, text)


@cache
def language_of(case):
    with tempfile.TemporaryDirectory() as folder:
        path = shutil.copy(CORPUS / case.entry / case.grammar, folder)
        Path(folder, "parsewright.toml").write_text(f'[grammars."{Path(path).name}"]\nparser = "earley"\n')
        return load_language(path, start=case.start)
