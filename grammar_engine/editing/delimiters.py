"""A language's comment marks, brackets and quotes. Its patterns suggest them, and its scanner confirms each one."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product

from grammar_engine.editing.styles import Stylist
from grammar_engine.grammar.flat import END
from grammar_engine.lexer import program
from grammar_engine.lexer.dfa import COMMENT, EVERY_TERMINAL
from grammar_engine.lexer.modes import Modes
from grammar_engine.lexer.reader import Reader, TokenSets
from grammar_engine.lexer.scanner import Scanner
from grammar_engine.lexer.source import StringSource
from grammar_engine.syntax.closers import BRACKETS
from grammar_engine.syntax.language import Language

Pair = tuple[str, str]

# These are tried first, so that they win where a language has several.
_USUAL_LINES = ("//", "--", "#", ";", "%", "!", "'")
_USUAL_BLOCKS = (("/*", "*/"), ("{", "}"), ("(*", "*)"), ("<!--", "-->"), ("{-", "-}"), ("#|", "|#"))
_QUOTES = "\"'`"
_LONGEST_MARK = 12
_MAX_STEPS = 2000
_MAX_PAIRS = 400


@dataclass(frozen=True, slots=True)
class Delimiters:
    """What an editor needs to toggle comments, and to match and close pairs."""

    line_comment: str | None
    block_comment: Pair | None
    brackets: tuple[Pair, ...]
    quotes: tuple[str, ...]
    """Each one both starts and ends a string."""


def delimiters_of(language: Language) -> Delimiters:
    prober = _Prober(language)
    marks = sorted(set(prober.marks()), key=lambda mark: (len(mark), mark))
    halves = [(mark[:cut], mark[cut:]) for mark in marks for cut in range(1, len(mark))]
    halves.sort(key=lambda pair: abs(len(pair[0]) - len(pair[1])))
    pairs = [*_USUAL_BLOCKS, *halves, *product(marks, marks)][:_MAX_PAIRS]
    literals = {language.grammar.literal(symbol) for symbol in range(language.grammar.terminal_count)}
    return Delimiters(
        next(filter(prober.starts_line_comment, [*_USUAL_LINES, *marks]), None),
        next(filter(prober.encloses_comment, pairs), None),
        tuple(
            (first, last)
            for last, first in BRACKETS.items()
            if all(prober.is_sign(each, literals) for each in (first, last))
        ),
        tuple(quote for quote in _QUOTES if prober.encloses_string(quote) or quote in literals & {'"'}),
    )


class _Prober:
    """Asks the scanner what it makes of small texts."""

    def __init__(self, language: Language) -> None:
        self._dfa = language.dfa
        self._comment_tokens = Stylist(language.grammar).terminals_of("comment")
        self._sets = TokenSets(language.dfa, [])

    def starts_line_comment(self, mark: str) -> bool:
        """Not on the first line, where `#!` may be special."""
        return self._comments_in(f"\n{mark} a (b\nz\n") == "".join(f"{mark}a(b".split())

    def encloses_comment(self, pair: Pair) -> bool:
        return self._comments_in(f"\n{pair[0]} a\nb {pair[1]} z\n") == "".join(f"{pair[0]}ab{pair[1]}".split())

    def encloses_string(self, quote: str) -> bool:
        texts = (f"{quote}a b{quote}", f"{quote}a{quote}")
        return any(self._tokens(f"{text} z")[:1] == [(False, 0, len(text))] for text in texts)

    def is_sign(self, sign: str, literals: set[str | None]) -> bool:
        return sign in literals or self._tokens(f"{sign} z")[:1] == [(False, 0, 1)]

    def marks(self) -> Iterator[str]:
        """The fixed characters of each rule that may have to do with comments: `/**/` for C's."""
        for rank, rule in enumerate(self._dfa.rules):
            if self._dfa.roles[rank] == COMMENT or not rule.is_ordinary or rule.terminal in self._comment_tokens:
                yield from filter(None, map(str.strip, self._spellings(self._dfa.program.entries[rank].start)))

    def _spellings(self, start: int) -> Iterator[str]:
        instructions, classes = self._dfa.program.instructions, self._dfa.program.ascii_classes()
        paths: list[tuple[int, str, tuple[int, ...]]] = [(start, "", ())]
        seen = set(paths)
        for place, text, returns in paths:
            step = instructions[place]
            onward = [(int(step.next), text, returns)]
            if step.operation == program.MATCH:
                yield text
                continue
            if step.operation == program.CHARACTER:
                members = [chr(code) for code in range(32, 127) if classes[code][step.argument]]
                if 0 < len(members) <= 2:
                    onward = [(int(step.next), text + member, returns) for member in members]
            elif step.operation in (program.SPLIT, program.LAZY_SPLIT, program.END_LOOP):
                onward.append((int(step.other), text, returns))
            elif step.operation == program.CALL:
                onward = [(int(step.other), text, (*returns, int(step.next)))]
            elif step.operation == program.RETURN:
                onward = [(returns[-1], text, returns[:-1])] if returns else []
            for path in onward:
                if path not in seen and path[0] >= 0 and len(path[1]) <= _LONGEST_MARK and len(seen) < _MAX_STEPS:
                    seen.add(path)
                    paths.append(path)

    def _comments_in(self, text: str) -> str:
        """Without white space."""
        tokens = self._tokens(text, sum(1 << each for each in self._comment_tokens))
        return "".join("".join(text[start:end].split()) for is_comment, start, end in tokens if is_comment)

    def _tokens(self, text: str, preferred: int = EVERY_TERMINAL) -> list[tuple[bool, int, int]]:
        """For each token or comment: whether it is a comment, its start and its end."""
        scanner = Scanner(self._dfa, StringSource(text))
        reader = Reader(self._sets, Modes(self._dfa.lexicon.layout), scanner)
        found: list[tuple[bool, int, int]] = []
        position = mode = 0
        for _ in range(2 * len(text)):
            reader.read(position, self._sets.number_of(preferred), mode)
            found += [(True, *each) for each in zip(scanner.comments[1::3], scanner.comments[2::3], strict=True)]
            if scanner.terminal == END:
                break
            if scanner.terminal > END:
                found.append((scanner.terminal in self._comment_tokens, int(scanner.start), int(scanner.end)))
            position, mode = int(scanner.end), int(reader.mode_if_taken)
        return found
