"""What an author can say about a grammar that its notation has no words for."""

from dataclasses import dataclass, field, replace

from grammar_engine.grammar.diagnostics import Span
from grammar_engine.grammar.wording import did_you_mean, listed, quoted

METHODS = ("ll", "lr0", "slr", "lalr", "canonical", "lor")
LEXINGS = ("contextual", "basic")
MAX_K = 8
KEYS = ("method", "k", "start", "lexing")


@dataclass(frozen=True, slots=True)
class Settings:
    """None means "not said here"."""

    method: str | None = None
    k: int | None = None
    start: str | None = None
    lexing: str | None = None
    places: dict[str, Span] = field(default_factory=dict, compare=False)
    """Where each was said, if that was in a file."""

    def over(self, weaker: "Settings") -> "Settings":
        said = {key: getattr(self, key) for key in KEYS if getattr(self, key) is not None}
        places = {key: place for key, place in weaker.places.items() if key not in said} | self.places
        return replace(weaker, **said, places=places)

    def with_value(self, key: str, value: object, place: Span | None = None) -> "Settings":
        """Raises ValueError, with a message for the author, on a bad key or value."""
        if key not in KEYS:
            raise ValueError(f"unknown setting {quoted(key)}{did_you_mean(key, KEYS)}")
        choices = {"method": METHODS, "lexing": LEXINGS}.get(key)
        if choices and value not in choices:
            raise ValueError(f"`{key}` must be {listed([quoted(choice) for choice in choices])}")
        if key == "k" and not (type(value) is int and 1 <= value <= MAX_K):
            raise ValueError(f"`k` must be a whole number from 1 to {MAX_K}")
        if key == "start" and not (isinstance(value, str) and value):
            raise ValueError("`start` must be the name of a rule")
        places = self.places | {key: place} if place else self.places
        return replace(self, **{key: value}, places=places)  # type: ignore[arg-type]
