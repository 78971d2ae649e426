"""Token patterns for Python's `re`, which knows no `\\p{..}` and gives the first match rather than the longest."""

import re
import sys
from dataclasses import replace
from functools import cache
from itertools import pairwise

from grammar_engine.export.python.steps import ExportError
from grammar_engine.grammar.patterns import (
    Again,
    Call,
    Either,
    OneOf,
    Pattern,
    Row,
    Shape,
    Spelling,
    case_variants,
    parse_regex,
)
from grammar_engine.lexer.dfa import DEAD, MATCHED, NO_RULE, Dfa
from grammar_engine.lexer.lexicon import Lexicon, TokenRule

Ranges = list[tuple[int, int]]
"""Of code points; each end is one past the last."""

_CODES = sys.maxunicode + 1
_MAX_STATES = 2000
_MAX_LENGTH = 200_000
_MAX_DEPTH = 100
_TOO_INTRICATE = "is too intricate to be written for Python's `re`"
_RECURSIVE = "is recursive, which Python's `re` cannot match"
_PARTS = re.compile(r"\\[pP](?:\{[^}]*\}|\w)|\\.|\[\^?\]?|.", re.DOTALL)
_ESCAPES = {"\n": r"\n", "\r": r"\r", "\t": r"\t", "\f": r"\f"}
_ACCEPT = -2
_END_STAND_IN = "\U0010fffe"


def first_match_regex(pattern: Pattern) -> str:
    """Without its flags."""
    if pattern.is_literal:
        return "".join(map(_character, pattern.text))
    if parse_regex(pattern.regex).calls:
        raise ExportError(_RECURSIVE)
    parts, is_in_class = [], False
    is_verbose = "x" in pattern.flags or re.search(r"\(\?[a-z]*x", pattern.text)
    for part in _PARTS.findall(pattern.text):
        if part[:2] in (r"\p", r"\P") and len(part) > 2:
            members = _members(_ranges(part))
            parts.append(members if is_in_class else f"[{members}]")
            continue
        parts.append(_character(part) if len(part) == 1 and not part.isprintable() and not is_verbose else part)
        is_in_class = not part.endswith("]") or part == r"\]" if is_in_class else part.startswith("[")
    return "".join(parts)


def longest_match_regex(pattern: Pattern, parts: dict[str, Shape]) -> str:
    """Without its flags, which a shape has none of. It stays as written if that gives our scanner's matches."""
    if pattern.is_literal and not pattern.shape:
        return first_match_regex(pattern)
    written = _shape(pattern.shape, parts, ()) if pattern.shape else first_match_regex(pattern)
    ours = _dfa(replace(pattern, shape=_written_out(pattern.shape, parts)) if pattern.shape else pattern, True)
    if pattern.is_literal or ours.program.entries[0].needs_backtracking:  # Our scanner then takes the first match too.
        return written
    theirs = _dfa(Pattern(written, False, "" if pattern.shape else pattern.flags), False)
    classes = _classes(ours, theirs)
    if not _agree(ours, theirs, [ranges[0][0] for ranges in classes]):
        if _END_STAND_IN in written and pattern.shape:
            raise ExportError(_TOO_INTRICATE)
        return _Greedy(ours, classes).regex()
    return written.replace(_END_STAND_IN, r"(\Z)") if pattern.shape else written


def _dfa(pattern: Pattern, is_longest: bool) -> Dfa:
    return Dfa(Lexicon((TokenRule(1, pattern, 0, False),), False, is_longest_match=is_longest))


def _shape(shape: Shape, parts: dict[str, Shape], callers: tuple[str, ...], binds: int = 0) -> str:
    """`binds` is 1 inside a row, and 2 before an operator."""
    match shape:
        case Spelling(text, folds_case):
            codes = [sorted(set(case_variants(ord(each)))) if folds_case else [ord(each)] for each in text]
            source, own = "".join(_class([(code, code + 1) for code in each]) for each in codes), 1 + (len(text) == 1)
        case OneOf(regex=regex):
            return _class(_ranges(regex))
        case Row(parts=(only,)) | Either(parts=(only,)):
            return _shape(only, parts, callers, binds)
        case Row():
            source, own = "".join(_shape(part, parts, callers, 1) for part in shape.parts), 1
        case Either():
            source, own = "|".join([_shape(part, parts, callers) for part in shape.parts] or [_class([])]), 0
        case Again(item, is_optional, repeats, is_lazy):
            operator = ("*" if is_optional else "+") if repeats else "?"
            source, own = _shape(item, parts, callers, 2) + operator + ("?" if is_lazy else ""), 1
        case Call(name):
            if name in callers:
                raise ExportError(_RECURSIVE)
            if len(callers) > _MAX_DEPTH // 5:
                raise ExportError(_TOO_INTRICATE)
            return _shape(parts[name], parts, (*callers, name), binds)
        case _:
            source, own = _END_STAND_IN, 1
    if len(source) > _MAX_LENGTH:
        raise ExportError(_TOO_INTRICATE)
    return source if own >= binds else f"(?:{source})"


def _written_out(shape: Shape, parts: dict[str, Shape]) -> Shape:
    """Without calls, and with a character for the end of the text, so that two automata can be compared on it."""
    match shape:
        case Spelling() | OneOf():
            return shape
        case Row() | Either():
            return replace(shape, parts=tuple(_written_out(part, parts) for part in shape.parts))
        case Again():
            return replace(shape, item=_written_out(shape.item, parts))
        case Call(name):
            return _written_out(parts[name], parts)
    return Spelling(_END_STAND_IN, False)


@cache
def _every_character() -> str:
    return "".join(map(chr, range(_CODES)))


@cache
def _ranges(source: str) -> Ranges:
    if "\\p" in source or "\\P" in source:
        import regex  # Slow to import, and few grammars need it.

        return [match.span() for match in regex.finditer(f"(?:{source})+", _every_character())]
    return [match.span() for match in re.finditer(f"{source}{source}*", _every_character())]


def _character(char: str, special: str = r"\.^$*+?{}[]|()") -> str:
    if char in special:
        return "\\" + char
    return char if char.isprintable() and char.isascii() else _ESCAPES.get(char) or _code(ord(char))


def _code(code: int) -> str:
    return f"\\x{code:02x}" if code < 0x100 else f"\\u{code:04x}" if code < 0x10000 else f"\\U{code:08x}"


def _members(ranges: Ranges) -> str:
    ends = ([_character(chr(code), r"\^-[]&~|") for code in sorted({start, end - 1})] for start, end in ranges)
    return "".join(("-" if end - start > 2 else "").join(each) for (start, end), each in zip(ranges, ends, strict=True))


def _class(ranges: Ranges) -> str:
    edges = [0, *(edge for each in ranges for edge in each), _CODES]
    others = [(start, end) for start, end in zip(edges[::2], edges[1::2], strict=True) if start < end]
    if not ranges or not others:
        return r"[\s\S]" if ranges else r"[^\s\S]"
    if len(ranges) == 1 and ranges[0][0] + 1 == ranges[0][1]:
        return _character(chr(ranges[0][0]))
    return f"[^{_members(others)}]" if ranges[-1][1] == _CODES else f"[{_members(ranges)}]"


def _classes(ours: Dfa, theirs: Dfa) -> list[Ranges]:
    """Of the characters that neither can tell apart."""
    sets = {*ours.program.character_sets(), *theirs.program.character_sets()}
    edges = sorted({0, _CODES, *(edge for source in sets for each in _ranges(source) for edge in each)})
    classes: dict[tuple[bytes, bytes], Ranges] = {}
    for start, end in pairwise(edges):
        key = ours.program.character_class(start), theirs.program.character_class(start)
        classes.setdefault(key, []).append((start, end))
    return list(classes.values())


def _accepts(dfa: Dfa, state: int) -> bool:
    return state != DEAD and dfa.moves[state + MATCHED] != NO_RULE


def _agree(ours: Dfa, theirs: Dfa, codes: list[int]) -> bool:
    pairs = [(int(ours.start(ours.of_ranks([0]))), int(theirs.start(theirs.of_ranks([0]))))]
    seen = set[tuple[int, int]]()
    for one, other in pairs:
        for code in codes:
            pair = ours.move(one, code) if one != DEAD else DEAD, theirs.move(other, code) if other != DEAD else DEAD
            if _accepts(ours, pair[0]) != _accepts(theirs, pair[1]):
                return False
            if pair not in seen:
                seen.add(pair)
                pairs.append(pair)
        if len(pairs) > _MAX_STATES:
            raise ExportError(_TOO_INTRICATE)
    return True


class _Greedy:
    """A DFA as a regular expression that tries to go on before it stops, so its first match is the longest."""

    def __init__(self, dfa: Dfa, classes: list[Ranges]) -> None:
        states, rows = [int(dfa.start(dfa.of_ranks([0])))], {}
        for state in states:
            rows[state] = [int(dfa.move(state, ranges[0][0])) for ranges in classes]
            states += [target for target in dict.fromkeys(rows[state]) if target != DEAD and target not in states]
            if len(states) > _MAX_STATES:
                raise ExportError(_TOO_INTRICATE)
        leader, count = {state: int(_accepts(dfa, state)) for state in states}, 0
        for _ in states:  # Equal states would multiply the length.
            first: dict[tuple[int, ...], int] = {}
            leader = {s: first.setdefault((leader[s], *(leader.get(t, DEAD) for t in rows[s])), s) for s in states}
            if count == (count := len(first)):
                break
        self._start, self._spent = states[0], 0
        self._accepting = {state for state in states if _accepts(dfa, state)}
        self._edges: dict[int, dict[int, str]] = {}
        for state in leader.values():
            targets: dict[int, Ranges] = {}
            for start, end, target in sorted((*r, t) for c, t in zip(classes, rows[state], strict=True) for r in c):
                if target != DEAD:
                    own = targets.setdefault(leader[target], [])
                    own.append((own.pop()[0] if own and own[-1][1] == start else start, end))
            self._edges[state] = {target: _class(ranges) for target, ranges in targets.items()}

    def regex(self) -> str:
        return self._ways(self._start, _ACCEPT, ()) or _class([])

    def _ways(self, state: int, goal: int, avoided: tuple[int, ...]) -> str | None:
        """From a state to a goal without passing through some others. None if there are none."""
        onward = self._onward(state, goal, (*avoided, state))
        may_stop = goal == _ACCEPT and state in self._accepting
        if not onward and not may_stop:
            return None
        rounds = self._onward(state, state, (*avoided, state))
        source = _group(rounds) + "*" if rounds else ""
        if onward:
            source += _group(onward) + "?" if may_stop else onward[0] if len(onward) == 1 else _group(onward)
        return source

    def _onward(self, state: int, goal: int, avoided: tuple[int, ...]) -> list[str]:
        ways = []
        for target, characters in self._edges[state].items():
            self._spent += len(characters)
            if self._spent > _MAX_LENGTH or len(avoided) > _MAX_DEPTH:
                raise ExportError(_TOO_INTRICATE)
            rest = "" if target == goal else None if target in avoided else self._ways(target, goal, avoided)
            ways += [] if rest is None else [characters + rest]
        return ways


def _group(ways: list[str]) -> str:
    is_one_character = len(ways) == 1 and re.fullmatch(r"\\?.|\[(?:\\.|[^\]\\])*\]", ways[0])
    return ways[0] if is_one_character else f"(?:{'|'.join(ways)})"
