"""How a file spells operators, the empty string and new names."""

from collections.abc import Iterator
from dataclasses import astuple, replace
from itertools import count, pairwise

from grammar_engine.grammar.diagnostics import Span
from grammar_engine.grammar.dialect import RuleSpelling
from grammar_engine.readers.dialects import dialect_of
from grammar_engine.transform.written import WrittenGrammar
from grammar_engine.values import value

_MAX_PRIMES = 3


@value
class Style(RuleSpelling):
    adds_spaces: bool = False
    """Whether the whole file changes from `aSb` to `a S b`."""

    def names(self, base: str, is_list: bool) -> Iterator[str]:
        """The best first."""
        stem, closer = (base[:-1], base[-1]) if base[-1] in ">⟩" else (base, "")
        if self.has_primes:
            yield from (stem + "'" * primes + closer for primes in range(1, _MAX_PRIMES + 1 - stem.count("'")))
            stem = stem.rstrip("'′’")
            stem, closer = (stem[:-1], stem[-1]) if stem[-1] in ">⟩" else (stem, closer)
            yield from (f"{stem}_{number}{closer}" for number in count(1))
        word = "tail" if is_list else "rest"
        if " " in stem:
            stem += f" {word}"
        elif self.word_joint != "_":
            stem += self.word_joint + word
        elif "," in self.gap or (stem[0].islower() and not stem.islower() and "_" not in stem):
            stem += word.title() if "_" not in stem else f"_{word}"
        else:
            stem += f"_{word}"
        yield stem + closer
        yield from (f"{stem}{number}{closer}" for number in count(2))

    def group(self, options: list[str], operator: str, is_one_word: bool) -> str:
        """The operator is `?`, `*` or none."""
        inside = f" {self.bar} ".join(options)
        if self.has_prefixes:
            return f"[{inside}]" if operator == "?" else operator + (inside if is_one_word else f"({inside})")
        if self.has_brackets:
            return {"?": "[ {} ]", "*": "{{ {} }}", "": "( {} )"}[operator].format(inside)
        return (inside if is_one_word else f"({inside})") + operator

    def with_bars(self, options: list[tuple[str, str]]) -> list[str]:
        """A line for each alternative, which comes with the comments after it."""
        if self.bar_ends_line:
            return [*(f"{option} {self.bar}{note}" for option, note in options[:-1]), "".join(options[-1])]
        return ["".join(options[0]), *(f"{self.bar} {option}".rstrip() + note for option, note in options[1:])]


def styles_of(written: WrittenGrammar) -> list[Style]:
    """Those to try, in order."""
    directives, operators = (
        [written.at(mark.span) for mark in written.marks if mark.kind == kind] for kind in ("directive", "operator")
    )
    style = Style(*astuple(dialect_of(written.grammar.path).rule_spelling(written.text, directives, operators)))
    return [replace(style, gap=""), replace(style, adds_spaces=True)] if run_together(written) else [style]


def run_together(written: WrittenGrammar) -> list[Span]:
    """Where BNF such as `aSb` has no space between two words. One space anywhere would change how they are read."""
    rules = written.grammar.rules.values() if dialect_of(written.grammar.path).may_run_words_together else ()
    pairs = (pair for rule in rules for each in rule.alternatives for pair in pairwise(each.body.items))
    return [
        Span(left.span.path, left.span.end, left.span.end)
        for left, right in pairs
        if left.span.end == right.span.start
        and written.at(left.span)[0].isalnum()
        and written.at(right.span)[0].isalnum()
    ]
