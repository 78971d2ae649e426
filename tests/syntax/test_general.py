"""The general parser, against Lark's Earley parser, brute force and a fresh parse."""

import itertools
import random

import lark
import pytest

from grammar_engine.grammar.diagnostics import errors_among
from grammar_engine.grammar.flat import END
from grammar_engine.grammar.graphs import members_of
from grammar_engine.loading import NoParserError, blueprint_of
from grammar_engine.syntax.errors.runs import error_runs
from grammar_engine.syntax.language import Language
from support import analysis_of, language_of, slow_but_first
from support.editing_checks import check_random_edits
from support.general_grammars import (
    derives,
    earley_languages,
    lark_shape,
    random_ebnf,
    random_letters,
    random_overlapping,
    shape_of,
    spell_overlapping,
)
from support.random_antlr import viable_prefixes
from support.random_grammars import random_analyses, random_bnf, random_sentence, sentences_up_to, spell

TOKENS = "\nNAME: /[a-z]+/\nNUM: /[0-9]+/\n%ignore /\\s+/\n"
SECTIONS = 'start: section*\nsection: NAME ":" pair*\npair: NAME "=" NAME'
STATEMENTS = """
start: statement*
statement: "if" sum "then" statement* "end" | NAME "=" sum
?sum: sum "+" sum | NAME | NUM | "(" sum ")"
"""
JSON_WITH_BLANKS = """
start: ws value ws
value: NUM | ws "[" ws (value (ws "," ws value)*)? ws "]" ws
ws: (" " | "\\n")*
NUM: /[0-9]+/
"""


def earley(grammar, **settings):
    return language_of(grammar + ("" if "NUM:" in grammar else TOKENS), parser="earley", **settings)


def mutated(rng, text):
    place = rng.randint(0, len(text))
    return text[:place] + rng.choice(["", "a", "b", "c", " ", ";"]) + text[place + rng.randint(0, 1) :]


@pytest.mark.parametrize(
    ("grammar", "settings", "valid", "invalid"),
    [
        ('start: a "x" "y" | b "x" "z"\na: "k"\nb: "k"', {}, "kxz", "kxx"),
        (SECTIONS, {"k": 2}, "a: x = y b: z = w", "a: x = y b z = w"),
        ('start: list "," "z"\nlist: "a" | "a" "," list', {"parser": "earley"}, "a,z", "a,a"),
        ('start: "at" NUM | NAME', {"parser": "earley"}, "at", "at at"),
        ('start: "a" start "a" | "b" start "b" | "a" | "b" |', {"parser": "earley"}, "abbaabba", "abbaaba"),
        ('start: e start "b" | "c"\ne:', {"parser": "earley"}, "cbbb", "bc"),
        ('start: start | a\na: start | a a | "x" |', {"parser": "earley"}, "xxx", "xy"),
    ],
)
def test_no_grammar_is_refused_for_lack_of_lookahead(grammar, settings, valid, invalid):
    language = language_of(grammar + TOKENS, **settings)
    assert not language.open(valid).errors
    assert language.open(invalid).errors


def test_a_named_engine_is_still_deterministic():
    with pytest.raises(NoParserError, match="reduce-reduce"):
        language_of('start: a "x" "y" | b "x" "z"\na: "k"\nb: "k"', engine="lr")
    assert language_of('start: "at" NUM | NAME' + TOKENS, engine="ll", parser="earley").open("at").errors


def test_the_basic_lexer_gives_one_token():
    language = earley('start: "at" NUM | NAME | NAME NAME ";"', lexing="basic")
    assert [bool(language.open(text).errors) for text in ("at 1", "at", "a b;")] == [False, True, False]


@pytest.mark.parametrize("seed", slow_but_first(range(40)))
def test_verdicts_and_trees_are_those_of_larks_earley(seed):
    rng, trees = random.Random(seed), 0
    for grammar, analysis, language in earley_languages(rng, 56, random_overlapping):
        try:
            reference = lark.Lark(grammar, keep_all_tokens=True, maybe_placeholders=False)
        except lark.GrammarError:
            continue  # It refuses a rule that can be written out in the same way twice.
        flat = analysis.top_down.grammar
        texts = [spell_overlapping(rng, flat, random_sentence(rng, flat, 4))[:10] for _ in range(3)]
        for text in {*texts, *(mutated(rng, text) for text in texts)}:
            document = language.open(text)
            try:
                expected = lark_shape(reference.parse(text))
            except lark.UnexpectedInput:
                expected = None
            except RuntimeError:  # Lark has found the text to be valid in two ways, and cannot choose.
                expected = ()
            assert bool(document.errors) == (expected is None), (grammar, text)
            if expected and shape_of(document) != expected:
                assert any(document.ambiguity_steps()) or " " in text or ";" in text, (grammar, text)
            trees += shape_of(document) == expected
    assert trees > 50


@pytest.mark.parametrize("seed", slow_but_first(range(1, 12)))
def test_errors_and_completions_are_those_of_brute_force(seed):
    for grammar, analysis, language in earley_languages(random.Random(seed), 6, random_letters):
        flat = analysis.top_down.grammar
        starts, sentences = (
            viable_prefixes(flat, 5),
            {"".join(map(flat.literal, each)) for each in sentences_up_to(flat, 4)},
        )
        for text in ("".join(each) for size in range(5) for each in itertools.product("abc", repeat=size)):
            document = language.open(text)
            fitting = max(size for size in range(len(text) + 1) if text[:size] in starts)
            assert bool(document.errors) == (text not in sentences), (grammar, text)
            if document.errors:
                assert first_repair(document) == fitting, (grammar, text)
            for size in range(fitting + 1):
                parser = document.parser
                acceptable = parser.contexts.acceptable(parser.context_after(parser.path_before(size)))
                found = {language.grammar.literal(each) for each in members_of(acceptable) if each != END}
                assert found == {each for each in "abc" if text[:size] + each in starts}, (grammar, text, size)


def first_repair(document):
    return next(error_runs(document.parser.tree)).start


@pytest.mark.parametrize("seed", slow_but_first(range(1, 20)))
def test_edited_equals_fresh(seed):
    rng = random.Random(seed)
    for grammar, analysis, language in earley_languages(rng, 8, random_overlapping):
        flat = analysis.top_down.grammar
        text = spell_overlapping(rng, flat, random_sentence(rng, flat, 12))[:30]
        print(grammar)
        check_random_edits(rng, language, text, ["a", "b", "c", " ", ";", "ab"], 8)


@pytest.mark.parametrize(
    ("grammar", "text", "pieces"),
    [
        (SECTIONS, "a: x = y z = w\nb:\nc: p = q\n" * 4, [":", "=", "k", " ", "k:", "k = v"]),
        (STATEMENTS, "if a then b = 1 + c + 2 end iffy = (if + end)\n" * 3, ["if", "end", "+", "=", " ", "(", "x"]),
        (JSON_WITH_BLANKS, "[ 1 , [ [ ] , [2,\n  3] ] , [ 4 ] ,  [  [5]  ] ]\n", ["[", "]", ",", " ", "7"]),
    ],
)
@pytest.mark.parametrize("seed", slow_but_first(range(3)))
def test_edited_equals_fresh_in_lists_of_regions(grammar, text, pieces, seed):
    check_random_edits(random.Random(seed), earley(grammar), text, pieces, 30)


@pytest.mark.parametrize("seed", slow_but_first(range(4)))
def test_ebnf_means_its_whole_language(seed):
    rng, valid = random.Random(seed), 0
    for _ in range(25):
        grammar, bodies, tokens = random_ebnf(rng)
        analysis = analysis_of(grammar, ".ebnf", start="s")
        if errors_among(analysis.mistakes):
            continue
        language = Language(blueprint_of(analysis))
        for text in {"".join(rng.choices("aabbc", k=rng.randint(1, 6))) for _ in range(15)}:
            is_valid = derives(bodies, tokens, text)
            assert is_valid != bool(language.open(text).errors), (grammar, text)
            valid += is_valid
    assert valid > 20


def test_a_token_of_ebnf_leaves_what_the_next_one_needs():
    language = language_of('line ::= word "\\n"\nword ::= [a-z]+ [ \\n]*\n', ".ebnf")
    assert shape_of(language.open("a \n\n")) == ("line", "a \n", "\n")


def test_ebnf_prefers_whole_words_and_keywords_and_the_inner_else():
    grammar = "s ::= 'if' name s ('else' s)? | '{' name+ '}' | '{' 'all' end '}'\nend ::= s?\nname ::= [a-z]+\n"
    language = language_of(grammar, ".ebnf")
    assert shape_of(language.open("{ ab cde }")) == ("s", "{", "ab", "cde", "}")
    assert shape_of(language.open("{ all }")) == ("s", "{", "all", ("end",), "}")
    inner = ("s", "if", "b", ("s", "{", "c", "}"), "else", ("s", "{", "d", "}"))
    assert shape_of(language.open("if a if b {c} else {d}")) == ("s", "if", "a", inner)


def test_a_grammar_whose_tokens_have_no_rivals_keeps_its_deterministic_parser():
    language = language_of("s ::= '(' (name ',')* ')' | '<' | '<='\nname ::= [a-z]+\n", ".ebnf")
    assert (language.engine, language.is_general) == ("ll", False)


@pytest.mark.parametrize(
    ("grammar", "text", "shape"),
    [
        ('start: a | b\na: "x"\nb: "x"', "x", ("start", ("a", "x"))),
        ('start: a | b\na: "x"\nb.1: "x"', "x", ("start", ("b", "x"))),
        ('start: a | b\na: A\nb: B\nA: "x"\nB.1: /x/', "x", ("start", ("b", "x"))),
        ('start: e\ne: e "-" e | NUM', "1-2-3", ("start", ("e", ("e", ("e", "1"), "-", ("e", "2")), "-", ("e", "3")))),
        ('start: a\na: a | "x"', "x", ("start", ("a", "x"))),
    ],
)
def test_the_choice_between_trees(grammar, text, shape):
    assert shape_of(earley(grammar).open(text)) == shape


@pytest.mark.parametrize(
    ("grammar", "item", "ending", "old"),
    [
        (SECTIONS, "a: x = y z = w\n", "", "z"),
        (STATEMENTS, "if a then b = 1 + c + 2 end\n", "", "c"),
        ('start: list "," "z"\nlist: NUM | NUM "," list', "1,", "z", "1"),
        (JSON_WITH_BLANKS.replace("ws value ws", "value*"), "[ [ 1 ] , 2 ]\n", "", "1"),
    ],
)
@pytest.mark.slow
def test_work_grows_with_the_text_and_an_edit_does_not(grammar, item, ending, old):
    language, opening, editing = earley(grammar), [], []
    for count in (40, 400):
        document = language.open(item * count + ending)
        opening.append(document.work.steps)
        place = len(item) * (count // 2) + item.index(old)
        document.edit(place, place, old)
        editing.append(document.work.steps)
        assert not document.errors and document.dump() == language.open(document.text).dump()
    assert opening[1] < 11 * opening[0]
    assert editing[1] < 3 * editing[0] and editing[1] < opening[1] / 20


@pytest.mark.slow
def test_past_the_limit_it_guesses_and_says_so():
    language = language_of('start: s\ns: s s | "a"', parser="earley")
    assert language.open("a" * 40).first_guess is None
    document = language.open("a" * 10_000)
    assert not document.errors and 100 < document.first_guess < 200


def test_a_token_that_was_skipped_after_insertions_led_nowhere_is_not_reused():
    language = language_of(
        'start: | r GAP r+ | "ab"+ start* "c"\nr: start? "ab" "ab"\nGAP: / +/', ".lark", parser="earley"
    )
    document = language.open("aaaa ??b aa")
    document.edit(2, 4, " ")
    assert document.dump() == language.open(document.text).dump()


@pytest.mark.parametrize("grammar", ['start: start start | start "c" | "a" |', 'start: start? "x"? (start | "c"*)'])
def test_edited_equals_fresh_where_a_rule_can_loop_on_an_empty_start(grammar):
    language = language_of(grammar, ".lark", parser="earley")
    for text in map("".join, itertools.product("ac", repeat=3)):
        for start, end, new in itertools.product((0, 1), (1, 2), ("", "a", "c")):
            document = language.open(text)
            document.edit(start, end, new)
            assert document.dump() == language.open(document.text).dump(), (text, start, end, new)


def test_an_empty_tree_of_exponential_size_is_not_built():
    rules = "".join(f"r{number}: r{number + 1} r{number + 1} |\n" for number in range(40))
    assert not language_of(f'start: r0 "x"\n{rules}r40:', parser="earley").open("x").errors


def test_one_mistake_is_one_error_with_its_fix():
    text = "a: x = y\nb: z = w\nc: p q\nd: r = s\n"
    [error] = earley(SECTIONS).open(text).errors
    assert (text[error.start : error.end], error.message) == ("q", "expected `=` or `:`, found `q`")
    assert error.fixes[0].title == "Insert `=`"


def test_a_stretch_with_two_trees_has_both_groupings():
    text = "x = 1 + 2\ny = 1 + 2 + 3\n"
    [found] = filter(None, earley(STATEMENTS).open(text).ambiguity_steps())
    groupings = [[text[start:end] for _, start, end in each.children] for each in found.readings]
    assert (text[found.start : found.end], found.rule) == ("1 + 2 + 3", "sum")
    assert groupings == [["1 + 2", "+", "3"], ["1", "+", "2 + 3"]]


def test_a_bad_word_is_one_error_where_each_letter_is_a_token():
    grammar = 'list = "[" item *("," gap item) gap "]"\ngap = *(SP / HTAB / LF)\n'
    grammar += 'item = "true" / 1*DIGIT / %x22 *%x23-7E %x22\n'
    messages = [each.message for each in language_of(grammar, ".abnf").open("[1, tru, 22, 3 4]").errors]
    assert messages == ["`tru` does not fit here; did you mean `true`?", "expected `]` or white space, found `4`"]


@pytest.mark.parametrize("seed", slow_but_first(range(4)))
def test_bnf_keeps_the_trees_of_the_lr_parser(seed):
    def is_settled_by_shifts(analysis):
        table = analysis.bottom_up.lr("lalr")
        return table.shift_reduce and not table.reduce_reduce

    rng, compared = random.Random(seed), 0
    for analysis in random_analyses(rng, 10, random_bnf, ".bnf", is_settled_by_shifts):
        general, plain = (Language(blueprint_of(analysis, engine)) for engine in (None, "lr"))
        for text in (spell(rng, plain.grammar, random_sentence(rng, plain.grammar, 9)) for _ in range(10)):
            if not (document := plain.open(text)).errors:
                assert general.open(text).dump() == document.dump(), (analysis.grammar.sources, text)
                compared += 1
        check_random_edits(rng, general, text, [*"abcd "], 8)
    assert compared > 20
