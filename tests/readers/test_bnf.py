import pytest

from support import analysis_of, language_of, marked


@pytest.mark.parametrize(
    "text",
    [
        "S -> a S b | ε",
        "S → a S b\n  | eps",
        "<a list> ::= 'a' <a list> \"b\" |",
        "S' : a S' b\nS' : λ",
        "S -> aSb | ab | ɛ  # nesting",
        "S\n  : a S b\n  |\n  ;",
        "<1st> -> a <1st> b\n      -> ε",
        "# Nested pairs.\nS -> a S\n     b\n   | epsilon\n",
    ],
)
def test_ways_to_write_one_grammar(text):
    assert not analysis_of(text, ".bnf").mistakes
    language = language_of(text, ".bnf")
    assert [not language.open(sample).errors for sample in ("", "a a b b", "ab", "a b b")] == [True, True, True, False]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("S = a", [("grammar-syntax", "=")]),
        ("a b c", [("grammar-syntax", "a b c")]),
        ("<s> ::= <itme>\n<item> ::= x", [("undefined", "<itme>"), ("unused", "<item>")]),
        ("S -> x y | aSb", [("undefined", "aSb")]),
        ("E -> E-T | T\nT -> id", [("left-recursion", "E-T")]),
        ("S -> a S", [("unproductive", "S")]),
        ("", [("empty", "")]),
    ],
)
def test_problems(text, expected):
    assert marked(analysis_of(text, ".bnf")) == expected


def productions(text):
    analysis = analysis_of(text, ".bnf")
    assert not analysis.mistakes
    grammar = analysis.grammar
    numbers = {name: number for number, name in enumerate(grammar.rules)}
    return [
        [
            [
                numbers[item.name] if item.name in numbers else grammar.terminals[item.name].pattern.text
                for item in items
            ]
            for items in (alternative.body.items for alternative in rule.alternatives)
        ]
        for rule in grammar.rules.values()
    ]


TYPED = "E -> id E'\nE' -> - id E'\n | ε\n"


@pytest.mark.parametrize(
    "text",
    [
        *(TYPED.replace("->", arrow) for arrow in [*"⟶⇒⟹➔↦🡪\uf0e0\u2a74", "\u2212>", "\u2014>", "∷=", ": :=", "-&gt;"]),
        *(TYPED.replace("|", bar) for bar in ["\u2223", "│", "\uff5c", "¦", r"\mid"]),
        *(TYPED.replace("'", prime, 2) for prime in ["\u2032", "\u2019", "\u02b9", "\xb4", " \u2032", "\u200b'"]),
        *(TYPED.replace("id", word, 1) for word in ["“id”", "”id”", "„id“", '“id"', "\u2018id\u2019", "«id»", "`id'"]),
        *(TYPED.replace("id", word, 1) for word in ["``id''", "i\xadd", "\u200bid\ufeff", "'id\u200b'"]),
        *(TYPED.replace(" ", space) for space in ["\xa0", "\u2009", " \u200b", "\t"]),
        *(TYPED.replace("ε", empty) for empty in ["\U0001d700", "\uf065", r"\varepsilon", "Ɛ"]),
        *(TYPED.replace("E'", name) for name in ["E₁", "⟨ the rest ⟩", "<the\xa0rest>", "E\u2033", "e\u0301"]),
        *(
            f"{label.format(1)} E -> id E'\n{label.format(2)} E' -> - id E'\n{label.format(3)}   | ε"
            for label in ["{}.", "({})", "[{}]", "{}:", "{}", "R{}:", "(4.{})", "•", "-", "*", "a)"]
        ),
        "E -> id E'   (1)\nE' -> \u2212 id E'   (2)\nE' -> ε   (3)",
        "Expr ⇒ id R\n   R ⇒ - id R\n     ⇒ ε",
        TYPED.replace("\n", "\u2028"),
        TYPED.replace("id", "\U0001d456\U0001d451"),
        "$E \\to id\\ E'$\n$E' \\to - id\\; E' \\mid \\epsilon$",
        r"\begin{align*} E &\rightarrow \textbf{id}~E_{1} \\ E_1 &\rightarrow - id E_1 \\ &\mid \lambda \end{align*}",
    ],
)
def test_pasted_text_reads_as_typed(text):
    assert productions(text) == [[["id", 1]], [["-", "id", 1], []]]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("S -> '\u2212' '\u2223' '\u200b' '\xa0'", [[["\u2212", "\u2223", "\u200b", "\xa0"]]]),
        ("S -> 0 | 1 |\n 2 | 3", [[["0"], ["1"], ["2"], ["3"]]]),
        ("S -> p |\n  p ⇒ S", [[["p"], ["p", "⇒", 0]]]),
        ("S -> f (1)", [[["f", "(", "1", ")"]]]),
        ("S -> $ & S | λ x . S | λ", [[["$", "&", 0], ["λ", "x", ".", 0], []]]),
        ("S -> f |  (1)\nS ->   (5)", [[["f"], ["(", "1", ")"], ["(", "5", ")"]]]),
        ("C -> h.\nC -> h :- h.", [[["h", "."], ["h", ":-", "h", "."]]]),
        ("op -> . | .. | :", [[["."], [".."], [":"]]]),
        ("<p> ::=\n  a ;\n  b", [[["a", ";", "b"]]]),
        ("L -> L x, | x\nL -> y.\nL -> z", [[[0, "x", ","], ["x"], ["y", "."], ["z"]]]),
        ('<s> ::= "a  ; b" | a ; b | a  ; <s>', [[["a  ; b"], ["a", ";", "b"], ["a", ";", 0]]]),
        ('S -> "\\" | "/"', [[["\\"], ["/"]]]),
        ('S -> "\\" x" | "\\"|\\""', [[['" x'], ['"|"']]]),
        ("E -> nil | ... | true", [[["nil"], ["..."], ["true"]]]),
        ("S → aA₁b\nA₁ → c", [[["a", 1, "b"]], [["c"]]]),
    ],
)
def test_signs_that_are_meant_stay(text, expected):
    assert productions(text) == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("S \\to a \\times b", [("grammar-syntax", "\\times")]),
        ("S → a S | ∈", [("undefined", "∈")]),
        ("S → a | … | z", [("undefined", "…")]),
        ("<d> ::= 0 | 1 | ... | 9", [("undefined", "...")]),
        ("S → aSb,\nS → ab,\nS → ε.", [("undefined", ",")]),
        ("S -> a S b | ε.", [("undefined", ".")]),
        ("S -> a S b      (4.14)\n  | c", [("undefined", "(")]),
        ("<s> ::= a <s>  ; one more\n  | b\t; the last", [("undefined", ";")]),
        ("n -> [0-9] n | x", [("undefined", "[")]),
        ("S -> a S | %empty", [("undefined", "%")]),
        ("S -> a S  (* one more *)\n  | b", [("undefined", "(")]),
        ("S : a; # eg., a", [("undefined", "#")]),
        ("list:\n  x\n  y\n  z", [("continuation", "y")]),
        ("1. S ® a", [("grammar-syntax", "®")]),
        ("S ⇒ a A A ⇒ b", [("grammar-syntax", "⇒")]),
        ("\u200bS \u2a74 \xad<it\xadme>", [("undefined", "<it\xadme>")]),
    ],
)
def test_problems_in_pasted_text_are_marked_where_they_stand(text, expected):
    analysis = analysis_of(text, ".bnf")
    assert marked(analysis, analysis.mistakes) == expected


@pytest.mark.parametrize(
    ("text", "sign"),
    [
        ('S -> "int" x [ S ] | x', "["),
        ("E -> E '+' E | E * E | ( E ) | id", None),
        ("<R> ::= <R>+<R> | <R>* | a", None),
        ("list ::= item+\nitem ::= x", "+"),
        ("list -> item { , item }", "{"),
        ("E -> x ( + | - ) x", "("),
        ("S -> x (y z)? w", "?"),
        ('E -> E + E | E * E | ( E ) | "id"', None),
        ("S -> SS+ | SS* | a", None),
        ("R -> R '|' R | R* | ( R ) | a", None),
        ("expr -> expr+term | term\nterm -> x [ expr ] | { expr }", None),
        ("B -> ( | ) | [ | ]", None),
    ],
)
def test_the_first_sign_that_looks_like_an_operator_of_ebnf_gets_a_warning(text, sign):
    analysis = analysis_of(text, ".bnf")
    warnings = [each for each in analysis.mistakes if "EBNF" in each.message]
    assert marked(analysis, warnings) == ([("undefined", sign)] if sign else [])
