"""The report as a file: the command, what the page holds, and how its drawings are laid out."""

import inspect
import json
import random
import re
import sys
from itertools import combinations, product
from unittest.mock import Mock
from xml.etree import ElementTree

import pytest

from grammar_engine.course.sheets import ll_sheet, lr_sheet
from grammar_engine.lexer.dfa import EVERY_TERMINAL, Dfa
from grammar_engine.lexer.lexicon import build_lexicon
from parsewright.cli import main
from parsewright.report.drawing.graphs import State, draw_automaton
from parsewright.report.page import report_page
from parsewright.report.scanner.alphabet import Alphabet
from parsewright.report.scanner.minimal_dfa import minimal_dfa
from support import DATA, ROOT, analysis_of

SUM = "%token N\n%%\ne: e '+' e | N ;\n"


def body_of(page):
    """Parsing it as XML also shows that it is well formed."""
    return ElementTree.fromstring(re.search("<main>.*</main>", page, re.DOTALL)[0])


def data_of(page):
    return json.loads(re.search('id="data">(.*?)</script>', page)[1])


def text_of(page, anchor):
    return "".join(body_of(page).find(f".//*[@id='{anchor}']").itertext())


def overlapping(drawing):
    frames = [group.find("rect") for group in drawing if group.find("rect") is not None]
    boxes = [[float(frame.get(key)) for key in ("x", "y", "width", "height")] for frame in frames]
    width, height = float(drawing.get("width")), float(drawing.get("height"))
    outside = [(x, y) for x, y, w, h in boxes if x < 0 or y < 0 or x + w > width or y + h > height]
    return outside + [
        (a, b)
        for a, b in combinations(boxes, 2)
        if all(a[i] < b[i] + b[i + 2] and b[i] < a[i] + a[i + 2] for i in (0, 1))
    ]


def run(tmp_path, text, *options, name="g.y", output="out.html"):
    (tmp_path / name).write_text(text)
    return main(["report", str(tmp_path / name), "-o", str(tmp_path / output), *options])


def test_the_command_writes_a_page_by_the_options(tmp_path, capsys):
    assert run(tmp_path, SUM + "f: N ;\n", "--method", "slr", "--start", "f") == 0
    page = (tmp_path / "out.html").read_text()
    assert "SLR(1): no conflicts" in text_of(page, "summary")
    assert "starting at f" in text_of(page, "summary")
    assert capsys.readouterr() == ("", "")


@pytest.mark.parametrize("text", ["%%\ne: missing ;\n", "%%\ne: 'a' | ) ;\n", "%%\ne: e ;\n"])
def test_errors_are_printed_and_on_the_page(tmp_path, capsys, text):
    assert run(tmp_path, text) == 1
    assert "g.y:2:" in capsys.readouterr().err
    assert "error g.y:2" in text_of((tmp_path / "out.html").read_text(), "problems")


def test_it_overwrites_no_file_that_it_reads(tmp_path, capsys):
    text = "start: word\n%import .words.word\n"
    (tmp_path / "words.lark").write_text('word: "a"\n')
    (tmp_path / "link.html").symlink_to(tmp_path / "g.lark")
    for output in ("g.lark", "link.html", "words.lark"):
        assert run(tmp_path, text, name="g.lark", output=output) == 2
        assert "would overwrite" in capsys.readouterr().err
    assert [(tmp_path / name).read_text() for name in ("g.lark", "words.lark")] == [text, 'word: "a"\n']


def test_what_it_cannot_do_takes_one_line(tmp_path, capsys):
    assert run(tmp_path, "", name="empty.bnf") == 2
    assert run(tmp_path, SUM, output="no/folder.html") == 2
    assert run(tmp_path, "%%\ns: s s | " + " | ".join(f"'{char}'" for char in "abcdefghijkl") + ";", "-k", "8") == 2
    assert len(capsys.readouterr().err.splitlines()) == 3
    assert not (tmp_path / "out.html").exists()


def row_of(table, index):
    """The entries of its cells that are not empty, by column."""
    commonest, *blocks = table["rows"][index]
    numbers = [
        at for each in blocks for at in (table["blocks"][each] if each >= 0 else [0] * -each * table["blockSize"])
    ]
    cells = (table["cells"][commonest if at == 1 else at] for at in numbers)
    return {column: [table["entries"][entry] for entry in cell] for column, cell in enumerate(cells) if cell}


@pytest.mark.parametrize("listed_blocks", [0, 1_000_000])
def test_the_data_holds_the_tables_that_analyze_prints(monkeypatch, listed_blocks):
    monkeypatch.setattr("parsewright.report.sheets._MAX_LISTED_BLOCKS", listed_blocks)
    analysis = analysis_of((ROOT / "grammar_engine/languages/pascal.lark").read_text())
    data, top_down = data_of(report_page(analysis)), analysis.top_down
    sheets = {"ll": ll_sheet(top_down.grammar, top_down.sets), "lr": lr_sheet(analysis.bottom_up.lr("lalr"))}
    for key, sheet in sheets.items():
        assert [row_of(data[key], index) for index in range(len(data[key]["rows"]))] == list(sheet.rows.values())


@pytest.mark.parametrize(("method", "k"), [("lalr", 1), ("lr0", 1), ("ll", 2), ("canonical", 2), ("lor", 2)])
def test_a_conflict_has_two_trees_and_links_to_a_contested_cell(method, k):
    page = report_page(analysis_of((DATA / "dangling-else.bnf").read_text(), ".bnf", method=method, k=k))
    conflict, table = body_of(page).find(".//article"), data_of(page)["ll" if method == "ll" else "lr"]
    trees = conflict.find("div[@class='pair']").findall(".//svg")
    assert [len(tree.findall("*[@class='decision']")) for tree in trees] == [1, 1]
    assert not [tree for tree in trees if overlapping(tree)]
    cells = [link.get("href")[1:] for link in conflict.iter("a") if "-cell-" in link.get("href")]
    assert cells
    for anchor in cells:
        row, column = map(int, anchor.split("-")[2:])
        assert len(row_of(table, row)[column]) == 2
        assert table["explanations"][anchor] == conflict.get("id")


def test_antlr_gets_only_its_proven_ambiguities():
    rules = "s: (x 'a' 'a' 'b' | 'x' 'a' 'a' 'c' | y | 'y') EOF; x: 'x'; y: 'y';"
    page = report_page(analysis_of(f"grammar main; {rules}", ".g4"))
    assert "1 proven ambiguity" in text_of(page, "summary")
    (conflict,) = body_of(page).findall(".//*[@id='conflicts']/article")
    assert "ambiguity in" in "".join(conflict.find("h4").itertext())
    assert len(conflict.findall("div[@class='pair']//svg")) == 2


def test_a_deep_derivation_is_no_problem():
    chain = "".join(f"r{index}: r{index + 1} ;\n" for index in range(410))
    analysis = analysis_of(f"%%\n{chain}r410: r410 '+' r410 | 'n' ;\n", ".y")
    limit = sys.getrecursionlimit()
    sys.setrecursionlimit(len(inspect.stack(0)) + 200)
    try:
        page = report_page(analysis)
    finally:
        sys.setrecursionlimit(limit)
    assert "too many to draw" in text_of(page, "conflict-lalr-1-whole")
    assert len(body_of(page).findall(".//article/div[@class='pair']//svg")) == 2
    assert "too large to read" in text_of(page, "lr-automaton")


def test_diagrams_show_operators_and_link_to_rules():
    body = body_of(report_page(analysis_of('start: item~2..4 ("," item)* ["漢字"]\nitem: "x" |\n')))
    diagram = body.find(".//*[@id='rule-start']//svg")
    assert list(diagram.itertext()) == ["item", "2 to 4 times", '","', "item", '"漢字"']
    assert {link.get("href") for link in diagram.iter("a")} == {"#rule-item"}
    assert not overlapping(diagram)


@pytest.mark.parametrize("seed", range(10))
def test_nothing_overlaps_in_an_automaton(seed):
    chance, count = random.Random(seed), 2 + 2 * seed
    moves = [{chance.randrange(count): "x" * chance.randint(1, 30) for _ in range(3)} for _ in range(count)]
    for target in range(1, count):
        moves[chance.randrange(target)][target] = "y"
    states = [State(str(at), each, ["item"] * chance.randrange(4)) for at, each in enumerate(moves)]
    drawing = ElementTree.fromstring(draw_automaton(states, ""))
    assert not overlapping(drawing)
    assert len(drawing.findall("path[@data-from]")) == sum(map(len, moves))


def test_the_scanners_automaton_is_minimal_and_right():
    analysis = analysis_of("start: WORD\nWORD: /(a|b)*abb/\n")
    dfa = Dfa(build_lexicon(analysis.grammar, analysis.bottom_up.grammar))
    states = minimal_dfa(dfa, dfa.candidates(EVERY_TERMINAL), Alphabet(dfa.program.samples), ["WORD"])
    assert len(states) == 4
    for word in map("".join, product("ab", repeat=6)):
        state = states[0]
        for char in word:
            (state,) = (states[target] for target, codes in state.moves.items() if ord(char) in codes)
        assert (state.token == "WORD") == word.endswith("abb")


@pytest.mark.parametrize("pattern", ["[0-9A-F]", r"\w", r"[^\w]", r'[^\n"]', r"[\d_]", "[α-ω]", "x"])
def test_character_classes_read_as_they_were_written(pattern):
    page = report_page(analysis_of(f"start: ONE\nONE: /{pattern}/\n"))
    assert [label.text for label in body_of(page).findall(".//*[@id='scanner']//*[@class='label']/text")] == [pattern]


def test_a_large_scanner_is_drawn_without_keywords_or_not_at_all():
    words = " | ".join(f'"{char}keyword"' for char in "abcdefghijklmnop")
    assert "without its 16 keywords" in text_of(report_page(analysis_of(f"start: {words} | /[a-z]+/\n")), "scanner")
    assert "too large to draw" in text_of(report_page(analysis_of("start: /[ab]*a[ab]{12}/\n")), "scanner")


@pytest.mark.parametrize("editor", ["visual_studio_code"], indirect=True)
async def test_the_server_reports_on_the_unsaved_grammar_of_any_file(editor):
    async def report(name):
        params = {"textDocument": {"uri": editor.uri(name)}}
        return await editor.client.protocol.send_request_async("parsewright/report", params)

    lexer = "%%\n[0-9]+ return N;\n\"+\" return '+';\n"
    editor.write("parsewright.toml", '[languages.sum]\ngrammar = "sum.y"\nlexer = "sum.l"\nfiles = ["*.sum"]\n')
    editor.write("sum.y", "%%\nold: ;\n")
    editor.write("sum.l", lexer)
    for name, text in {"sum.y": SUM, "sum.l": lexer, "a.sum": "1+2", "notes.txt": ""}.items():
        editor.open(name, text)
    first, *others = [await report(name) for name in ("sum.y", "sum.y", "sum.l", "a.sum")]
    assert "LALR(1): 1 conflict" in text_of(first.html, "summary")
    assert "[0-9]" in text_of(first.html, "scanner")
    assert {(other.html, other.uri) for other in others} == {(first.html, editor.uri("sum.y"))}
    assert await report("notes.txt") is None
    editor.replace("sum.y", "%%", "%left '+'\n%%")
    assert "no conflicts" in text_of((await report("a.sum")).html, "summary")


def test_a_lexer_grammar_gets_its_scanner(tmp_path, capsys):
    assert run(tmp_path, "lexer grammar g;\nID: [a-z]+;\nNUM: D+;\nfragment D: [0-9];\n", name="g.g4") == 0
    page = (tmp_path / "out.html").read_text()
    assert "only lexer rules" in text_of(page, "summary")
    assert "3 states and 4 transitions" in text_of(page, "scanner")
    assert main(["transform", str(tmp_path / "g.g4"), "--to", "ll"]) == 2
    assert "no rules for a parser" in capsys.readouterr().err


def test_only_the_first_examples_are_drawn(monkeypatch):
    monkeypatch.setattr("parsewright.report.findings.MAX_DRAWN", 1)
    page = report_page(analysis_of("S -> x A | y B\nA -> a | a b\nB -> c | c d\n", ".bnf", method="ll"))
    conflicts = body_of(page).findall(".//*[@id='conflicts']/article")
    assert [(len(each.findall(".//svg")), len(each.findall(".//pre"))) for each in conflicts] == [(2, 1), (0, 1)]


def test_a_scanner_with_many_kinds_of_characters_is_given_up_early(monkeypatch):
    monkeypatch.setattr("parsewright.report.scanner.minimal_dfa.MAX_EXPLORED", 10)
    dfa = Mock()
    dfa.program.character_class.side_effect = lambda code: bytes([code % 256])
    assert minimal_dfa(dfa, Mock(), Alphabet(set(range(1000, 2000))), []) is None
    assert dfa.program.character_class.call_count == 11
