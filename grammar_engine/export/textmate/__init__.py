"""A TextMate grammar, which colours a language's tokens in editors and on sites that run no server."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby

from grammar_engine.editing.delimiters import delimiters_of
from grammar_engine.export.textmate.forms import Form, Forms
from grammar_engine.export.textmate.oniguruma import NEVER, escaped, numbered
from grammar_engine.export.textmate.spans import Rule, opener_of, span_rule
from grammar_engine.grammar.patterns import PatternError
from grammar_engine.grammar.wording import quoted
from grammar_engine.syntax.language import Language

_SCOPES = {
    "comment": "comment",
    "string": "string.quoted",
    "regexp": "string.regexp",
    "number": "constant.numeric",
    "keyword": "keyword.control",
    "operator": "keyword.operator",
}


@dataclass(frozen=True, slots=True)
class TextMate:
    """The content of a `.tmLanguage.json`, and a sentence for each thing that it could not express."""

    grammar: Rule
    warnings: list[str]


def textmate_grammar(language: Language, name: str, extensions: Sequence[str] = ()) -> TextMate:
    """Its scope is `source.` and the name. The extensions have no dot."""
    suffix = re.sub(r"[^\w-]+", "-", name.lower()).strip("-") or "language"
    writer = _Writer(language, suffix)
    grammar: Rule = {"name": name, "scopeName": f"source.{suffix}", "fileTypes": list(extensions)}
    grammar |= {"patterns": [{"include": "#mode-0"}], "repository": writer.repository()}
    return TextMate(grammar, list(dict.fromkeys(writer.forms.warnings)))


class _Writer:
    """Each start condition or mode that the text can get into becomes an entry of the repository."""

    def __init__(self, language: Language, suffix: str) -> None:
        self.forms = Forms(language)
        self._language = language
        self._suffix = suffix
        self._entries: dict[str, Rule] = {}
        self._modes = [0]

    def repository(self) -> dict[str, Rule]:
        for mode in self._modes:
            forms = [form for form in self.forms.in_mode(mode) if mode == 0 or not form.leaves(mode)]
            guesses = list(self._guesses(forms)) if mode == 0 else []
            self._entries[f"mode-{mode}"] = {"patterns": guesses + list(self._rules(forms, mode))}
        return dict(sorted(self._entries.items()))

    def _rules(self, forms: list[Form], mode: int) -> Iterator[Rule]:
        for (is_plain, style), run in groupby(
            forms, lambda form: (form.is_fixed and form.target(mode) is None, form.style)
        ):
            if is_plain:
                yield self._named({"match": "|".join(dict.fromkeys(form.source for form in run))}, style)
                continue
            for form in run:
                try:
                    target = form.target(mode)
                    yield self._token(form) if target is None else self._mode(form, target)
                except PatternError as problem:
                    self.forms.warn(form.name, f"is left out, as {problem}")

    def _token(self, form: Form) -> Rule:
        opener = opener_of(form.part)
        if opener is not None and self.forms.is_clear_opener(form, opener):
            rule = self._named(span_rule(form.part, opener), form.style)
            if not form.part.recurs:
                return rule
            key = f"nested-{len(self._entries)}"
            rule["patterns"].insert(0, {"include": f"#{key}"})
            self._entries[key] = rule
            return {"include": f"#{key}"}
        if form.style in ("comment", "string", "regexp") and (opener is not None or form.part.recurs):
            self.forms.warn(form.name, "is coloured only where it stays on one line, and does not nest")
        return self._named({"match": numbered(form.source)[0]}, form.style)

    def _mode(self, opener: Form, mode: int) -> Rule:
        inside = self.forms.in_mode(mode)
        exits = [form for form in inside if form.leaves(mode)]
        if not exits:
            self.forms.warn(
                opener.name, "starts a mode that no rule plainly ends; the text after it is coloured as usual"
            )
            return self._token(opener)
        others = [form for form in inside if not form.leaves(mode)]
        if any(form.rule and form.rule.entry is not None for form in exits):
            self.forms.warn(opener.name, "starts a mode whose end is decided by code; the first end is taken")
        ends = []
        for form in exits:
            longer = [each.source for each in others if len(each.part.sample) > len(form.part.sample)]
            ends.append(f"(?!{'|'.join(longer)}){form.source}" if longer else form.source)
        rule: Rule = {"begin": numbered(opener.source)[0], "end": numbered("|".join(ends))[0]}
        style = self.forms.style_of_mode(opener, others, exits)
        if style is None:
            self._modes += [] if mode in self._modes else [mode]
            rule["beginCaptures"] = {"0": self._named({}, opener.style)}
            rule["endCaptures"] = {"0": self._named({}, exits[0].style)}
            return rule | {"patterns": [{"include": f"#mode-{mode}"}]}
        key = f"{style}-{mode}"
        if key not in self._entries:
            self._entries[key] = {}
            plain = [replace(form, style=None) for form in others]
            self._entries[key] = {"patterns": list(self._rules(plain, mode)) or [{"match": NEVER}]}
        return self._named(rule | {"patterns": [{"include": f"#{key}"}]}, style)

    def _guesses(self, forms: list[Form]) -> Iterator[Rule]:
        """For comments and strings that no pattern describes: an action reads them, or they are made of tokens."""
        marks = delimiters_of(self._language)
        pairs = [(marks.line_comment, "\n", "comment")] if marks.line_comment else []
        pairs += [(*marks.block_comment, "comment")] if marks.block_comment else []
        for first, last, style in pairs + [(quote, quote, "string") for quote in marks.quotes]:
            if not any(form.covers(first, last) for form in forms):
                self.forms.warnings.append(
                    f"no pattern gives the whole of a {style} that starts with {quoted(first)}, so its end is a guess"
                )
                escapes = [{"match": r"\\."}] if style == "string" else []
                yield self._named({"begin": escaped(first), "end": escaped(last), "patterns": escapes}, style)

    def _named(self, rule: Rule, style: str | None) -> Rule:
        return {"name": f"{_SCOPES[style]}.{self._suffix}", **rule} if style in _SCOPES else rule
