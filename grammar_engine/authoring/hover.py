"""What is known about a symbol, as Markdown."""

import re
from weakref import WeakKeyDictionary

from grammar_engine.authoring.subject import Subject
from grammar_engine.explain.examples.text import spelt
from grammar_engine.grammar.diagnostics import Span
from grammar_engine.grammar.flat import END, FlatGrammar
from grammar_engine.grammar.graphs import members_of
from grammar_engine.grammar.index import Symbol
from grammar_engine.grammar.lines import LINE_BREAK
from grammar_engine.grammar.model import Terminal
from grammar_engine.grammar.sets import SymbolSets
from grammar_engine.grammar.wording import printable
from grammar_engine.readers.dialects import dialect_of
from grammar_engine.tables.derivation import Derivation, Shortest
from grammar_engine.tables.items import Items

_MAX_LINES = 20
_MAX_WORDS = 30
_MAX_WIDTH = 200
_ASSOCIATIVITIES = {
    "left": "left-associative",
    "right": "right-associative",
    "nonassoc": "not associative",
    "precedence": "with no associativity",
}


class _RuleFacts:
    def __init__(self, flat: FlatGrammar) -> None:
        self.flat = flat
        self.sets = SymbolSets(flat)
        self.shortest = Shortest(Items(flat))

    def about(self, symbol: int) -> list[str]:
        facts = [f"**Nullable:** {'yes' if self.sets.nullable[symbol] else 'no'}"]
        facts.append(f"**FIRST:** {self.tokens(self.sets.first[symbol])}")
        facts.append(f"**FOLLOW:** {self.tokens(self.sets.follow[symbol])}")
        return [*facts, f"**Shortest example:** {self.example(symbol)}"]

    def tokens(self, bit_set: int) -> str:
        members = members_of(bit_set & ~(1 << END))
        words = [_code(self.flat.name(terminal)) for terminal in members[:_MAX_WORDS]]
        if len(members) > _MAX_WORDS:
            words.append(f"{len(members) - _MAX_WORDS} more")
        if bit_set >> END & 1:
            words.append("the end of the input")
        return ", ".join(words) or "nothing"

    def example(self, symbol: int) -> str:
        if self.shortest.length[symbol] <= 0:
            return "none, as it never ends" if self.shortest.length[symbol] else "the empty string"
        leaves, _ = self.shortest.filled_in(Derivation(symbol)).leaves()
        return _code(" ".join(spelt(self.flat, leaf) for leaf in leaves))


_rule_facts: WeakKeyDictionary[Subject, _RuleFacts] = WeakKeyDictionary()


def hover(subject: Subject, path: str, offset: int) -> tuple[Span, str] | None:
    mention = subject.mention_at(path, offset)
    if mention is None:
        return None
    grammar, name = subject.grammar, subject.index.meanings[mention.symbol].model_name
    facts = []
    if name in grammar.terminals:
        facts = _about_terminal(subject, grammar.terminals[name])
    elif name in grammar.rules and not subject.analysis.oversized:
        if subject not in _rule_facts:
            _rule_facts[subject] = _RuleFacts(subject.analysis.as_written)
        known = _rule_facts[subject]
        facts = known.about(known.flat.terminal_count + list(grammar.rules).index(name))
        if not subject.analysis.is_whole:
            facts.append("The grammar has syntax errors, so these may lack something.")
    parts = [_definition(subject, mention.symbol), "\n".join(f"- {fact}" for fact in facts)]
    return (mention.span, "\n\n".join(filter(None, parts))) if any(parts) else None


def _definition(subject: Subject, symbol: Symbol) -> str:
    symbols = (symbol, subject.index.origin(symbol))
    extents = list(dict.fromkeys(each.extent for each in subject.index.definitions if each.symbol in symbols))
    if not extents:
        return ""
    source = "\n".join(_without_code(subject, extent) for extent in extents[:_MAX_LINES])
    lines = [_cut(printable(line.expandtabs().rstrip())) for line in LINE_BREAK.split(source) if line.strip()]
    body = "\n".join([*lines[:_MAX_LINES], "…"] if len(lines) > _MAX_LINES else lines)
    fence = "`" * max(3, _longest_run_of_backticks(body) + 1)
    return f"{fence}{dialect_of(extents[0].path).language}\n{body}\n{fence}"


def _without_code(subject: Subject, extent: Span) -> str:
    text, start, pieces = subject.text(extent.path), extent.start, []
    for span, kind in subject.index.marks:
        if kind == "code" and start <= span.start < extent.end and span.path == extent.path:
            pieces += [text[start : span.start].rstrip(), " {…}"]
            start = span.end
    return "".join([*pieces, text[start : extent.end]])


def _about_terminal(subject: Subject, terminal: Terminal) -> list[str]:
    grammar, pattern, facts = subject.grammar, terminal.pattern, []
    rules = [rule for rule in grammar.lexer.rules if terminal.name in rule.results] if grammar.lexer else []
    written = [grammar.text_at(rule.span) for rule in rules if rule.span.path in subject.lexers]
    is_stand_in = grammar.notation.has_separate_lexer and pattern and pattern.text == terminal.identifier
    if written:
        facts.append(f"**Pattern:** {', '.join(map(_code, written[:_MAX_WORDS]))}")
    elif pattern and pattern.is_literal and not is_stand_in:
        if terminal.name[1:-1] != pattern.text:
            facts.append(f"**Matches:** {_code(pattern.text)}{', in any case' if 'i' in pattern.flags else ''}")
    elif pattern and not is_stand_in:
        facts.append(f"**Pattern:** {_code(pattern.shown)}")
    if terminal.precedence:
        level = f"level {terminal.precedence.level} of {len(subject.index.precedence_lines)}"
        facts.append(f"**Precedence:** {level}, {_ASSOCIATIVITIES[terminal.precedence.associativity]}")
    if terminal.priority:
        facts.append(f"**Priority:** {terminal.priority}")
    if terminal.ignored:
        facts.append("Ignored between tokens")
    return facts


def _code(text: str) -> str:
    text = _cut(printable(text))
    fence = "`" * (_longest_run_of_backticks(text) + 1)
    padding = " " if text.strip() and (text[0] in "` " or text[-1] in "` ") else ""
    return f"{fence}{padding}{text}{padding}{fence}"


def _cut(text: str) -> str:
    return text if len(text) <= _MAX_WIDTH else text[: _MAX_WIDTH - 1] + "…"


def _longest_run_of_backticks(text: str) -> int:
    return max(map(len, re.findall("`+", text)), default=0)
