"""`to_lark` gives the trees of Lark's own parsers."""

import random
import subprocess
import sys

import lark
import pytest

from grammar_engine import language_from_text, load_language
from grammar_engine.loading import language_of
from support import MANIFEST, corpus_entries, corpus_files, slow_but_first
from support.lark_peer import both_parsers, generated
from support.overlapping_tokens import lark_accepts
from support.random_grammars import random_sentence

TOKEN_FIELDS = ("type", "value", "start_pos", "line", "column", "end_pos", "end_line", "end_column")


def in_full(tree):
    """Lark's own comparison leaves out the positions."""
    rows, pending = [], [tree]
    while pending:
        item = pending.pop()
        if isinstance(item, lark.Tree):
            rows.append((str(item.data), len(item.children), vars(item.meta)))
            pending += reversed(item.children)
        else:
            rows.append(item if item is None else [getattr(item, name) for name in TOKEN_FIELDS])
    return rows


def test_the_name_of_a_rule_is_a_token_as_in_lark():
    grammar = 'start: item pair{item}\nitem: "a" | "b" -> other\npair{x}: x x'
    ours, theirs = language_from_text(grammar).open("aab").to_lark(), lark.Lark(grammar, parser="lalr").parse("aab")
    assert repr(ours) == repr(theirs)
    assert ours.data.value == "start"


def check_tree(document, reference, **options):
    assert in_full(document.to_lark(**options)) == in_full(reference.parse(document.text)), document.text


@pytest.mark.parametrize("length", slow_but_first([1500, 20_000]))
@pytest.mark.parametrize("entry", [each for each in corpus_entries("lark-") if each.values[0]["lark_lalr_loads"]])
@pytest.mark.slow
def test_real_grammars(entry, length):
    rng, indent = random.Random(length), entry.get("indent")
    analysis, _, reference = both_parsers(corpus_files(entry)[0], entry["start"], indent, propagate_positions=True)
    samples = MANIFEST.get(f"samples-{entry['id']}")
    texts = [path.read_text() for path in corpus_files(samples)] if samples else []
    texts = [text for text in texts if len(text) < length][: length // 100]
    texts += [generated(rng, analysis.bottom_up.grammar, indent) for _ in range(30)]
    valid = [text for each in texts for text in (f"{each}\n", each.strip()) if lark_accepts(reference, text)]
    language = language_of(analysis)
    assert valid
    for text in valid[:: 1 if length < 10_000 else 2]:
        check_tree(language.open(text), reference)


def random_rules(rng):
    """With all that shapes a tree. Each use of a terminal is spelt anew, so most of these grammars are LALR(1)."""
    names = ["start", *(rng.choice(["", "_"]) + f"r{number}" for number in range(4))]
    terminals, letters = [], iter("abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789" * 9)

    def terminal():
        text, name = next(letters) + rng.choice(["", "", "!", "\\n"]), rng.choice(["T", "_T"]) + str(len(terminals))
        terminals.append(f'{name}: "{text}"' if rng.random() < 0.5 else "")
        return rng.choice([name if terminals[-1] else f"/{text}/", f'"{text}"'])

    def item(later, depth):
        if depth < 2 and rng.random() < 0.3:
            inner = " | ".join(sequence(later, depth + 1) for _ in range(rng.choice([1, 1, 2])))
            return rng.choice(["[{}]", "[{}]", "({})", "({})?", "({})*", "({})+", "({})~1..2"]).format(inner)
        if rng.random() < 0.08:
            return f"{rng.choice(['pair', '_list'])}{{{terminal()}}}"
        return rng.choice(later) if later and rng.random() < 0.4 else terminal()

    def sequence(later, depth):
        return " ".join(item(later, depth) for _ in range(rng.choice([1, 1, 2, 3])))

    lines = []
    for number, name in enumerate(names):
        options = [sequence(names[number + 1 :], 0) for _ in range(rng.randint(1, 2))]
        options += rng.choice([[], [], [f"{name} {terminal()}"], [f"{terminal()} {name}"]])
        if name[0] != "_":
            options = [each + rng.choice(["", "", " -> other"]) for each in options]
        lines.append(
            f"{rng.choice(['', '', '!'] if name[0] == '_' else ['', '?', '?', '!', '!?'])}{name}: {' | '.join(options)}"
        )
    return "\n".join(
        [*lines, *terminals, '?pair{x}: "<" x [x] ">"', '_list{x}: "(" x+ ")"', '%ignore " "', "%ignore /#.*\\n/"]
    )


@pytest.mark.parametrize("seed", slow_but_first(range(4)))
def test_random_grammars(seed):
    rng, compared = random.Random(seed), 0
    while compared < 150:
        grammar, parser = random_rules(rng), rng.choice(["lalr", "lalr", "earley"])
        options = {"maybe_placeholders": rng.random() < 0.8, "keep_all_tokens": rng.random() < 0.2}
        try:
            lark.Lark(grammar, parser="lalr")
            reference = lark.Lark(grammar, parser=parser, propagate_positions=True, **options)
        except lark.LarkError:
            continue
        grammar += f"\n// parsewright: parser={parser}"
        judge = language_from_text(grammar.replace("=lalr", "=earley"))
        language = language_from_text(grammar, engine=rng.choice([None, "lr"]) if parser == "lalr" else None)
        for _ in range(5):
            spellings = [
                language.grammar.terminals[each].pattern.text for each in random_sentence(rng, language.grammar, 9)
            ]
            text = "".join(each.replace("\\n", "\n") + rng.choice([" ", " ", " #\n"]) for each in spellings)
            if lark_accepts(reference, text) and not any(judge.open(text).ambiguity_steps()):
                print(grammar, options)
                check_tree(language.open(text), reference, **options)
                compared += 1


@pytest.mark.parametrize(("first", "second"), [("!", ""), ("", "!")])
def test_the_first_of_two_equal_loops_decides_which_tokens_stay(first, second):
    grammar = f'start: a b\n{first}a: "a" ("." N)*\n{second}b: "b" ("." N)+\nN: "n"'
    check_tree(language_from_text(grammar).open("a.nb.n"), lark.Lark(grammar, parser="lalr", propagate_positions=True))


def test_imported_names(tmp_path):
    (tmp_path / "inner.lark").write_text('deep: _SIGN WORD -> named\n_SIGN: "+"\nWORD: /[a-z]+/')
    (tmp_path / "part.lark").write_text(
        '%import .inner.deep\nentry: _hidden two{shown} _GONE\n_hidden: deep\nshown: NUMBER\ntwo{x}: x "," x\n'
        'NUMBER: /[0-9]/\n_GONE: "."'
    )
    (tmp_path / "g.lark").write_text("%import .part.entry -> renamed\n%import .part._GONE -> DOT\nstart: renamed DOT")
    reference = lark.Lark.open(str(tmp_path / "g.lark"), parser="lalr", propagate_positions=True)
    check_tree(load_language(tmp_path / "g.lark").open("+a1,2.."), reference)


def test_a_transformer_runs_on_the_tree_after_an_edit():
    @lark.v_args(inline=True)
    class Calculator(lark.Transformer):
        N = int

        def add(self, left, right):
            return left + right

    document = language_from_text('?start: N | start "+" N -> add\nN: /[0-9]+/').open("1+2")
    document.edit(3, 3, "0+300")
    assert Calculator().transform(document.to_lark()) == 321
    assert document.to_lark(propagate_positions=False).meta.empty


def test_what_has_no_tree():
    with pytest.raises(SyntaxError, match="expected `,` or `]`") as raised:
        load_language("json").open("[\n1 2]").to_lark()
    assert (raised.value.lineno, raised.value.offset, raised.value.text) == (2, 3, "1 2]")
    with pytest.raises(ValueError, match="only a Lark grammar"):
        language_from_text("s ::= 'a'", "ebnf").open("a").to_lark()


def test_only_to_lark_needs_lark():
    program = (
        "import sys; sys.modules['lark'] = None; import grammar_engine as g;"
        "document = g.load_language('json').open('1');"
        "print(document.root.text); document.to_lark()"
    )
    result = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, check=False)
    assert result.stdout == "1\n"
    assert "`to_lark` needs Lark: run `pip install lark`" in result.stderr
