"""Keywords that need no space before a name, as Lark does not look where a word ends."""

from collections.abc import Iterator
from itertools import islice

from grammar_engine.explain.traps.scenes import Piece, Scenes
from grammar_engine.grammar.diagnostics import Diagnostic, Related, warning
from grammar_engine.grammar.wording import quoted

_MAX_CASES = 100
_LONGEST_SHOWN = 200


def ambiguous_fusion(scenes: Scenes, follow: list[int]) -> Diagnostic | None:
    """For the dynamic lexer: a name that can also be read as a keyword and a shorter name."""
    tokens = scenes.tokens
    for (keyword, word), (name, rest) in islice(_cases(scenes, follow, must_compete=True), _MAX_CASES):
        places = [each for each in scenes.states if each >> keyword & each >> name & 1]
        for scene in scenes.around([(keyword, word), (name, rest)], places):
            if scenes.stacks.accepts([*scene.ahead, name, *scene.behind]):
                message = (
                    f"{quoted(scene.text, _LONGEST_SHOWN)} has two readings: {quoted(word + rest)} is one "
                    f"{tokens.name(name)}, or {quoted(word)} and then {quoted(rest)}; {_remedy(word)}"
                )
                return warning(tokens.span(keyword), "token-fused", message, Related(tokens.span(name), "the name"))
    return None


def accepted_fusion(scenes: Scenes, follow: list[int]) -> Diagnostic | None:
    """Only a hint, as most grammars live with it: it lets more texts pass, and changes no others."""
    for (keyword, word), (name, rest) in islice(_cases(scenes, follow, must_compete=False), _MAX_CASES):
        places = [each for each in scenes.states if each >> keyword & 1 and not each >> name & 1]
        for scene in scenes.around([(keyword, word), (name, rest)], places):
            if scenes.is_accepted(scene.text):
                message = (
                    f"Lark accepts {quoted(scene.text, _LONGEST_SHOWN)}, and reads {quoted(word + rest)} as "
                    f"{quoted(word)} and then {quoted(rest)}; {_remedy(word)}"
                )
                return Diagnostic(scenes.tokens.span(keyword), "hint", "token-fused", message)
    return None


def _cases(scenes: Scenes, follow: list[int], must_compete: bool) -> Iterator[tuple[Piece, Piece]]:
    tokens = scenes.tokens
    if not scenes.gap:
        return
    names = [
        (name, texts[0])
        for name, texts in tokens.texts.items()
        if texts and texts[0].isidentifier() and not tokens.samples[name].spellings
    ]
    for keyword, word in ((each, tokens.flat.literal(each)) for each in sorted(tokens.ranks)):
        for name, rest in names if word and word.isidentifier() else ():
            assert word
            if not follow[keyword] >> name & 1 or tokens.end_of_match(name, word + rest) != len(word + rest):
                continue
            if not must_compete or any(each >> keyword & each >> name & 1 for each in scenes.states):
                yield (keyword, word), (name, rest)


def _remedy(word: str) -> str:
    pattern = rf"/{word}\b/"
    return f"to require a space after a keyword, write it as {quoted(pattern)}"
