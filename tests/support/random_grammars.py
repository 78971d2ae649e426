"""Seeded grammars and sentences, and the slow but plain answers to compare with."""

import math

from grammar_engine.grammar.diagnostics import errors_among
from support import analysis_of

LETTERS = "abcdefg"


def random_bnf(rng, letters=LETTERS):
    rules = "SABCDE"[: rng.randint(2, 6)]

    def alternative():
        symbols = [rng.choice(rng.choice([letters, rules])) for _ in range(rng.choice([0, 1, 1, 2, 2, 3, 4]))]
        return " ".join(symbols) or "ε"

    return "".join(f"{rule} -> {' | '.join(alternative() for _ in range(rng.randint(1, 3)))}\n" for rule in rules)


def random_lark(rng):
    """With operators, comments, and tokens that overlap, so that context decides between them."""
    rules = ["start", *rng.sample(["p", "q", "_r", "s"], rng.randint(1, 4))]
    tokens = ['"a"', '"b"', '"ab"', '"c"', '"("', '")"', '";"', '"<"', '"<<"', "WORD", "DIGITS", "AFTER"]

    def item(depth):
        if depth and rng.random() < 0.2:
            return f"({alternatives(depth - 1)}){rng.choice(['', '?', '*', '+'])}"
        return rng.choice(rng.choice([tokens, tokens, rules])) + rng.choice(["", "", "", "?", "*"])

    def alternatives(depth):
        count = rng.randint(1, 3)
        return " | ".join(" ".join(item(depth) for _ in range(rng.randint(1, 3))) for _ in range(count))

    lines = [f"{'?' if rule == 's' else ''}{rule}: {alternatives(1)}\n" for rule in rules]
    terminals = 'WORD: /[a-e]+/\nDIGITS: /[0-9]+(\\.[0-9]+)?/\nAFTER: /(?<= )x(?!y)/\n%ignore " "\n%ignore /{[^}]*}/\n'
    return "".join(lines) + terminals


def random_bison(rng, has_contexts=False):
    """With precedence and mid-rule actions. `has_contexts` uses the same rules between different tokens."""
    tokens, rules = ["A", "B", "C", "'+'", "'*'"], "stuv"[: rng.randint(2, 4)]
    kinds = ["%left", "%right", "%nonassoc", "%precedence"]
    lines = ["%token A B C", *(f"{rng.choice(kinds)} {token}" for token in rng.sample(tokens, rng.randint(0, 4))), "%%"]

    def alternative():
        parts = [rng.choice(rng.choice([tokens, tokens, rules, rules, ["{}"]])) for _ in range(rng.randint(0, 3))]
        return " ".join(parts) + (f" %prec {rng.choice(tokens)}" if rng.random() < 0.15 else "")

    if has_contexts:
        contexts = [f"{rng.choice(tokens)} {rng.choice(rules)} {rng.choice(tokens)}" for _ in range(5)]
        lines.append(f"top: {' | '.join(contexts)};")
    for rule in rules:
        lines.append(
            f"{rule}: {rng.choice(tokens[:2])} | {' | '.join(alternative() for _ in range(rng.randint(1, 3)))};"
        )
    return "\n".join(lines)


def random_analyses(rng, count, make, extension, accept):
    """Grammars without errors whose language is endless, and that pass a test."""
    while count:
        analysis = analysis_of(make(rng), extension)
        if errors_among(analysis.mistakes) or not accept(analysis):
            continue
        if max(len(random_sentence(rng, analysis.top_down.grammar, 30)) for _ in range(5)) >= 12:
            count -= 1
            yield analysis


def random_sentence(rng, flat, size):
    """Terminal numbers. After about `size` expansions, it takes the quickest way to the end."""
    length, quickest = dict.fromkeys(range(flat.terminal_count), 1), {}
    while True:
        before = dict(length)
        for production in flat.productions:
            total = sum(length.get(symbol, math.inf) for symbol in production.rhs)
            if total < length.get(production.lhs, math.inf):
                length[production.lhs], quickest[production.lhs] = total, production
        if length == before:
            break
    sentence, pending = [], [flat.start]
    while pending:
        symbol = pending.pop()
        if flat.is_terminal(symbol):
            sentence.append(symbol)
            continue
        size -= 1
        options = [flat.productions[number] for number in flat.alternatives[symbol]]
        chosen = rng.choices(options, [1 + 2 * len(p.rhs) for p in options])[0] if size > 0 else quickest[symbol]
        pending.extend(reversed(chosen.rhs))
    return sentence


def spell(rng, flat, sentence):
    samples = {"WORD": ["de", "a", "abc"], "DIGITS": ["1", "2.5"], "AFTER": [" x"]}
    terminals = [flat.terminals[number] for number in sentence]
    return " ".join(rng.choice(samples.get(terminal.name) or [terminal.pattern.text]) for terminal in terminals)


def sentences_up_to(flat, length):
    """Every sentence of at most so many terminals, by brute force."""
    derived = [{(symbol,)} if flat.is_terminal(symbol) else set() for symbol in range(flat.symbol_count)]
    while True:
        before = sum(map(len, derived))
        for production in flat.productions:
            strings = {()}
            for symbol in production.rhs:
                strings = {left + right for left in strings for right in derived[symbol] if len(left + right) <= length}
            derived[production.lhs] |= strings
        if sum(map(len, derived)) == before:
            return derived[flat.start]
