"""Names that may be mistyped keywords. Such a name can pass for many lines before the parser stumbles."""

from collections import Counter
from collections.abc import Iterator
from typing import Final

from grammar_engine.grammar.flat import END, FlatGrammar
from grammar_engine.syntax.ranking.words import Word

_MOST_USES: Final = 2
"""A name that is used more often is no typo."""
_LONGEST: Final = 30


def near_keywords(grammar: FlatGrammar, words: list[Word], error: int) -> Iterator[tuple[int, int]]:
    """The indexes of words, from an error back to the one before, each with a keyword that is a slip away."""
    keywords: dict[str, list[int]] = {}
    for terminal in range(grammar.terminal_count):
        literal = (grammar.literal(terminal) or "").lower()
        if literal.isalpha() and len(literal) > 1:
            for key in _shortenings(literal) if len(literal) > 2 else [literal, literal[::-1]]:
                keywords.setdefault(key, []).append(terminal)
    uses = Counter([word.spelling for word in words])
    for index in range(error, -1, -1):
        word = words[index]
        if word.is_repaired and index < error:
            return
        is_name = word.terminal > END and word.spelling.isalpha() and grammar.literal(word.terminal) is None
        if is_name and uses[word.spelling] <= _MOST_USES and len(word.spelling) <= _LONGEST:
            near = {each for key in _shortenings(word.spelling.lower()) for each in keywords.get(key, [])}
            for terminal in sorted(near):
                yield index, terminal


def _shortenings(word: str) -> list[str]:
    """With the word itself. Two words share one if a letter is dropped, added, wrong or moved."""
    return [word[:at] + word[at + 1 :] for at in range(len(word) + 1)]
