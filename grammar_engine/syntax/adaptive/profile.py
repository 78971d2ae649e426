"""What the choices of one parse have cost."""

from typing import final


@final
class ChoiceCost:
    """Of the choices for one symbol that the next token alone could not make."""

    def __init__(self) -> None:
        self.count = 0
        self.tokens = 0
        """Looked at, in all."""
        self.longest = 0
        self.longest_at = 0
        """Where the padding of its first token starts."""

    def add(self, tokens: int, position: int) -> None:
        self.count += 1
        self.tokens += tokens
        if tokens > self.longest:
            self.longest, self.longest_at = tokens, position
