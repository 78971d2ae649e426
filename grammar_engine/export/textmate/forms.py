"""The alternatives of a scanner's rules, with their colours, ordered so that the first match is the right one."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from grammar_engine.editing.styles import Stylist
from grammar_engine.edits.answers import Style
from grammar_engine.export.textmate.oniguruma import Part, has_groups, not_empty, part_of, row
from grammar_engine.export.textmate.spans import forms_of
from grammar_engine.grammar.flat import END
from grammar_engine.grammar.lexer_model import HIDDEN_MORE, MORE, SKIP, LexerRule
from grammar_engine.grammar.patterns import PatternError
from grammar_engine.grammar.wording import quoted
from grammar_engine.lexer.dfa import Dfa
from grammar_engine.lexer.scanner import Scanner
from grammar_engine.lexer.source import StringSource
from grammar_engine.syntax.language import Language

_QUOTED = re.compile(r"\w{0,2}[\"'`]")
_ENCLOSED = ("comment", "string", "regexp")


@dataclass(frozen=True, slots=True)
class Form:
    """One alternative of one rule."""

    name: str
    part: Part
    style: Style | None
    rank: int
    dfa: Dfa

    @property
    def rule(self) -> LexerRule | None:
        return self.dfa.lexicon.lexer.rules[self.rank] if self.dfa.lexicon.lexer else None

    @property
    def result(self) -> str | None:
        return self.rule.results[0] if self.rule else None

    @property
    def is_fixed(self) -> bool:
        return not self.part.is_endless and not has_groups(self.part)

    @property
    def is_word(self) -> bool:
        return self.is_fixed and self.style == "keyword" and re.search(r"\w\Z", self.part.sample) is not None

    @property
    def source(self) -> str:
        return self.part.source + (r"(?!\w)" if self.is_word else "")

    def target(self, mode: int) -> int | None:
        """The mode that it enters from another, unless that is the initial one."""
        kind, target = self.rule.switches[-1] if self.rule and self.rule.switches else ("pop", 0)
        return target if kind == "push" or (kind == "begin" and mode == 0 and target) else None

    def leaves(self, mode: int) -> bool:
        switches = self.rule.switches if self.rule else ()
        return any(kind == "pop" or (kind == "begin" and target != mode) for kind, target in switches[-1:])

    def length_in(self, text: str) -> int:
        """Of its rule's match at the start of a text, or 0."""
        scanner = Scanner(self.dfa, StringSource(text))
        return int(scanner.end) if scanner.match(0, self.dfa.of_ranks([self.rank])) >= 0 else 0

    def covers(self, first: str, last: str) -> bool:
        """Whether it reads on after an opening mark, by itself or in a mode."""
        if self.part.is_blank or not (length := self.length_in(f"{first} {last}\n")):
            return False
        return length > len(first) or self.target(0) is not None


class Forms:
    """All forms of a language, and what could not be said with them."""

    def __init__(self, language: Language) -> None:
        self.warnings: list[str] = []
        self._grammar, self._dfa = language.grammar, language.dfa
        self._stylist = Stylist(language.grammar)
        self._literals = {rule.pattern.text for rule in self._dfa.rules if rule.pattern.is_literal}
        forms = [form for rank in range(len(self._dfa.rules)) for form in self._of_rule(rank)]
        self._all = sorted((form for form in forms if not self._depends_on_parser(form)), key=self._order)
        if not self._all:
            self.warnings.append("the grammar gives no token a pattern, so nothing is coloured")
        elif self._grammar.skips_nothing and not self._dfa.lexicon.lexer:
            self.warnings.append(
                "what rules describe character by character is not coloured as a whole; only tokens are"
            )

    def warn(self, name: str, trouble: str) -> None:
        self.warnings.append(f"{name} {trouble}")

    def in_mode(self, mode: int) -> list[Form]:
        return [form for form in self._all if form.rule is None or mode in form.rule.conditions]

    def is_clear_opener(self, form: Form, opener: Part) -> bool:
        """Where only the parser tells it from an operator or a name, a wrong beginning would colour many lines."""
        is_shared = opener.sample in self._literals or opener.sample.isalnum()
        return bool(opener.sample) and not (is_shared and self._dfa.is_contextual and form.style != "comment")

    def style_of_mode(self, opener: Form, others: list[Form], exits: list[Form]) -> Style | None:
        """If all from the opener to the exit is one comment or string."""
        if _QUOTED.match(opener.part.sample):
            return "string"
        if all(form.result in (SKIP, MORE, HIDDEN_MORE, opener.result) or form.style == "comment" for form in others):
            return "comment" if all(form.style == "comment" for form in exits) else "string"
        return None

    def _of_rule(self, rank: int) -> Iterator[Form]:
        rule, lexicon = self._dfa.rules[rank], self._dfa.lexicon
        name = f"the token {self._grammar.name(rule.terminal)}"
        if rule.terminal == END:
            name = f"the rule for {quoted(rule.pattern.text[:40])}"
        try:
            parts = forms_of(part_of(rule.pattern, lexicon.parts))
        except PatternError as problem:
            self.warn(name, f"is left out, as {problem}")
            return
        own = lexicon.lexer.rules[rank] if lexicon.lexer else None
        for part in parts if rule.changes_mode else filter(None, map(not_empty, parts)):
            if part.is_blank and not rule.changes_mode:
                continue
            style = self._stylist.style_of(rule.terminal, part.sample) if rule.terminal > END else None
            if rule.ignored or (own and own.results[0] in (SKIP, HIDDEN_MORE)):
                style = "comment"
            elif style == "string" and part.sample.isalnum():
                style = None  # As for a type that is called `STRING`.
            elif style in ("variable", "function") and not part.is_endless and len(part.sample) > 1:
                style = "keyword"  # As in `[iI][fF]`.
            if own and style in _ENCLOSED and (own.has_predicate or own.guess):
                self.warn(name, "depends on code, which TextMate cannot run; it is coloured wherever it matches")
            yield Form(name, row([Part("atom", "^"), part]) if rule.needs_line_start else part, style, rank, self._dfa)

    def _depends_on_parser(self, form: Form) -> bool:
        """Free text, which would take every line if it were looked for everywhere."""
        sample = form.part.sample
        start = sample if sample in self._literals and form.style not in _ENCLOSED else ""
        if not self._dfa.is_contextual or form.is_fixed or form.length_in(f"{start}a b, c") < len(start) + 3:
            return False
        self.warn(form.name, "is left out, as only the parser knows where it may stand")
        return True

    def _order(self, form: Form) -> tuple[int, int, int, str]:
        """Where the longest match wins, the form with more fixed characters is usually the longer."""
        is_enclosed = form.style in _ENCLOSED and (not form.is_fixed or len(form.part.sample) > 1)
        length = -len(form.part.sample)
        if is_enclosed and (not form.part.sample[:1].isalnum() or _QUOTED.match(form.part.sample)):
            return (0, 0, form.rank, "") if self._dfa.first_wins else (0, length, form.rank, "")
        if form.is_word:
            return 1, 0, length, ""
        if not form.is_fixed:
            return (2, 0, form.rank, "") if self._dfa.first_wins else (2, length, form.rank, "")
        is_literal = self._dfa.rules[form.rank].pattern.is_literal
        return 3, length, 0 if is_literal else form.rank + 1, form.style or ""
