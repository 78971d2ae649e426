"""Overlapping and shadowed token patterns as diagnostics. Patterns that no DFA can run are left out."""

from collections.abc import Iterator

from grammar_engine.grammar.diagnostics import Diagnostic, Related, Span, warning
from grammar_engine.grammar.flat import END, FlatGrammar
from grammar_engine.grammar.lexer_model import REJECT
from grammar_engine.grammar.model import Grammar
from grammar_engine.grammar.wording import quoted
from grammar_engine.lexer.dfa import EVERY_TERMINAL, Candidates
from grammar_engine.lexer.lexicon import build_lexicon
from grammar_engine.lexer.overlaps import Explorer, common_texts
from grammar_engine.lexer.scanner import ABANDONED, UNMATCHED, Scanner
from grammar_engine.lexer.source import StringSource

_MAX_CONTEXTS_TRIED = 20


def token_diagnostics(source: Grammar, flat: FlatGrammar, contexts: set[int]) -> Iterator[Diagnostic]:
    """`contexts` has the set of terminals that each parser state accepts."""
    tokens = _Tokens(source, flat, contexts)
    shadowed: set[int] = set()
    # An ANTLR rule can be several of ours, and is of use if any of them is.
    by_rule: dict[Span, list[int]] = {}
    for rank in range(len(tokens.rules)):
        by_rule.setdefault(tokens.span(rank), []).append(rank)
    for ranks in by_rule.values():
        shadows = {rank: found for rank in ranks if (found := tokens.shadow_on(rank))}
        shadowed.update(shadows)
        if not source.notation.is_adaptive:
            yield from shadows.values()
        elif len(shadows) == len(ranks) and not tokens.is_made_elsewhere(ranks):
            yield shadows[ranks[0]]
    if source.notation.is_adaptive:
        return  # That the first rule wins a tie is how ANTLR grammars are written.
    for (first, second), text in tokens.texts.items():
        if first != second and not shadowed & {first, second} and tokens.compete(first, second):
            yield tokens.overlap(first, second, text)


class _Tokens:
    def __init__(self, source: Grammar, flat: FlatGrammar, contexts: set[int]) -> None:
        self.source = source
        self.flat = flat
        self.lexicon = build_lexicon(source, flat)
        self.rules = self.lexicon.rules
        self.contexts = (
            sorted(contexts, key=lambda each: (each.bit_count(), each))
            if self.lexicon.is_contextual
            else [EVERY_TERMINAL]
        )
        self.texts = common_texts(self.rules, tuple(self.lexicon.parts.items()))
        self.explorer = Explorer(self.lexicon)
        self._winners: dict[Candidates, set[int] | None] = {}
        self._by_condition: dict[tuple[int, bool], Candidates] = {}

    def span(self, rank: int) -> Span:
        lexer = self.lexicon.lexer
        return lexer.rules[rank].span if lexer else self.flat.terminals[self.rules[rank].terminal].span

    def name(self, rank: int) -> str:
        return quoted(
            self.source.text_at(self.span(rank)) if self.lexicon.lexer else self.flat.name(self.rules[rank].terminal)
        )

    def is_written(self, rank: int) -> bool:
        """Whether an author wrote the pattern, and we did not supply it."""
        span = self.span(rank)
        if self.source.notation.has_separate_lexer:
            return span.start < span.end and span.path != self.source.path and span.path in self.source.sources
        return span.start < span.end

    def is_made_elsewhere(self, ranks: list[int]) -> bool:
        """Then the rule only declares its token, for other rules to give."""
        terminal = self.rules[ranks[0]].terminal
        return terminal != END and any(
            rule.terminal == terminal and self.flat.terminals[terminal].span == self.span(ranks[0])
            for rank, rule in enumerate(self.rules)
            if rank not in ranks
        )

    def shadow_on(self, rank: int) -> Diagnostic | None:
        if (rank, rank) not in self.texts or not self.is_written(rank) or self._is_safety_net(rank):
            return None
        if not self.lexicon.lexer and self._may_win(rank, self.explorer.dfa.candidates(EVERY_TERMINAL)):
            return None
        rivals = self._rivals_of(rank)
        if not 0 < len(rivals) <= _MAX_CONTEXTS_TRIED or any(self._may_win(rank, candidates) for candidates in rivals):
            return None
        text = self.texts[rank, rank]
        scanner = Scanner(self.explorer.dfa, StringSource(text))
        winner = scanner.match(0, rivals[0])
        if winner in (rank, UNMATCHED, ABANDONED):
            return None
        taken = "it" if scanner.end == len(text) else quoted(text[: scanner.end])
        is_by_order = self.lexicon.lexer or self.source.notation.infers_tokens
        remedy = "move it before that rule" if is_by_order else "give it a higher priority, or narrow the other"
        if self.source.notation.is_adaptive and self.name(winner).startswith("`'"):
            remedy = "a literal in a parser rule comes before all lexer rules, so use this token there"
        message = (
            f"{self.name(rank)} never matches: on {quoted(text)}, {self.name(winner)} takes {taken} first; {remedy}"
        )
        return warning(self.span(rank), "token-shadowed", message, Related(self.span(winner), "this one wins"))

    def compete(self, first: int, second: int) -> bool:
        """A keyword inside a name pattern, a priority and a catch-all rule all say which one is meant to win."""
        rules, lexer = (self.rules[first], self.rules[second]), self.lexicon.lexer
        if any(rule.pattern.is_literal for rule in rules) or all(rule.ignored for rule in rules):
            return False
        if rules[0].priority != rules[1].priority or not (self.is_written(first) and self.is_written(second)):
            return False
        if lexer:
            one, other = lexer.rules[first], lexer.rules[second]
            is_meant = (
                self._is_safety_net(second)
                or one.needs_line_start
                or one.keeps is not None
                or one.entry is not None
                or one.pattern.widths()[1] < 100
            )
            return one.conditions == other.conditions and one.results != other.results and not is_meant
        return any(all(rule.ignored or context >> rule.terminal & 1 for rule in rules) for context in self.contexts)

    def overlap(self, first: int, second: int, text: str) -> Diagnostic:
        message = f"{self.name(second)} and {self.name(first)} both match {quoted(text)}, and {self.name(first)} wins"
        related = (Related(self.span(first), "this one wins"),)
        if self.lexicon.lexer:
            return Diagnostic(
                self.span(second), "information", "token-overlap", f"{message} as it comes first", related
            )
        remedy = "choose with a priority, such as `.2` after a name"
        if self.source.notation.infers_tokens:
            message += " unless the other matches more"
            remedy = "both are read as tokens, so make them match different texts"
        return warning(self.span(second), "token-overlap", f"{message}; {remedy}", *related)

    def _is_safety_net(self, rank: int) -> bool:
        lexer = self.lexicon.lexer
        if lexer and self.source.notation.is_adaptive:
            return self.rules[rank].pattern.text == "." and not self.rules[rank].pattern.is_literal
        if lexer is None:
            return False
        pattern = self.rules[rank].pattern
        return lexer.rules[rank].results == (REJECT,) or (not pattern.is_literal and pattern.widths()[1] == 1)

    def _rivals_of(self, rank: int) -> list[Candidates]:
        """Each set of rules that it is ever tried among."""
        dfa, lexer, rule = self.explorer.dfa, self.lexicon.lexer, self.rules[rank]
        if lexer is None:
            return [
                dfa.candidates(context) for context in self.contexts if rule.ignored or context >> rule.terminal & 1
            ]
        if lexer.rules[rank].has_predicate:
            return []
        keys = [(condition, rule.needs_line_start) for condition in sorted(lexer.rules[rank].conditions)]
        for condition, starts_line in (key for key in keys if key not in self._by_condition):
            ranks = [
                n
                for n, each in enumerate(lexer.rules)
                if condition in each.conditions and each.needs_line_start <= starts_line and not each.has_predicate
            ]
            self._by_condition[condition, starts_line] = self.explorer.among(ranks)
        return [self._by_condition[key] for key in keys]

    def _may_win(self, rank: int, candidates: Candidates) -> bool:
        if candidates not in self._winners:
            self._winners[candidates] = self.explorer.winners(candidates)
        winners = self._winners[candidates]
        return winners is None or rank in winners or (rank in candidates.keywords and bool(candidates.backtracking))
