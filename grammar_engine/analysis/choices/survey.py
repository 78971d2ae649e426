"""Goes through the choices that one token does not settle, within one budget."""

from collections.abc import Hashable, Iterator
from contextlib import suppress
from functools import cached_property
from itertools import islice, takewhile
from operator import eq

from grammar_engine.analysis.choices.messages import MAX_RELATED, Ambiguity, Messages
from grammar_engine.analysis.choices.readings import Fork, Readings
from grammar_engine.analysis.choices.search import LONG_LOOK, Look, Moves, Search
from grammar_engine.analysis.choices.texts import Texts
from grammar_engine.grammar.adaptive_lowering import lower_for_adaptive
from grammar_engine.grammar.diagnostics import Diagnostic, LimitError, Related
from grammar_engine.grammar.model import Grammar
from grammar_engine.syntax.ll.program import LLProgram
from grammar_engine.tables.budget import TURNS_PER_STEP, Budget
from grammar_engine.tables.ll.table import left_recursive_productions

MAX_WORK = 3_000_000
# The search at one choice need not end, so each has a share of the work.
MAX_STEPS_EACH = 5000
MIN_STEPS_EACH = 400
MAX_LONG_LOOKS = 3
_SENTENCES_TRIED = 4
_LOOKS_TRIED = 30
_MAX_WORK_ON_LOOKS = 200_000


class Survey:
    def __init__(self, source: Grammar) -> None:
        """The grammar must be whole, and have no errors."""
        self.grammar = lower_for_adaptive(source)
        self._program = LLProgram(self.grammar, None)
        self.nullable = self._program.sets.nullable
        self._messages = Messages(source, self.grammar, self.nullable)
        self._budget = Budget(MAX_WORK, "the search for them")
        self._readings = Readings(self._program, self._budget)
        self.ambiguities: list[Ambiguity] = []
        """Those that were proven so far."""
        self._by_cause: dict[Hashable, Ambiguity] = {}
        self._looks: list[tuple[int, Look]] = []
        self._hints: dict[str, Diagnostic] = {}
        """Of long looks: one for a rule at most."""
        self._searched = 0
        self.limit: str | None = None
        """What ended the search early."""

    @property
    def diagnostics(self) -> list[Diagnostic]:
        return [*(each.diagnostic() for each in self.ambiguities), *self._hints.values()]

    @cached_property
    def can_run(self) -> bool:
        """If not, loading says why."""
        return len(self.grammar.productions) > 1 and not left_recursive_productions(self.grammar, self._program.sets)

    @cached_property
    def contested(self) -> list[int]:
        """The productions that can start as an earlier one of their choice can."""
        found = []
        for numbers in self.grammar.alternatives if self.can_run else ():
            earlier = 0
            for number in numbers:
                if earlier & self._ahead[number]:
                    found.append(number)
                earlier |= self._ahead[number]
        return found

    def explain(self) -> Iterator[None]:
        """Yields after each contested production."""
        try:
            while self._searched < len(self.contested) and not self.limit:
                self._search(self.contested[self._searched])
                self._searched += 1
                if self._searched == len(self.contested):
                    with suppress(LimitError):  # The hints never claim to be all.
                        self._tell_of_looks()
                yield
        except LimitError as problem:
            self.limit = str(problem)

    @cached_property
    def _ahead(self) -> list[int]:
        sets = self._program.sets
        return [
            sets.first_of(each.rhs) | (sets.follow[each.lhs] if sets.can_vanish(each.rhs) else 0)
            for each in self.grammar.productions
        ]

    @cached_property
    def _moves(self) -> Moves:
        return Moves(self._program, Texts(self.grammar, self._budget))

    def _search(self, production: int) -> None:
        numbers = self.grammar.alternatives[self.grammar.productions[production].lhs]
        earlier = [each for each in numbers if each < production and self._ahead[each] & self._ahead[production]]
        search = Search(self._moves, earlier, production)
        # A tenth is kept for reading the sentences that the last searches find.
        share = (MAX_WORK * 9 // 10 - self._budget.spent) // (len(self.contested) - self._searched)
        for pair in islice(search.meetings(max(MIN_STEPS_EACH, min(MAX_STEPS_EACH, share))), _SENTENCES_TRIED):
            sentence = self._moves.texts.sentence(pair.rule, pair.before, pair.read + pair.left)
            fork = self._readings.fork(sentence[0], production, sentence[1]) if sentence else None
            if fork and not self._is_precedence(fork):
                self._record(fork)
                break
        else:
            if search.look:
                self._looks.append((production, search.look))
        self._budget.spend(search.steps + len(numbers) // TURNS_PER_STEP)

    def _is_precedence(self, fork: Fork) -> bool:
        """Whether the readings only give an operator to different loops of one rule."""
        step, operators_of = fork.loser[fork.at], self._moves.operators_of
        rule = operators_of(step.symbol) if self._messages.is_exit(step.production) else None
        return rule is not None and rule == operators_of(fork.takers[0].symbol)

    def _record(self, fork: Fork) -> None:
        """Choices at one place have one cause, and so have all parts that take a token from the same loser."""
        new = self._messages.ambiguity(fork)
        causes: list[Hashable] = [(new.severity, new.span)]
        if self._messages.is_exit(new.productions[1]) and fork.takers[1].position < fork.loser[-1].position:
            causes.append((new.severity, *(step.span for step in fork.takers)))
        known = next((self._by_cause[cause] for cause in causes if cause in self._by_cause), new)
        for cause in causes:
            self._by_cause.setdefault(cause, known)
        if known is new:
            self.ambiguities.append(new)
            return
        related = new.related[0] if new.span == known.span else Related(new.span, "this wins in the same way")
        if len(known.related) < MAX_RELATED and related not in known.related:
            known.related.append(related)

    def _tell_of_looks(self) -> None:
        """The worst are those that can pass over most kinds of text, and that short sentences come to."""
        texts = self._moves.texts
        self._readings = Readings(self._program, Budget(_MAX_WORK_ON_LOOKS, "the search for long looks"))

        def mildness(entry: tuple[int, Look]) -> tuple[int, int]:
            pair = entry[1].pair
            return -entry[1].variety, texts.distance[pair.rule] + texts.total(pair.before + pair.read)

        ambiguous = {each.span for each in self.ambiguities}
        for production, look in sorted(self._looks, key=mildness)[:_LOOKS_TRIED]:
            rule = self.grammar.rule_of(production)
            is_wanted = len(self._hints) < MAX_LONG_LOOKS and rule not in self._hints
            if is_wanted and (hint := self._long_look(production, look)) and hint.span not in ambiguous:
                self._hints[rule] = hint

    def _long_look(self, production: int, look: Look) -> Diagnostic | None:
        """If ANTLR chooses differently for two sentences that are alike for long."""
        left, right, rule, before, read = look.pair
        one, other = (self._moves.texts.sentence(rule, before, read + stack) for stack in (left, right))
        if not one or not other:
            return None
        symbol, position = self.grammar.productions[production].lhs, one[1]
        first, second = (self._readings.preferred(tokens, symbol, position) for tokens, _ in (one, other))
        alike = sum(takewhile(bool, map(eq, one[0], other[0]))) - position
        if not first or not second or alike < LONG_LOOK or first[0][: first[1]] != second[0][: second[1]]:
            return None
        if first[0][first[1]].production >= second[0][second[1]].production:
            return None
        return self._messages.long_look([first, second], alike)
