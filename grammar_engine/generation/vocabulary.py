"""The spellings of each terminal that the language's own scanner reads as that terminal."""

from collections.abc import Iterator
from functools import cached_property
from itertools import chain, islice
from random import Random
from typing import NamedTuple

from grammar_engine.generation.phrases import TOKEN_COST
from grammar_engine.generation.samples import Sampler
from grammar_engine.grammar.flat import END, FlatGrammar
from grammar_engine.grammar.lexer_model import HIDDEN_MORE, MORE, OWN_CHARACTER, SKIP, Memory
from grammar_engine.lexer.actions.ways import switched
from grammar_engine.lexer.conditions import INITIAL, ConditionRules, Conditions
from grammar_engine.lexer.dfa import EVERY_TERMINAL, Dfa
from grammar_engine.lexer.scanner import Scanner
from grammar_engine.lexer.source import StringSource

State = tuple[Conditions, Memory]
START: State = (INITIAL, ())

_SILENT = (SKIP, MORE, HIDDEN_MORE)
_BEFORE = ("", " ", "\n", "a")
_CLOSERS = ("}", "]", ")", "%}", "\n")
_TRIES = 24
_MAX_ROUTES = 12
_MAX_LEAD_INS = 40
_MAX_SPELLINGS = 6


class Token(NamedTuple):
    terminal: int
    start: int
    end: int
    state: State
    """After it."""


class Spelling(NamedTuple):
    text: str
    context: str = ""
    """What its rule needs to see after it."""
    route: tuple[int, ...] = ()
    """The ranks of the rules that read it, one after the other."""


class Vocabulary:
    """A separate lexer may read a token in several pieces, and only in some of its states."""

    def __init__(self, grammar: FlatGrammar, dfa: Dfa) -> None:
        self.grammar = grammar
        self.dfa = dfa
        self.sampler = Sampler(dfa)
        self._lexer = lexer = dfa.lexicon.lexer
        self._conditions = ConditionRules(dfa, lexer) if lexer else None
        self.ranks: dict[int, list[int]] = {}
        """The rules that may give each terminal."""
        characters = [number for name, number in dfa.lexicon.numbers.items() if name[0] == "'" and len(name) == 2]
        for rank, rule in enumerate(dfa.rules):
            results = lexer.rules[rank].results if lexer else ()
            given = [dfa.lexicon.numbers[name] for name in results if name in dfa.lexicon.numbers]
            given += characters if OWN_CHARACTER in results else [] if lexer or rule.ignored else [rule.terminal]
            for terminal in given:
                self.ranks.setdefault(terminal, []).append(rank)
        self._spellings: dict[tuple[State, int], list[Spelling]] = {}
        self._lead_ins: dict[Conditions, list[tuple[tuple[int, ...], Conditions]]] = {}

    def read(self, text: str, offset: int, state: State, terminal: int) -> Token:
        """The next token, where the parser wants a certain terminal, or any."""
        scanner = Scanner(self.dfa, StringSource(text))
        wanted = EVERY_TERMINAL if terminal == EVERY_TERMINAL else 1 << terminal
        if rules := self._conditions:
            scanner.begin(offset)
            rules.memory = state[1]
            state = rules.scan(scanner, offset, state[0], wanted), rules.memory_after_token()
        else:
            scanner.scan_with(offset, self.dfa.candidates(wanted if self.dfa.is_contextual else EVERY_TERMINAL))
        return Token(scanner.terminal, scanner.start, scanner.end, state)

    @cached_property
    def costs(self) -> dict[int, int]:
        """For the terminals that have a text."""
        layout, costs = self.dfa.lexicon.layout, {}
        for terminal, ranks in self.ranks.items():
            rules = [self._lexer.rules[rank] for rank in ranks] if self._lexer else []
            others = sorted({each for rule in rules for each in rule.conditions})
            states = [START, *(((0, each), ()) for each in others)]
            if found := next(filter(None, (self.spellings(state, terminal) for state in states)), None):
                costs[terminal] = TOKEN_COST + min(len(found[0].text), 20)
            elif any(rule.entry is not None for rule in rules):  # It may depend on what came before.
                costs[terminal] = 5 * TOKEN_COST
        costs |= dict.fromkeys((layout.newline, layout.indent, layout.dedent) if layout else (), TOKEN_COST)
        return costs | {END: 3 * TOKEN_COST}  # Where a rule can do without the end of the text, more can follow.

    @cached_property
    def gaps(self) -> list[str]:
        """What may serve to keep two tokens apart."""
        skipped = [self.sampler.sample(rank) for rank, rule in enumerate(self.dfa.rules) if rule.ignored]
        return list(dict.fromkeys([" ", "", "\n", *skipped[:_MAX_SPELLINGS]])) if skipped or self._lexer else [""]

    def spellings(self, state: State, terminal: int) -> list[Spelling]:
        """The plainest first."""
        state = state[0][-2:], state[1]
        if (state, terminal) not in self._spellings:
            self._spellings[state, terminal] = self._find(state, terminal)
        return self._spellings[state, terminal]

    def fresh(self, state: State, terminal: int, chance: Random) -> Spelling | None:
        """A random one, if that comes out right. The terminal must have a spelling."""
        known = self.spellings(state, terminal)
        model = chance.choice(known)
        text = self._along(model.route, chance)
        is_risky = not self._wins(text, state, terminal) and self._wins(model.text, state, terminal)
        if not model.route or (is_risky and self.dfa.lexicon.offers == "best"):
            return None
        return self._checked(text, model.route, state, terminal)

    def _find(self, state: State, terminal: int) -> list[Spelling]:
        literal, found = self.grammar.literal(terminal), []
        # Where code chooses among the tokens of a rule, the grammar's own word is the likeliest to be right.
        if literal and (spelling := self._checked(literal, (), state, terminal)):
            found.append(spelling)
        routes = list(islice(self._routes(state[0], terminal), _MAX_ROUTES))
        if found and (len(routes) < 2 or self._has_choosing_rule(terminal)):
            return found
        found += filter(None, (self._plainest(route, state, terminal) for route in routes))
        return sorted(found, key=lambda each: (len(each.route) > 1, bool(each.context), len(each.text)))[
            :_MAX_SPELLINGS
        ]

    def _plainest(self, route: tuple[int, ...], state: State, terminal: int) -> Spelling | None:
        texts = [self._along(route, None)]
        if self._lexer and self._lexer.rules[route[-1]].entry is not None:  # Its action may read on, to a closer.
            texts += [texts[0] + closer for closer in (texts[0], *_CLOSERS)]
        chance, passable = Random(0), None
        tries = 0 if all(self.dfa.rules[rank].pattern.is_literal for rank in route) else _TRIES
        for text in chain(texts, (self._along(route, chance) for _ in range(tries))):
            spelling = self._checked(text, route, state, terminal)
            if spelling and self._wins(text, state, terminal):
                return spelling
            passable = passable or spelling
        return passable

    def skips(self, text: str, start: int, end: int, state: State) -> bool:
        """Whether a gap stays one whatever the parser accepts. An action may make a token of it if that fits."""
        rules = self._conditions
        return not (rules and rules.looks_at_parser) or self.read(text, start, state, EVERY_TERMINAL).start >= end

    def is_chosen_by_code(self, terminal: int) -> bool:
        """Whether all its rules leave a choice among tokens to code that we cannot follow, such as a symbol table's."""
        rules = [self._lexer.rules[rank] for rank in self.ranks.get(terminal, ())] if self._lexer else []
        is_open = bool(rules) and not self.grammar.terminals[terminal].name.startswith("'")
        return is_open and all(len(rule.results) > 1 for rule in rules)

    def _has_choosing_rule(self, terminal: int) -> bool:
        rules = [self._lexer.rules[rank] for rank in self.ranks[terminal]] if self._lexer else []
        return any(len(rule.results) > 1 or OWN_CHARACTER in rule.results for rule in rules)

    def _wins(self, text: str, state: State, terminal: int) -> bool:
        """Whether it is that terminal whatever else the parser accepts."""
        return self._lexer is not None or self.read(text, 0, state, EVERY_TERMINAL).terminal == terminal

    def _checked(self, text: str, route: tuple[int, ...], state: State, terminal: int) -> Spelling | None:
        """A rule may depend on what comes before: the start of the text, a blank, or a word."""
        for before in _BEFORE:
            token = self.read(before + text, len(before), state, terminal)
            end = token.end - len(before)
            if token.terminal == terminal and (end == len(text) or not (self._lexer and self._lexer.is_antlr)):
                return Spelling(text[:end], text[end:], route)
        return None

    def _along(self, route: tuple[int, ...], chance: Random | None) -> str:
        return "".join(self.sampler.sample(rank, chance) for rank in route)

    def _routes(self, conditions: Conditions, terminal: int) -> Iterator[tuple[int, ...]]:
        ranks = self.ranks.get(terminal, [])
        if self._lexer is None:
            yield from ((rank,) for rank in ranks)
            return
        rules, is_direct = self._lexer.rules, False
        for lead_in, after in self.lead_ins(conditions):
            for rank in ranks:
                # A token that can be had at once is not worth a way round through comments and the like.
                if after[-1] in rules[rank].conditions and not (
                    lead_in and is_direct and conditions[-1] in rules[rank].conditions
                ):
                    is_direct = is_direct or not lead_in
                    yield (*lead_in, rank)

    def lead_ins(self, start: Conditions) -> list[tuple[tuple[int, ...], Conditions]]:
        """Rows of rules that give no token and lead to other conditions, some with a piece of content at the end."""
        assert self._lexer
        if start not in self._lead_ins:
            silent = [(rank, rule) for rank, rule in enumerate(self._lexer.rules) if set(rule.results) & set(_SILENT)]
            found: list[tuple[tuple[int, ...], Conditions]] = [((), start)]
            filled: list[tuple[tuple[int, ...], Conditions]] = []
            seen = {start[-1]}
            for route, conditions in found:
                here = [(rank, rule) for rank, rule in silent if conditions[-1] in rule.conditions]
                # The rule that flex adds, which echoes any character, has no source.
                content = [rank for rank, rule in here if not rule.switches and rule.span.start < rule.span.end]
                filled += [((*route, rank), conditions) for rank in content[:2] if route]
                for rank, rule in here:
                    # An action that is followed at each match lists all the switches that it may make.
                    rows = [rule.switches] if rule.entry is None else [(each,) for each in rule.switches]
                    for after in (switched(conditions, row) for row in rows):
                        if after[-1] not in seen and len(found) < _MAX_LEAD_INS:
                            seen.add(after[-1])
                            found.append(((*route, rank), after))
            self._lead_ins[start] = found + filled
        return self._lead_ins[start]
