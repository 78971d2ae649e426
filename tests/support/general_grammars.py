"""Seeded grammars that need the general parser, and plain ways to parse them."""

import re
from functools import cache

from grammar_engine.grammar.diagnostics import errors_among
from grammar_engine.loading import blueprint_of
from grammar_engine.syntax.language import Language
from grammar_engine.syntax.view import view
from support import analysis_of

OVERLAPPING = {
    '"a"': ["a"],
    '"b"': ["b"],
    '"ab"': ["ab"],
    '"aa"': ["aa"],
    '"c"': ["c"],
    '";"': [";"],
    "AS": ["a", "aaa"],
    "WORD": ["b", "abc", "ca"],
    "SHORT": ["a"],
    "LAZY": ["bc", "bbc"],
    "NOT_B": ["c", "cc"],
    "GAP": [" ", "  "],
}
_DEFINITIONS = "AS: /a+/\nWORD: /[a-c]+/\nSHORT: /a|ab/\nLAZY: /b[bc]*?c/\nNOT_B: /c+(?!b)/\nGAP: / +/\n"
_IGNORED = ["", '%ignore " "\n', "%ignore GAP\n", '%ignore " "\n%ignore /;[^b]*b/\n']


def random_rules(rng, tokens, has_priorities=False):
    """With left recursion, hidden or not, empty rules and cycles."""
    rules = ["start", *rng.sample(["p", "q", "r"], rng.randint(1, 3))]

    def item(depth):
        if depth and rng.random() < 0.12:
            return f"({alternatives(depth - 1, 1)}){rng.choice(['', '?', '*', '+'])}"
        return rng.choice(rng.choice([tokens, tokens, rules])) + rng.choice(["", "", "", "", "", "?", "*", "+"])

    def alternatives(depth, fewest):
        counts = [rng.choice([fewest, 1, 1, 2, 2, 3, 3]) for _ in range(rng.randint(1, 3))]
        return " | ".join(" ".join(item(depth) for _ in range(count)) for count in counts)

    def priority():
        return rng.choice(["", "", ".2", ".-1"]) if has_priorities else ""

    return "".join(f"{rule}{priority()}: {alternatives(1, 0)}\n" for rule in rules)


def random_overlapping(rng):
    tokens = rng.sample(list(OVERLAPPING), rng.randint(2, 5))
    return random_rules(rng, tokens, rng.random() < 0.3) + _DEFINITIONS + rng.choice(_IGNORED)


def random_letters(rng):
    return random_rules(rng, ['"a"', '"b"', '"c"'])


def earley_languages(rng, count, make):
    """Each with its grammar's text and analysis."""
    while count:
        text = make(rng)
        analysis = analysis_of(text, parser="earley")
        if not errors_among(analysis.mistakes):
            count -= 1
            yield text, analysis, Language(blueprint_of(analysis))


def spell_overlapping(rng, flat, sentence):
    words = [rng.choice(OVERLAPPING[flat.name(terminal)]) for terminal in sentence]
    return "".join(word + rng.choice(["", "", "", " "]) for word in words)


def shape_of(document):
    """Rules and the texts of tokens, as nested tuples."""

    def shape(node):
        if node.kind == "token":
            return document.text[node.start : node.end]
        return (node.name, *(shape(child) for child in node.children if child.kind != "comment"))

    return shape(view(document.parser.tree, document.language.grammar))


def lark_shape(tree):
    return str(tree) if isinstance(tree, str) else (str(tree.data), *map(lark_shape, tree.children))


def random_ebnf(rng):
    """Over letters, with rules that the reader takes for tokens. Also gives each rule's alternatives."""
    tokens = {"as": "[a]+", "word": "[a-b]+", "tail": "[b] [a-c]*", "pair": "[a-c] [a-c]?"}
    rules = ["s", "t", "u"][: rng.randint(1, 3)]
    symbols = ["'a'", "'ab'", "'c'", *rng.sample(list(tokens), 2)]
    bodies = {
        rule: [
            [rng.choice(rng.choice([symbols, symbols, rules])) for _ in range(rng.randint(1, 3))]
            for _ in range(rng.randint(1, 3))
        ]
        for rule in rules
    }
    bodies["s"].append(["'('", "s", "')'"])
    lines = [f"{rule} ::= {' | '.join(map(' '.join, body))}" for rule, body in bodies.items()]
    return "\n".join([*lines, *(f"{name} ::= {body}" for name, body in tokens.items())]) + "\n", bodies, tokens


def derives(bodies, tokens, text):
    """By brute force over every way to cut the text. No alternative may be empty."""

    @cache
    def matches(symbol, start, end):
        if symbol not in bodies:
            pattern = tokens[symbol].replace(" ", "") if symbol in tokens else re.escape(symbol[1:-1])
            return re.fullmatch(pattern, text[start:end]) is not None
        reached, pending = {symbol}, [symbol]
        for rule in pending:
            units = {body[0] for body in bodies[rule] if len(body) == 1} - reached
            pending += units & bodies.keys()
            reached |= units
        longer = (tuple(body) for rule in pending for body in bodies[rule] if len(body) > 1)
        is_token = any(matches(each, start, end) for each in reached - bodies.keys())
        return is_token or any(splits(body, start, end) for body in longer)

    @cache
    def splits(body, start, end):
        if len(body) == 1:
            return matches(body[0], start, end)
        return any(matches(body[0], start, cut) and splits(body[1:], cut, end) for cut in range(start + 1, end))

    return matches("s", 0, len(text))
