"""A language's comments, brackets and quotes, in the shape of VS Code's `language-configuration.json`."""

from grammar_engine.editing.delimiters import delimiters_of
from grammar_engine.syntax.language import Language


def language_configuration(language: Language) -> dict[str, object]:
    found = delimiters_of(language)
    comments = {"lineComment": found.line_comment, "blockComment": found.block_comment}
    quotes = [{"open": quote, "close": quote, "notIn": ["string", "comment"]} for quote in found.quotes]
    return {
        "comments": {kind: marks for kind, marks in comments.items() if marks},
        "brackets": found.brackets,
        "autoClosingPairs": [*({"open": first, "close": last} for first, last in found.brackets), *quotes],
        "surroundingPairs": [*found.brackets, *((quote, quote) for quote in found.quotes)],
    }
