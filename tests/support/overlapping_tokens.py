"""Random Lark grammars whose terminals take each other's text, and texts for them."""

import lark

from support.random_grammars import random_sentence

# Each pattern, with texts that it matches.
PATTERNS = {
    **{f'"{text}"': [text] for text in ["a", "b", "ab", "aa", "=", "==", "=a", ";", "1", "A"]},
    '"AB"i': ["ab", "Ab"],
    '"a"i': ["a", "A"],
    "/[ab]+/": ["a", "ab", "bb"],
    "/[ab=]+/": ["=", "a=", "b"],
    "/[ab1]+/i": ["A", "a1", "1"],
    "/a|ab/": ["a", "ab"],
    "/=+/": ["=", "=="],
    "/[ab]/": ["a", "b"],
    "/1+a?/": ["1", "1a"],
    "/a(?!b)/": ["a"],
    "/[^;]+/": ["a b", " ", "="],
    '"=" | "==;"': ["=", "==;"],
}


def overlapping_grammar(rng):
    """The text of a grammar, and the texts of its terminals by name."""
    patterns = rng.sample(list(PATTERNS), rng.randint(3, 6))
    named = {name: each for name, each in zip("PCXAMZ", patterns, strict=False) if " | " in each or rng.random() < 0.5}
    texts = {name: PATTERNS[each] for name, each in named.items()}
    texts |= {each: PATTERNS[each] for each in patterns if each not in named.values()}
    rules = ["start", "x", "y", "z"][: rng.randint(2, 4)]

    def item():
        return rng.choice([*texts, *texts, *rules[1:] * 2]) + rng.choice([*[""] * 7, "?", "*", "+"])

    def body(rule):
        alternatives = [" ".join(item() for _ in range(rng.randint(1, 3))) for _ in range(rng.randint(0, 2))]
        return " | ".join([*alternatives, " ".join(rules[1:]) if rule == "start" else rng.choice(list(texts))])

    lines = [f"{rule}{rng.choice([*[''] * 5, '.2'])}: {body(rule)}" for rule in rules]
    lines += [f"{name}{rng.choice([*[''] * 5, '.2'])}: {each}" for name, each in named.items()]
    return "\n".join([*lines, rng.choice(["", '%ignore " "', "%ignore / +/"])]), texts


def text_for(rng, flat, texts):
    """The tokens of a sentence, each in one of its spellings."""
    tokens = random_sentence(rng, flat, rng.choice([3, 8]))
    gap = "" if flat.skips_nothing else " "
    return "".join(rng.choice(texts[flat.name(token)]) + rng.choice(["", gap]) for token in tokens)


def lalr_of_lark(grammar, **options):
    """None if Lark refuses the grammar."""
    try:
        return lark.Lark(grammar, parser="lalr", **options)
    except lark.GrammarError:
        return None


def lark_accepts(reference, text):
    try:
        reference.parse(text)
    except (lark.LarkError, AssertionError):  # Its indenter asserts that brackets match.
        return False
    return True
