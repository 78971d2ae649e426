"""Mistakes with the values that actions use, such as a `$3` in an alternative of two symbols."""

import re
from typing import NamedTuple

from grammar_engine.grammar.diagnostics import Related, Span, error, warning
from grammar_engine.grammar.model import Grammar
from grammar_engine.grammar.wording import counted, quoted
from grammar_engine.readers.bison.parser import Statements, WrittenAlternative
from grammar_engine.readers.bison.properties import Properties
from grammar_engine.readers.bison.symbols import TokenTable
from grammar_engine.readers.bison.tokens import LABEL_NAME, NAME
from grammar_engine.readers.c_code import OPAQUE
from grammar_engine.readers.reading import Reading
from grammar_engine.readers.token_stream import Token

REFERENCE = re.compile(
    rf"""{OPAQUE}|(?P<sign>\$(?P<type><(?:->|[^>\n$])*>+)?|@)"""
    rf"""(?P<target>\$|(?P<number>-?[0-9]+)|(?P<bare>[A-Za-z_]\w*|\.)|\[(?P<bracketed>{NAME})\])?"""
)
_SIGNS = re.compile(r"\$(?:\$|[0-9]*)|@(?:\$|[0-9]*)")
_LONGEST_NUMBER = 10
_MAX_RELATED = 5


class _Slot(NamedTuple):
    """The rule's own value, or that of one of its symbols or inner actions."""

    token: Token
    name: str
    type: str | None


class _Use(NamedTuple):
    span: Span
    text: str


def check_actions(reading: Reading, grammar: Grammar, statements: Statements, tokens: TokenTable) -> None:
    _Checker(reading, grammar, statements, tokens).run()


class _Checker:
    def __init__(self, reading: Reading, grammar: Grammar, statements: Statements, tokens: TokenTable) -> None:
        self.reading = reading
        self.grammar = grammar
        self.statements = statements
        self.tokens = tokens
        self.properties = Properties(reading, statements, tokens)
        self.has_types = self.properties.has_types
        self.is_typeless = not (
            self.has_types or "$<" in reading.text or any(token.kind == "tag" for token in statements.tokens)
        )
        self.untyped: dict[Token | str | None, list[_Use]] = {}
        """By a symbol's name or an inner action. None stands for what lies before the rule."""

    def run(self) -> None:
        for alternative in self.statements.alternatives:
            if alternative.rule.text in self.grammar.rules:
                self.check(alternative)
        for owner, uses in self.untyped.items() if self.has_types else ():
            self.report_untyped(owner, uses)

    def check(self, alternative: WrittenAlternative) -> None:
        parts = [part for part in alternative.parts if isinstance(part, Token)]
        final = parts.pop() if parts and parts[-1].kind == "code" else None
        if self.is_plainly_right(alternative.rule, parts, final):
            return
        slots = [self.slot(token) for token in (alternative.rule, *parts)]
        used: set[int] = set()
        for place, slot in enumerate(slots):
            if slot.token.kind == "code":
                self.has_types |= slot.type is not None
                used |= self.check_code(slot.token, slots, place)
        if final:
            used |= self.check_code(final, slots, 0)
        else:
            used |= {0, 1}
            self.check_default_action(alternative, slots)
        for place, slot in enumerate(slots) if self.properties.has_destructors else ():
            if place not in used and slot.token.kind != "code" and self.properties.has_destructor(slot.token):
                problem = f"no action uses `${place}`" if place else "this action does not set `$$`"
                span = final.span if final and not place else slot.token.span
                self.reading.report(
                    warning(span, "action", f"{problem}, though {quoted(slot.token.text)} has a destructor")
                )

    def is_plainly_right(self, rule: Token, parts: list[Token], final: Token | None) -> bool:
        """As most are, whose actions have only `$$`, `$1` and the like, and lack no type."""
        type_of = self.properties.type_of
        if self.properties.has_destructors or not (self.has_types or self.is_typeless):
            return False
        for place, part in enumerate(parts):
            if part.kind == "code" and not self.has_plain_uses(part, part, parts[:place]):
                return False
        if final:
            return self.has_plain_uses(final, rule, parts)
        return not type_of(rule) or (bool(parts) and parts[0].kind != "code" and type_of(parts[0]) == type_of(rule))

    def has_plain_uses(self, code: Token, result: Token, before: list[Token]) -> bool:
        for use in set(_SIGNS.findall(code.text)):
            number = int(use[1:]) if use[1:].isdigit() and len(use) < _LONGEST_NUMBER else 0
            symbol = before[number - 1] if 0 < number <= len(before) else result if use[1:] == "$" else None
            if symbol is None:
                return False
            needs_type = use[0] == "$" and not self.is_typeless
            if needs_type and (symbol.kind == "code" or not self.properties.type_of(symbol)):
                return False
        return True

    def slot(self, token: Token) -> _Slot:
        before, after = self.statements.around(token)
        label = LABEL_NAME.match(after.text) if after.kind == "label" else None
        if token.kind != "code":
            return _Slot(token, label[1] if label else token.text, self.properties.type_of(token))
        is_typed = before.kind == "tag" and self.statements.around(before)[0].text != "%merge"
        return _Slot(token, label[1] if label else "", before.text if is_typed else None)

    def check_code(self, code: Token, slots: list[_Slot], own: int) -> set[int]:
        """Returns the places whose values it uses. `own` is the place of its `$$`."""
        used = set()
        for found in REFERENCE.finditer(code.text):
            if not found["sign"]:
                continue
            use = _Use(Span(code.span.path, code.span.start + found.start(), code.span.start + found.end()), found[0])
            place = self.place_of(found, use, slots, own)
            if place is None or found["sign"] == "@":
                continue
            used.add(place)
            self.has_types |= bool(found["type"])
            if not found["type"] and (place < 0 or (not slots[place].type and self.is_defined(slots[place].token))):
                token = slots[place].token if place >= 0 else None
                self.untyped.setdefault(token.text if token and token.kind != "code" else token, []).append(use)
        return used

    def place_of(self, found: re.Match[str], use: _Use, slots: list[_Slot], own: int) -> int | None:
        """Negative for a value from before the rule. None after a mistake."""
        count = own - 1 if own else len(slots) - 1
        if not found["target"]:
            self.reading.report(warning(use.span, "action", f"this {quoted(use.text)} refers to no value"))
            return None
        if found["target"] == "$":
            return own
        if found["number"]:
            number = int(found["number"][:_LONGEST_NUMBER])
            if number <= count:
                return number if number > 0 else -1
            cause = f"this action comes after {counted(count, 'symbol')}"
            self.reading.report(error(use.span, "action", f"there is no {quoted(use.text)}: {cause}"))
            return None
        name, visible = found["bare"] or found["bracketed"], range(1, own + 1) if own else range(len(slots))
        places = [place for place in visible if slots[place].name == name]
        if len(places) == 1:
            return places[0]
        related = [Related(slots[place].token.span, "it could be this") for place in places[:_MAX_RELATED]]
        problem = _name_problem(name, slots) if not places else f"is ambiguous; tell them apart as in `{name}[left]`"
        self.reading.report(error(use.span, "action", f"{quoted(use.text)} {problem}", *related))
        return None

    def check_default_action(self, alternative: WrittenAlternative, slots: list[_Slot]) -> None:
        result, name = slots[0].type, quoted(alternative.rule.text)
        if result and len(slots) == 1:
            message = f"{name} has the type {quoted(result)}, but this empty alternative has no action to set `$$`"
            span = alternative.parts[0].span if alternative.parts else alternative.separator
            self.reading.report(warning(span, "action", message))
        elif result and slots[1].type != result and self.is_defined(slots[1].token):
            first = f"the type {quoted(slots[1].type)}" if slots[1].type else "no type"
            message = f"without an action, `$$` is `$1`; but {name} has the type {quoted(result)}, and `$1` has {first}"
            self.reading.report(warning(slots[1].token.span, "action", message))

    def is_defined(self, token: Token) -> bool:
        return token.kind != "name" or token.text in self.grammar.rules or self.tokens.known(token) is not None

    def report_untyped(self, owner: Token | str | None, uses: list[_Use]) -> None:
        first = uses[0]
        if not isinstance(owner, str):
            cause, advice = "no declaration can give it one", f"write {quoted(f'$<type>{first.text[1:]}')}"
        else:
            cause, advice = f"{quoted(owner)} has none", f"declare one, as in {quoted(f'%type <type> {owner}')}"
        related = (Related(use.span, "it is used here too") for use in uses[1 : 1 + _MAX_RELATED])
        message = f"{quoted(first.text)} needs a type, and {cause}; {advice}"
        self.reading.report(error(first.span, "action", message, *related))


def _name_problem(name: str, slots: list[_Slot]) -> str:
    for slot in slots:
        if slot.token.text == name != slot.name:
            return f"has another name in this alternative; write `${slot.name}`"
        if slot.name.startswith((f"{name}.", f"{name}-")):
            return f"ends before the `{slot.name[len(name)]}`; write `$[{slot.name}]`"
    if any(slot.name == name for slot in slots):
        return "has no value yet, as this action is in the middle of the rule"
    return "is no symbol of this alternative"
