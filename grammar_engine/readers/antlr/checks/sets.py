"""Sets and ranges of characters that hold more, or less, than they seem to."""

from collections.abc import Iterator
from itertools import pairwise

from grammar_engine.grammar.diagnostics import Diagnostic, warning
from grammar_engine.grammar.wording import quoted
from grammar_engine.readers.antlr.statements import RuleText
from grammar_engine.readers.reading import Reading
from grammar_engine.readers.terms import Characters, Without, walk


def set_mistakes(reading: Reading, rule: RuleText, folds_case: bool) -> Iterator[Diagnostic]:
    negated = {term.excluded.span for term in walk(rule.body) if isinstance(term, Without)}
    for term in walk(rule.body):
        if isinstance(term, Characters) and term.written:
            written = reading.as_saved(term.span)
            problem = _range_over_cases(term) or _repeated(term, written, folds_case)
            if problem := problem or (None if term.span in negated else _caret(written)):
                yield warning(term.span, "set", problem)


def _range_over_cases(term: Characters) -> str | None:
    for low, high in term.written:
        if high >= 128 or chr(low).isupper() == chr(high).isupper():
            continue
        if others := "".join(chr(code) for code in range(low + 1, high) if not chr(code).isalnum()):
            advice = "; for letters only, write `[A-Za-z]`" if (chr(low) + chr(high)).isalpha() else ""
            return f"the range from {quoted(chr(low))} to {quoted(chr(high))} also has the signs {others}{advice}"
    return None


def _repeated(term: Characters, written: str, folds_case: bool) -> str | None:
    if (twice := _overlap(list(term.written))) is not None:
        has_separators = chr(twice) in "|,' " and written.count(chr(twice)) > 1
        advice = "; a set needs no quotes or separators" if has_separators else ""
        return f"{quoted(repr(chr(twice))[1:-1])} is in this set twice{advice}"
    lower = [(low | 32, high | 32) for low, high in term.written if high < 128 and (chr(low) + chr(high)).isalpha()]
    if folds_case and (twice := _overlap(lower)) is not None:
        return f"{quoted(chr(twice))} is in this set twice, as `caseInsensitive` adds the other case"
    return None


def _overlap(ranges: list[tuple[int, int]]) -> int | None:
    return next((low for (_, high), (low, _) in pairwise(sorted(ranges)) if low <= high), None)


def _caret(written: str) -> str | None:
    """Before other signs, it is more likely one of a list of operators."""
    if written.startswith("[^") and (written[2] in "\"'" or written[2:4] in ("\\r", "\\n") or written[3:4] == "-"):
        return f"`^` is a plain character in ANTLR's sets; for all other characters, write {quoted('~[' + written[2:])}"
    return None
