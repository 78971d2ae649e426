"""Surveys each action: the tokens that it may return, where it leaves the scanner, and what we cannot tell."""

import re
from dataclasses import dataclass, replace

from grammar_engine.grammar.flat import END_NAME, ERROR_NAME
from grammar_engine.grammar.lexer_model import (
    FIRST_TOKEN,
    MORE,
    OWN_CHARACTER,
    REJECT,
    SKIP,
    STOP,
    UNKNOWN,
    Actions,
    Switch,
)
from grammar_engine.grammar.model import Grammar
from grammar_engine.grammar.wording import quoted
from grammar_engine.lexer.actions.machine import ERROR_TOKEN, Machine
from grammar_engine.lexer.actions.values import LATER, LIBRARY
from grammar_engine.lexer.actions.ways import Way, preferred
from grammar_engine.readers.c_code import words_of_parser
from grammar_engine.readers.flex.c.compiler import Compiler
from grammar_engine.readers.flex.c.expressions import Node
from grammar_engine.readers.flex.c.meanings import PRINTERS, SCANNER_CALLS, SCANNER_VALUES, Meanings
from grammar_engine.readers.flex.code import Code
from grammar_engine.readers.flex.layout import Sections
from grammar_engine.readers.reading import Reading

_NO_TOKENS = (SKIP, MORE, STOP, REJECT)
_RETURNING_MACRO = re.compile(r"(?=[A-Z_]+$)\w*(?:RET|TOK)\w*")


@dataclass(frozen=True, slots=True)
class Survey:
    """What an action may do."""

    results: tuple[str, ...]
    switches: tuple[Switch, ...]
    """Those of its usual way."""
    entry: int | None
    doubt: str | None
    unseen: tuple[str, ...]
    """The functions and macros that it calls, and that we have not seen."""
    possible_switches: tuple[Switch, ...] = ()
    may_move: bool = False
    """Whether its token may end elsewhere than its match."""


class Surveyor:
    """For the actions of one flex file."""

    def __init__(self, reading: Reading, grammar: Grammar, sections: Sections) -> None:
        self._grammar = grammar
        tokens = tuple(name for name, each in grammar.terminals.items() if each.identifier and name != END_NAME)
        numbers = {name: FIRST_TOKEN + place for place, name in enumerate(tokens)} | {
            END_NAME: 0,
            ERROR_NAME: ERROR_TOKEN,
        }
        self._tokens = {
            prefix + each.identifier: numbers[name]
            for name, each in grammar.terminals.items()
            for prefix in ("", grammar.token_prefix)
            if each.identifier
        } | {f"{grammar.token_prefix}YYEOF": 0}
        self._characters = {
            f"'{each.pattern.text}": name for name, each in grammar.terminals.items() if each.pattern and name[0] == "'"
        }
        constants = self._tokens | sections.conditions
        code = Code(reading, sections, set(constants), grammar.path)
        self._trees: dict[tuple[str, bool], Node] = {}
        for text in dict.fromkeys(rule.action for rule in sections.rules):
            self._trees[text, False] = code.action(text, False)
            if code.has_other_branch(text):
                self._trees[text, True] = code.action(text, True)
        trees = list(self._trees.values())
        outside = words_of_parser(reading.load(grammar.path))
        self._meanings = meanings = Meanings(code.declared, constants, trees, outside, code.prologue.deeds)
        compiled = Compiler(meanings, trees)
        self._entries = dict(zip(self._trees, compiled.entries, strict=True))
        declared = code.declared.variables
        fleeting = [
            place for name, place in compiled.variables.items() if name in declared and declared[name].is_fleeting
        ]
        memory = tuple(value if isinstance(value, int) else None for value in map(meanings.initial, compiled.variables))
        self._uncounted = [
            name
            for name, value in zip(compiled.variables, memory, strict=True)
            if value is None and name not in compiled.set_outright
        ]
        """Counters whose first value we cannot see, until an action has been warned of each."""
        memory = tuple(0 if name in self._uncounted else memory[place] for name, place in compiled.variables.items())
        self.actions = Actions(tuple(compiled.steps), tokens, memory, tuple(fleeting))
        self._named = [
            tokens[each - FIRST_TOKEN] for each in sorted(compiled.tokens_named) if each - FIRST_TOKEN < len(tokens)
        ]
        self.prologue_acts = not code.prologue.deeds.isdisjoint({"return", "(BEGIN", "(yy_push_state"})

    def survey(self, action: str, text: str | None) -> Survey:
        """Names that we have not seen defined count as undefined, unless the action then fails to give its token."""
        text = None if "(yymore" in self._meanings.deeds else text  # Earlier matches may stand before it.
        usual = self._survey((action, False), text)
        deeds = self._meanings.deeds_with_calls([self._trees[action, False].deeds]) if self._uncounted else set()
        if not usual.doubt and (counter := next((name for name in self._uncounted if f"={name}" in deeds), None)):
            self._uncounted.remove(counter)
            return replace(usual, doubt=f"we cannot see the first value of {quoted(counter)}, so we take it to be 0")
        if (action, True) in self._trees and usual.results in ((REJECT,), (SKIP,)):
            other = self._survey((action, True), text)
            if usual.results == (REJECT,):
                return other
            if not set(other.results) <= set(_NO_TOKENS):
                return replace(other, doubt="it gives a token only under an `#if`, which we take to hold")
        return self._with_unseen_return(usual, self._trees[action, False]) if usual.results == (SKIP,) else usual

    def _survey(self, key: tuple[str, bool], text: str | None) -> Survey:
        machine, entry = Machine(self.actions, text, (0,), None), self._entries[key]
        every = machine.ways(entry, (LATER,) * len(self.actions.memory))
        ways, unseen = preferred(every), self._unseen(self._trees[key])
        if not ways:
            return Survey((UNKNOWN,), (), entry, "it takes too many steps", unseen)
        is_followed = machine.needs_scanner or (
            machine.tests_text and len({(way.result, way.switches) for way in every}) > 1
        )
        results = tuple(dict.fromkeys(result for way in ways for result in self._results(way)))
        switches = tuple(dict.fromkeys(each for way in every for each in way.switches))
        may_move = any(way.length != len(text) for way in ways) if text else machine.needs_scanner
        return Survey(
            results,
            ways[0].switches,
            entry if is_followed else None,
            self._doubt(ways, unseen),
            unseen,
            switches,
            may_move,
        )

    def _results(self, way: Way) -> list[str]:
        if way.result == LATER:
            return [OWN_CHARACTER, *self._named]
        if way.result.startswith("'"):
            return [self._characters.get(way.result, REJECT)]
        return [way.hint, UNKNOWN] if way.hint else [way.result]

    def _doubt(self, ways: list[Way], unseen: tuple[str, ...]) -> str | None:
        if doubt := next(filter(None, (way.doubt for way in ways)), None):
            return doubt
        if any(None in way.memory for way in ways):
            return "it gives a value that we cannot tell to a variable that other actions test"
        guesses = [way for way in ways if way.is_guess]
        if len({way.result in _NO_TOKENS for way in guesses}) > 1:
            return "whether it gives a token depends on values that we cannot tell, so we give one wherever it fits"
        if len({(way.switches, way.length, way.memory) for way in guesses}) > 1:
            return "where it leaves the scanner depends on values that we cannot tell, so we take its last way"
        if any(way.result == UNKNOWN for way in ways):
            return f"we cannot tell which token {quoted(unseen[0]) + ' gives' if len(unseen) == 1 else 'it returns'}"
        return None

    def _unseen(self, tree: Node) -> tuple[str, ...]:
        known = (self._meanings.declared.functions, SCANNER_CALLS, SCANNER_VALUES, LIBRARY, PRINTERS)
        calls = [deed[1:] for deed in tree.deeds if deed[0] == "(" and deed[1] != "."]
        return tuple(sorted(name for name in calls if not any(name in names for names in known)))

    def _with_unseen_return(self, survey: Survey, tree: Node) -> Survey:
        """A macro from a header that we lack may hold the `return`."""
        for statement in _statements_in(tree):
            call = statement.parts[0]
            values = [self._meanings.evaluate(argument) for argument in call.parts if call.value in survey.unseen]
            numbers = [each - FIRST_TOKEN for each in values if isinstance(each, int) and each >= FIRST_TOKEN]
            name = quoted(str(call.value))
            if tokens := [self.actions.tokens[each] for each in numbers if each < len(self.actions.tokens)]:
                doubt = f"{name} is defined in no file that we can find, so we take it to return {quoted(tokens[0])}"
                return replace(survey, results=(tokens[0],), entry=None, doubt=doubt)
            if (call.kind == "name" or call.value in survey.unseen) and _RETURNING_MACRO.fullmatch(str(call.value)):
                doubt = f"{name} is defined in no file that we can find, and may return a token"
                return replace(survey, results=(UNKNOWN,), entry=None, doubt=doubt)
        return survey


def _statements_in(tree: Node) -> list[Node]:
    """The expressions that stand as statements."""
    found, pending = [], [tree]
    while pending:
        if (each := pending.pop()).kind == "do":
            found.append(each)
        else:
            pending += each.parts
    return found
