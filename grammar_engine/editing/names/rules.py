"""A `names` setting, laid out for one grammar."""

from collections.abc import Iterable
from itertools import pairwise
from typing import Final, cast, final

from mypy_extensions import i64

from grammar_engine.editing.names.scopes import LABELS, LEXICAL, MEMBERS, Key, NameUse, TablePart
from grammar_engine.edits.answers import Kind
from grammar_engine.grammar.flat import END, FlatGrammar
from grammar_engine.grammar.naming import EXPECTS, KINDS, NODE_KEYS, QUALIFIERS, ROLES, SEPARATORS, Naming, Place

SCOPE_KEYS: Final = ("scopes", "records")
NO_ROLE: Final = 1000

_SPACES: Final = {"label": LABELS, "jump": LABELS, **dict.fromkeys(("method", "field", "key", "member"), MEMBERS)}


@final
class Spot:
    """A place, with the key that it is listed under. For an implicit name, that is `=` and the name."""

    def __init__(self, key: str, place: Place, rules: "NameRules") -> None:
        self.key = key
        self.rank: i64 = ROLES.index(key) if key in ROLES else NO_ROLE
        """Of its role."""
        self.space = _SPACES.get(key, LEXICAL)
        self.defines = key in KINDS
        self.opens_scope = key in SCOPE_KEYS
        self.expects = key.removeprefix(EXPECTS) if key.startswith(EXPECTS) else ""
        self.looks_through = bool(self.expects) or (place in rules.naming.indirect and key not in NODE_KEYS)
        """Whether it also picks the names in holders."""
        self.path = list(place.path)
        self.is_first = place.is_first
        self.is_last = place.is_last
        self.after = rules.called(place.after) if place.after else None
        self.before = rules.called(place.before) if place.before else None
        self.until = rules.called(place.until) if place.until else None


@final
class NameRules:
    def __init__(self, naming: Naming, grammar: FlatGrammar) -> None:
        self.naming = naming
        self.ignores_case = naming.ignores_case
        self.has_default_use = naming.has_default_use
        self.holders = set(naming.holders)
        self.rules = set(naming.rules()) | self.holders
        self.parents = self.holders | {
            rule
            for key, place in (*naming.places, *naming.implicit)
            for rule in place.path[: -1 if key in SCOPE_KEYS else None]
        }
        """The rules whose children cannot be understood without them."""
        self.terminals = {
            number for number, each in enumerate(grammar.terminals) if {each.name, each.identifier} & {*naming.tokens}
        }
        self._is_name = [number in self.terminals for number in range(grammar.terminal_count)]
        self._words = [
            {word.casefold() for word in (each.name, each.identifier, grammar.literal(number)) if word}
            for number, each in enumerate(grammar.terminals)
        ]
        self.literals = {each for each in range(grammar.terminal_count) if grammar.literal(each)}
        self.closed = {
            number
            for number, each in enumerate(grammar.productions)
            if each.rhs and not each.is_prefix and each.rhs[-1] in self.literals
        }
        """The productions that end in a token of one spelling."""
        self.selectors = {token for key, place in naming.places if key == "member" for token in place.after}
        jumps = {place.path[-1] for key, place in naming.places if key == "jump"}
        self.before_labels = {
            first
            for each in grammar.productions
            for first, second in pairwise(each.rhs)
            if second in self.terminals and (each.alias or grammar.name(each.lhs)) in jumps
        }
        self.has_records = any(key == "records" for key, _ in naming.places)
        self.offers_names = naming.has_default_use or any(key == "use" for key, _ in naming.places)
        self.separators = {each for each in self.literals if grammar.literal(each) in SEPARATORS}
        self.qualifiers = {each for each in self.literals if grammar.literal(each) in QUALIFIERS}
        self.has_imports = naming.has("imports")
        self.has_globals = naming.has("global")
        self.opens_records = naming.has("opens")
        self.expected_kinds = naming.expected_kinds
        self.reaches_far = bool(self.holders) or bool(self.expected_kinds) or self.has_imports
        """Whether a node can need more than a look at the names directly in it."""
        self.builtin: dict[Key, list[NameUse]] = {}
        for name, kind in naming.builtin:
            definition = NameUse((LEXICAL, self.folded(name)), name, 0, TablePart().root)
            definition.kind = cast(Kind, kind) if kind else None
            self.builtin.setdefault(definition.key, []).append(definition)
        self.spots: dict[str, list[Spot]] = {rule: [] for rule in self.rules}
        """By their innermost rule."""
        for key, place in [*naming.places, *[(f"={name}", place) for name, place in naming.implicit]]:
            self.spots[place.path[-1]].append(Spot(key, place, self))

    def folded(self, name: str) -> str:
        return name.casefold() if self.ignores_case else name

    def is_name(self, symbol: i64) -> bool:
        return 0 <= symbol < len(self._is_name) and self._is_name[symbol]

    def is_called(self, terminal: int, words: Iterable[str]) -> bool:
        return END < terminal < len(self._words) and not self._words[terminal].isdisjoint(words)

    def called(self, words: tuple[str, ...]) -> set[int]:
        return {terminal for terminal in range(len(self._words)) if self.is_called(terminal, words)}
