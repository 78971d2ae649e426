"""Examples for people, and as data for programs."""

from grammar_engine.explain.examples.differences import differing_parts
from grammar_engine.explain.examples.search import Example
from grammar_engine.explain.names import DOT
from grammar_engine.grammar.flat import END, FlatGrammar
from grammar_engine.grammar.wording import printable
from grammar_engine.tables.derivation import NO_DOT, UNEXPANDED, Derivation
from grammar_engine.tables.items import COMPLETE, Items

_MAX_WORDS = 80
# JSON libraries recurse, so a deeper subtree is given as its symbol alone.
_MAX_DATA_DEPTH = 150


def example_text(example: Example, items: Items, nullable: list[bool], is_top_down: bool) -> str:
    """Each derivation shows only the part in which the two differ."""
    grammar = items.grammar
    labels = example_labels(example, items, is_top_down)
    shown = differing_parts(example, nullable)
    brackets = [bracketed(grammar, nullable, tree) for tree in shown]
    inputs = [input_text(grammar, tree) for tree in example.trees]
    if example.is_ambiguous:
        lines = [f"  {label + ':':<8}{text}" for label, text in zip(labels, brackets, strict=True)]
        return "\n".join([f"Example, ambiguous: {inputs[0]}", *lines])
    lines = [f"Example, two inputs that {'start alike' if example.has_common_prefix else 'the parser takes alike'}:"]
    for label, text, derivation in zip(labels, inputs, brackets, strict=True):
        lines += [f"  {label + ':':<8}{text}", f"{'':<10}{derivation}"]
    return "\n".join(lines)


def example_labels(example: Example, items: Items, is_top_down: bool) -> list[str]:
    labels = ["finish" if items.next_symbol[item] == COMPLETE else "go on" for item in example.items]
    return ["first", "second"] if is_top_down or labels[0] == labels[1] else labels


def example_data(example: Example, grammar: FlatGrammar) -> dict[str, object]:
    def as_data(node: Derivation, depth: int) -> dict[str, object]:
        data: dict[str, object] = {"symbol": grammar.written_name(node.symbol)}
        if node.production != UNEXPANDED and depth < _MAX_DATA_DEPTH:
            data["children"] = [
                as_data(child, depth + 1) for child in node.children if not grammar.is_switch(child.symbol)
            ]
        return data

    return {
        "ambiguous": example.is_ambiguous,
        "derivations": [as_data(tree.children[0], 0) for tree in example.trees],
        "inputs": [input_text(grammar, tree) for tree in example.trees],
        "positions": [_input(grammar, tree)[1] for tree in example.trees],
    }


def input_text(grammar: FlatGrammar, tree: Derivation) -> str:
    symbols, position = _input(grammar, tree)
    words = [spelt(grammar, symbol) for symbol in symbols]
    return _around_dot([*words[:position], DOT, *words[position:]], position)


def _input(grammar: FlatGrammar, tree: Derivation) -> tuple[list[int], int]:
    """The leaves that a text has, and how many of them come before the point of decision."""
    symbols, position = tree.leaves()
    skipped = int(grammar.is_switch(symbols[0]))
    return symbols[skipped:-1], max(0, position - skipped)


def spelt(grammar: FlatGrammar, symbol: int) -> str:
    pattern = grammar.terminals[symbol].pattern if grammar.is_terminal(symbol) else None
    is_plain = pattern and pattern.is_literal and pattern.text.isprintable() and " " not in pattern.text
    return pattern.text if pattern and is_plain else grammar.written_name(symbol)


def as_literal(grammar: FlatGrammar, symbol: int) -> str:
    """`'='` for ANTLR's token `EQ`, if that is its only text."""
    name, text = grammar.written_name(symbol), spelt(grammar, symbol)
    return name if text == name or name.startswith("'") else f"'{text}'"


def bracketed(grammar: FlatGrammar, nullable: list[bool], tree: Derivation, is_antlr: bool = False) -> str:
    """`[rule: ...]` for each node, but not for those that only wrap another.

    ANTLR decides before a rule starts, so there the nodes after the point of decision all show.
    """
    chosen: list[Derivation] = []
    words: list[str] = []
    position = 0
    pending: list[Derivation | str] = [tree]
    while pending:
        node = pending.pop()
        if node == "]":
            words[-1] += "]"
        elif isinstance(node, str):
            position = len(words)
            words.append(node)
        elif node.production == UNEXPANDED:
            words.append(as_literal(grammar, node.symbol) if is_antlr else grammar.written_name(node.symbol))
        else:
            parts: list[Derivation | str] = [*node.children]
            if node.dot != NO_DOT:
                parts.insert(node.dot, DOT)
                chosen = node.children[node.dot :] if is_antlr else []
            parts = [part for part in parts if not _is_left_out(grammar, nullable, part)]
            is_wrapper = len(parts) == 1 and isinstance(parts[0], Derivation) and parts[0].production != UNEXPANDED
            if node is not tree and node not in chosen and is_wrapper and not _holds_decision(parts[0]):
                pending += parts
            elif node.production:
                words.append(f"[{grammar.name(node.symbol)}:")
                pending += ["]", *parts[::-1]]
            else:
                pending += parts[::-1]
    return _around_dot(words, position)


def _holds_decision(part: Derivation | str) -> bool:
    return isinstance(part, Derivation) and part.dot != NO_DOT


def _is_left_out(grammar: FlatGrammar, nullable: list[bool], part: Derivation | str) -> bool:
    if isinstance(part, str) or part.production != UNEXPANDED:
        return False
    return nullable[part.symbol] or grammar.is_switch(part.symbol) or part.symbol == END


def _around_dot(words: list[str], position: int) -> str:
    start = max(0, min(position - _MAX_WORDS // 2, len(words) - _MAX_WORDS))
    kept = words[start : start + _MAX_WORDS]
    if start > 0:
        kept.insert(0, "…")
    if start + _MAX_WORDS < len(words):
        kept.append("…")
    return printable(" ".join(kept))
