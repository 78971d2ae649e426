"""The answer of `diff`, for people and for programs."""

import json
import sys
from dataclasses import asdict, dataclass

from grammar_engine.comparison.causes import Cause
from grammar_engine.comparison.search import MAX_SHOWN, Comparison, Difference
from grammar_engine.comparison.verdicts import KINDS
from grammar_engine.grammar.diagnostics import Diagnostic, Span, warning
from grammar_engine.grammar.wording import counted, printable, quoted
from parsewright.cli.output.formats import as_github
from parsewright.cli.output.places import Places

_HEADLINES = {
    "only_old": "Only the old grammar accepts",
    "only_new": "Only the new grammar accepts",
    "regrouped": "Both accept, but group differently",
}
_LONGEST_SOURCE = 70
_EMPTY_MARKS = ("", ":", "|")
"""An empty alternative may have the span of the sign before it."""


@dataclass(frozen=True, slots=True)
class Printer:
    comparison: Comparison
    places: dict[str, Places]
    """Of the `old` grammar and the `new` one."""
    old_prefix: str
    """What stands before the old grammar's paths: the commit, if there is one."""
    new_path: str
    notes: list[str]

    def print_as(self, form: str) -> None:
        differences = self.comparison.differences
        if form == "json":
            print(json.dumps(self._as_data(), indent=2))
            return
        if form == "github":
            sys.stdout.write(as_github([self._as_diagnostic(each) for each in differences], self.places["new"]))
        else:
            print("".join("\n".join(self._lines(each)) + "\n\n" for each in differences), end="")
        print(self._summary())
        for note in self._notes():
            print(f"note: {printable(note)}", file=sys.stderr)

    def _lines(self, difference: Difference) -> list[str]:
        lines = [f"{_HEADLINES[difference.kind]}:"]
        if difference.groupings:
            for label, text in zip(("old", "new"), difference.groupings, strict=True):
                lines += _indented(text, f"    {label}: ")
        else:
            lines += _indented(difference.text, "    ")
        return lines + [printable(f"  {self._described(cause)}") for cause in difference.causes]

    def _described(self, cause: Cause) -> str:
        places, span = self.places[cause.grammar], cause.span
        place, text = places.of(span), places.text(span.path)
        source = " ".join(text.slice(min(span.start, text.length), min(span.end, text.length)).split())
        what = quoted(cause.name)
        if source != cause.name and span.end:
            alternative = "the empty alternative" if source in _EMPTY_MARKS else quoted(source, _LONGEST_SOURCE)
            what = f"{alternative} in {what}"
        prefix = self.old_prefix if cause.grammar == "old" else ""
        return f"{prefix}{place.path}:{place.line}:{place.column}: {cause.grammar}: {what}"

    def _as_diagnostic(self, difference: Difference) -> Diagnostic:
        """A pull request shows the new files, so the comment goes on one of those."""
        spans = (cause.span for cause in difference.causes if cause.grammar == "new")
        code = difference.kind.replace("_", "-")
        return warning(next(spans, Span(self.new_path, 0, 0)), code, "\n".join(self._lines(difference)))

    def _as_data(self) -> dict[str, object]:
        found = self.comparison
        return {
            **{kind: [self._entry(each) for each in found.differences if each.kind == kind] for kind in KINDS},
            "same": found.proof is not None and not found.differences,
            "searched": {"texts": found.texts, "longest": found.longest, "complete_to": max(0, found.complete_length)},
            "summary": self._summary(),
            "notes": self._notes(),
        }

    def _entry(self, difference: Difference) -> dict[str, object]:
        rules = [
            {"grammar": each.grammar, "rule": each.name, **asdict(self.places[each.grammar].of(each.span))}
            for each in difference.causes
        ]
        groupings = dict(zip(("old", "new"), difference.groupings or (), strict=False))
        return {"text": difference.text, **groupings, "rules": rules}

    def _summary(self) -> str:
        found = self.comparison
        tried = f"{found.texts:,} text{'' if found.texts == 1 else 's'}"
        if found.proof == "names":
            return "The grammars are the same, apart from names, layout, unused rules and embedded code."
        if found.differences:
            more = f" Only the {MAX_SHOWN} shortest of each kind are shown." if found.has_more else ""
            return f"{counted(len(found.differences), 'difference')} in {tried} tried.{more}"
        if found.proof:
            return f"The grammars accept the same texts. No regrouping was found in {tried}."
        every = (
            f", among them every sentence of up to {counted(found.complete_length, 'token')}"
            if found.complete_length > 0
            else ""
        )
        reach = f"{tried} of up to {counted(found.longest, 'token')}{every}"
        return f"No difference was found in {reach}. That is no proof; --effort searches longer."

    def _notes(self) -> list[str]:
        text = self.comparison.only_for_lalr
        advice = 'set `parser = "lalr"` to count such texts'
        lalr = (
            []
            if text is None
            else [f"they differ on {quoted(text)} under Lark's LALR parser, but not under Earley; {advice}"]
        )
        return self.notes + lalr


def _indented(text: str, lead: str) -> list[str]:
    """A text whose ends would not show is quoted, as in JSON."""
    if not text or text.removesuffix("\n") != text.strip():
        return [lead + printable(json.dumps(text, ensure_ascii=False))]
    lines = text.removesuffix("\n").split("\n")
    return [(lead if index == 0 else " " * len(lead)) + printable(line) for index, line in enumerate(lines)]
