"""A block-structured symbol table, in parts that an edit elsewhere can move without rebuilding them."""

from grammar_engine.editing.answers import Kind

Key = tuple[str, str]
"""A name space and a name."""

LEXICAL, LABELS, MEMBERS = "", "label", "member"
EVERYWHERE = -(1 << 40)


class Part:
    """The names in one stretch of the tree. Its offsets count from `base`."""

    __slots__ = ("base", "by_key", "globals", "mentions", "root", "scopes")

    def __init__(self) -> None:
        self.base = 0
        self.root = Scope(self, None, 0, 0)
        """No scope of the language: it holds what belongs to the one around the part."""
        self.scopes: list[Scope] = []
        self.mentions: list[Mention] = []
        self.by_key: dict[Key, list[Mention]] = {}
        self.globals: list[Mention] = []
        """Those that define a name for the whole file, unless it is in view from outside the part."""


class Scope:
    __slots__ = ("definitions", "end", "is_closed", "is_record", "named_by", "opened", "parent", "part", "start")

    def __init__(self, part: Part, parent: "Scope | None", start: int, end: int) -> None:
        self.part = part
        self.parent = parent
        self.start = start
        self.end = end
        self.is_record = False
        self.is_closed = False
        """Whether its last token ends it for good."""
        self.definitions: dict[Key, list[Mention]] = {}
        self.named_by: Mention | None = None
        self.opened: tuple[Mention, ...] = ()
        """The names whose members are in view here."""

    def define(self, mention: "Mention") -> None:
        """A record keeps only its members."""
        scope = self
        while scope.is_record and mention.key[0] != MEMBERS and scope.parent:
            scope = scope.parent
        mention.home = scope
        scope.definitions.setdefault(mention.key, []).append(mention)


class Mention:
    """One token that is a name."""

    __slots__ = (
        "extent",
        "home",
        "in_view_from",
        "is_global",
        "is_hoisted",
        "key",
        "kind",
        "label",
        "offset",
        "owner",
        "scope",
        "spelling",
    )

    def __init__(self, key: Key, spelling: str, offset: int, scope: Scope) -> None:
        self.key = key
        self.spelling = self.label = spelling
        self.offset = offset
        self.scope = self.home = scope
        self.kind: Kind | None = None
        """None for a use."""
        self.extent = (offset, offset)
        """Of its whole definition; empty if the name is implicit."""
        self.in_view_from = offset
        self.is_hoisted = False
        self.is_global = False
        self.owner: Mention | None = None
        """For a member, the name that it is selected from."""

    @property
    def start(self) -> int:
        return self.scope.part.base + self.offset

    @property
    def end(self) -> int:
        return self.start + len(self.spelling)

    @property
    def is_implicit(self) -> bool:
        return self.kind is not None and self.extent[0] == self.extent[1]

    def is_in_view_at(self, offset: int) -> bool:
        return self.scope.part.base + self.in_view_from <= offset
