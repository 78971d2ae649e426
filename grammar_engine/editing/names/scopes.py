"""A block-structured symbol table, in parts that an edit elsewhere can move without rebuilding them."""

from typing import Final, final

from grammar_engine.edits.answers import Kind

Key = tuple[str, str]
"""A name space and a name."""

LEXICAL: Final = ""
LABELS: Final = "label"
MEMBERS: Final = "member"
EVERYWHERE: Final = -(1 << 40)
ANY_KIND: Final[list[str]] = []


@final
class TablePart:
    """The names in one piece of the tree, but for those of its inner parts. Its offsets count from `base`."""

    def __init__(self) -> None:
        self.outer: TablePart | None = None
        self.offset = 0
        self.inner: list[TablePart] = []
        self.is_linked = False
        """Whether all the parts below it know their places in it."""
        self.scopes: list[Scope] = []
        self.mentions: list[NameUse] = []
        self._by_key: dict[Key, list[NameUse]] = {}
        self.globals: dict[Key, NameUse] = {}
        """Also of inner parts: those that define a name for the whole file, unless it is in view from outside."""
        self.members: dict[Key, NameUse] = {}
        """One for each spelling."""
        self._all_members: dict[Key, NameUse] | None = None
        self.imports: list[tuple[int, str]] = []
        """Each string that names a file, with its offset."""
        self.gaps: list[tuple[int, list[str]]] = []
        """The offset of each name that is missing where some kinds are expected, and those kinds."""
        self.root = Scope(self, None, 0, 0)
        """No scope of the language: it holds what belongs to the one around the part."""

    @property
    def base(self) -> int:
        return self.offset + (self.outer.base if self.outer is not None else 0)

    def spelt(self, key: Key) -> list["NameUse"]:
        """Its own mentions of a name."""
        if not self._by_key:
            for mention in self.mentions:
                self._by_key.setdefault(mention.key, []).append(mention)
        return self._by_key.get(key, [])

    def all_members(self) -> dict[Key, "NameUse"]:
        """Also of the inner parts, which must be linked."""
        if self._all_members is None:
            self._all_members = self.members.copy() if self.inner else self.members
            for part in self.inner:
                self._all_members.update(part.all_members())
        return self._all_members

    def adopt(self, parts: list[tuple["TablePart", int, "Scope"]]) -> None:
        """Each comes with its offset and the scope that it stands in. Called again, it only mends the links."""
        for part, offset, scope in parts:
            former = part.outer if part.outer is not self else None
            while former is not None and former.is_linked:
                former.is_linked, former = False, former.outer
            part.outer, part.offset, part.root.parent = self, offset, scope
        if len(self.inner) != len(parts):
            self.inner = [part for part, _, _ in parts]
            for part, _, scope in parts:
                for key, definitions in part.root.definitions.items():
                    scope.keeper_of(key).definitions.setdefault(key, []).extend(definitions)
            candidates = list(self.globals.values()) + [each for part in self.inner for each in part.globals.values()]
            self.globals = {each.key: each for each in candidates[::-1] if not self.shows_definition_of(each)}
        self.is_linked = True

    def shows_definition_of(self, mention: "NameUse") -> bool:
        scope: Scope | None = mention.scope
        while scope is not None:
            if mention.key in scope.definitions and any(
                [each.is_in_view_at(mention.start) for each in scope.definitions[mention.key]]
            ):
                return True
            scope = None if scope is self.root else scope.parent
        return False

    def with_all_inner(self) -> list["TablePart"]:
        """Each before its own inner parts, and those in order."""
        found = [self]
        for part in self.inner:
            found += part.with_all_inner()
        return found


@final
class Scope:
    def __init__(self, part: TablePart, parent: "Scope | None", start: int, end: int) -> None:
        self.part = part
        self.parent = parent
        self.start = start
        self.end = end
        self.is_record = False
        self.is_closed = False
        """Whether its last token ends it for good."""
        self.definitions: dict[Key, list[NameUse]] = {}
        self.named_by: NameUse | None = None
        self.opened: tuple[NameUse, ...] = ()
        """The names whose members are in view here."""

    def define(self, mention: "NameUse") -> None:
        self.keeper_of(mention.key).definitions.setdefault(mention.key, []).append(mention)

    def keeper_of(self, key: Key) -> "Scope":
        """A record keeps only its members."""
        scope = self
        while scope.is_record and key[0] != MEMBERS and scope.parent is not None:
            scope = scope.parent
        return scope


@final
class NameUse:
    """One token that is a name."""

    def __init__(self, key: Key, spelling: str, offset: int, scope: Scope) -> None:
        self.key = key
        self.spelling = spelling
        self.label = spelling
        self.offset = offset
        self.scope = scope
        self.defined_in = scope
        self.kind: Kind | None = None
        """None for a use."""
        self.extent = (offset, offset)
        """Of its whole definition; empty if the name is implicit."""
        self.in_view_from = offset
        self.is_hoisted = False
        self.is_global = False
        self.owner: NameUse | None = None
        """For a member, the name that it is selected from."""
        self.expects = ANY_KIND
        """For a use, the kinds that its place takes."""

    @property
    def start(self) -> int:
        return self.scope.part.base + self.offset

    @property
    def end(self) -> int:
        return self.start + len(self.spelling)

    @property
    def home(self) -> Scope:
        """The scope that has it among its definitions."""
        scope = self.defined_in
        while scope.parent is not None and (scope is scope.part.root or (scope.is_record and self.key[0] != MEMBERS)):
            scope = scope.parent
        return scope

    @property
    def is_implicit(self) -> bool:
        return self.kind is not None and self.extent[0] == self.extent[1]

    def is_among(self, kinds: list[str]) -> bool:
        """A built-in name may have no kind, and then fits anywhere."""
        return not kinds or self.kind is None or self.kind in kinds

    def is_in_view_at(self, offset: int) -> bool:
        return self.scope.part.base + self.in_view_from <= offset
