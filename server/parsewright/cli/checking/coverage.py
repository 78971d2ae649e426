"""What `test --coverage` counts, prints and writes."""

import contextlib
import os

from grammar_engine.cases.alternatives import Alternatives, WrittenAlternative
from grammar_engine.cases.coverage import Coverage
from grammar_engine.config.project import GrammarChoice
from grammar_engine.grammar.diagnostics import GrammarError, Span, warning
from grammar_engine.grammar.wording import counted, printable, quoted
from parsewright.cli.checking.files import failure_of
from parsewright.cli.inputs import Inputs
from parsewright.cli.output.writing import write_whole


class CoverageRun:
    """It is about the languages that the cases are in."""

    def __init__(self, inputs: Inputs) -> None:
        self._inputs = inputs
        self._coverage = Coverage()
        self._alternatives: dict[GrammarChoice, Alternatives] = {}
        self._languages: dict[GrammarChoice, None] = {}
        self._sources = 0

    @property
    def has_languages(self) -> bool:
        return bool(self._languages)

    def add_language(self, whole: GrammarChoice, from_rule: GrammarChoice) -> None:
        """The second stands in where a grammar has a parser from a case's rule, but none from its start."""
        for choice in (whole, from_rule):
            with contextlib.suppress(GrammarError):
                if choice not in self._languages:
                    self._coverage.add_language(self._alternatives_of(choice), os.path.isfile)
                    self._languages[choice] = None
                return

    def add_text(self, choice: GrammarChoice, text: str) -> bool:
        return self._coverage.add_text(self._alternatives_of(choice), text)

    def add_sources(self, paths: dict[str, bool]) -> None:
        """Each comes with whether it was named. Of the rest, only those that are known to be in a language count."""
        inputs, tested = self._inputs, {choice.path for choice in self._languages}
        for path, is_named in paths.items():
            choice = inputs.project.language_of(path)
            if is_named and len(self._languages) == 1 and (choice is None or inputs.named_grammar(path)):
                choice = next(iter(self._languages))
            reason = "it is not in a language of these cases" if is_named and tested else None
            try:
                if choice and choice.path in tested:
                    text = inputs.project.files.read(path).text
                    inputs.places.add({path: text})
                    reason = None if self.add_text(choice, text) else "it has a syntax error"
                    self._sources += reason is None
            except (OSError, GrammarError, ValueError) as problem:
                inputs.report([failure_of(path, problem, inputs)])
                continue
            if reason:
                inputs.report([warning(Span(path, 0, 0), "not-checked", f"coverage leaves out this file: {reason}")])

    def finish(self, output: str) -> None:
        """Raises OSError."""
        coverage, places = self._coverage, self._inputs.places
        live, dead = coverage.live, coverage.dead
        unused = [each for each in live if not coverage.uses[each.span]]
        lines = [self._line(each, "is not used") for each in unused]
        lines += [self._line(each, f"is dead: it {reason}") for each, reason in dead]
        used = len(live) - len(unused)
        summary = f"Coverage: {used} of {counted(len(live), 'alternative')} ({used * 100 // max(1, len(live))}%)"
        summary += f", with {counted(self._sources, 'source file')}" if self._sources else ""
        summary += f"; {len(dead)} more no text can use" if dead else ""
        write_whole(output, coverage.as_lcov(self._name_in_lcov, lambda span: places.of(span).line).encode())
        print("\n".join(map(printable, [*lines, f"{summary}. Wrote {output}."])), end="\n\n")

    def _name_in_lcov(self, path: str) -> str:
        return path.removeprefix(os.path.join(os.getcwd(), ""))

    def _line(self, alternative: WrittenAlternative, verdict: str) -> str:
        place = self._inputs.places.of(alternative.span)
        subject = quoted(f"{alternative.rule}: {alternative.text or 'ε'}", 70)
        return f"{place.path}:{place.line}:{place.column}: {subject} {verdict}"

    def _alternatives_of(self, choice: GrammarChoice) -> Alternatives:
        if choice not in self._alternatives:
            self._alternatives[choice] = Alternatives(self._inputs.analysis(choice))
        return self._alternatives[choice]
