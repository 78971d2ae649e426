"""Small random ANTLR grammars, with left recursion, shared operators, lazy loops and empty rules."""

from functools import cache

from grammar_engine.grammar.diagnostics import GrammarError
from grammar_engine.grammar.flat import END
from grammar_engine.loading import blueprint_of
from grammar_engine.syntax.language import Language
from support import analysis_of

LETTERS = "abcd"
RULES = "pqr"


def random_grammar(rng):
    def item(depth):
        kind = rng.random()
        if kind < 0.15 and depth:
            atom = f"({' | '.join(sequence(depth - 1) for _ in range(rng.randint(1, 2)))})"
        else:
            atom = rng.choice(RULES) if kind < 0.45 else "." if kind < 0.48 else token()
        return atom + rng.choice([""] * 9 + ["?", "?", "*", "*", "+", "??", "*?", "+?"])

    def token():
        return f"'{rng.choice(LETTERS)}'"

    def sequence(depth):
        return " ".join(item(depth) for _ in range(rng.choice([1, 1, 2, 2, 3])))

    def rule(name):
        alternatives = [rng.choice([sequence(1), f"{token()} {sequence(1)}"]) for _ in range(rng.randint(1, 3))]
        forms = ["_ T _", "_ T _", "<assoc=right> _ T _", "_ T T _", "_ T", "T _", "_ T _ T", "_ T _ T _", "_ _"]
        for form in rng.choices(forms, k=rng.choice([0, 0, 2, 4])):
            words = [name if word == "_" else token() if word == "T" else word for word in form.split()]
            alternatives.insert(rng.randint(0, len(alternatives)), " ".join(words))
        return f"{name} : {' | '.join(alternatives + rng.choice([[], [], [], ['']]))} ;"

    tokens = "".join(f"{letter.upper()} : '{letter}' ;\n" for letter in LETTERS)
    start = rng.choice(["p", "p q", "(p 'd')*", "('a' p)+ r"])
    return f"grammar main;\ns : {start} EOF ;\n" + "\n".join(map(rule, RULES)) + f"\n{tokens}WS : [ \\n] -> skip ;\n"


def random_languages(rng, count):
    """Each with its analysis. Those that ANTLR would refuse are passed over."""
    while count:
        analysis = analysis_of(random_grammar(rng), ".g4")
        try:
            language = Language(blueprint_of(analysis))
        except GrammarError:
            continue
        count -= 1
        yield language, analysis


def random_text(rng, language, size):
    """A sentence."""
    grammar, lengths = language.grammar, language.shortest
    pending, letters = [grammar.start], []
    while pending:
        symbol = pending.pop()
        if grammar.is_terminal(symbol):
            letters.append("" if symbol == END else grammar.literal(symbol))
            continue
        bodies = [grammar.productions[number].rhs for number in grammar.alternatives[symbol]]
        size -= 1
        pending += reversed(
            rng.choice(bodies) if size > 0 else min(bodies, key=lambda rhs: (lengths.total(rhs), len(rhs)))
        )
    return "".join(letters)


def viable_prefixes(flat, longest):
    """By brute force, from the rules as written: all starts of sentences up to a length. A whole one ends in `$`."""
    starts = [set() for _ in range(flat.symbol_count)]
    for terminal in range(flat.terminal_count):
        starts[terminal].add("$" if terminal == END else flat.literal(terminal) or "?")
    joined = cache(lambda left, right: (left + right)[:longest])
    has_grown = True
    while has_grown:
        has_grown = False
        for production in flat.productions:
            texts = {""}
            for symbol in production.rhs:
                whole = {text for text in texts if len(text) == longest and starts[symbol]}
                texts = whole | {joined(left, right) for left in texts - whole for right in starts[symbol]}
            has_grown |= not texts <= starts[production.lhs]
            starts[production.lhs] |= texts
    return {text[:length] for text in starts[flat.start] for length in range(longest + 1)}
