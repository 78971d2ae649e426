"""The titles, sentences and remarks that stand around the rules in a file of BNF or EBNF."""

import re
from collections import Counter

from grammar_engine.grammar.diagnostics import Diagnostic, Span
from grammar_engine.grammar.wording import counted
from grammar_engine.readers.ebnf.style import INSTRUCTION, NAME
from grammar_engine.readers.foreign.signs import blanked
from grammar_engine.readers.reading import Reading

_LINE = re.compile(r"^.*$", re.MULTILINE)
_SIGN = r"(?P<sign>:: ?=|: : ?=|[∷≔⩴]|:=|[-−—]+(?:>|&gt;)|[→⟶⇒⟹↦➔]|=(?!=)|:)"
_HEAD = re.compile(
    rf"[ \t]*+(?:[(\[]?\w{{0,5}}\d\w?[.:)\]]*+|[-*+>•])?[ \t]*+"
    rf"(?P<name>[<⟨][^<>⟨⟩\n]{{1,99}}[>⟩]['′]*|@?[^\W\d][\w'′’-]*+(?:[ \t]\w[\w-]*+){{0,5}}\??)\s{{0,200}}+{_SIGN}"
)
_SECTION = r"\d{1,4}(?:\.\d{1,4}){0,3}"
_LIST_MARK = re.compile(
    rf"^[ \t]*+(?P<mark>\(?{_SECTION}[a-z]?[.:)]+|(?:{_SECTION}|[-*+•])(?=[ \t]))"
    rf"(?=[ \t]*+(?:<[^<>\n]{{1,99}}>|{NAME})[ \t]*+(?:::=|:=|=|->|→))",
    re.MULTILINE,
)
_STRING = r"""(?<!\w)(?:"[^"\n]{0,200}"|'[^'\n]{0,200}')"""
_MARK = re.compile(rf"{_STRING}|<[^<>\n]{{1,99}}>|\||\w[\w-]*")
_BLOCK = r"/\*[\s\S]*?(?:\*/|\Z)|\(\*[\s\S]*?(?:\*\)|\Z)"
_COMMENTS = re.compile(rf"{_STRING}|(?P<comment>{_BLOCK}|{INSTRUCTION}|(?:^[ \t]*+(?:#(?!x)|--\s)|//).*)", re.MULTILINE)
_LEADING_COMMENTS = re.compile(rf"^[ \t]*+(?P<comment>(?:#|//).*|(?=/\*|\(\*[\s*])(?:{_BLOCK}))", re.MULTILINE)
_DECORATION = re.compile(r"\s*+(?:([-=*~_#+])\1{3,}+\s*+$|```|--+/?[\w#])")
_REMARK = re.compile(r"\s*+(?:;+|%+|--+)(?=.*[^\W\d]{2})|\s*+;;")
_CONTINUES = re.compile(r"""\s*+(?:[|<⟨"'(\[{:=→]|->|@terminals|@pass)""")
_SENTENCE = re.compile(r"[A-Z][a-z]*+(?:,? [a-z]++){3}")
_LEAVES_OPEN = ("|", "=", ">", ":", "→", ",", "(", "[", "{")


def without_prose(reading: Reading, has_bare_signs: bool) -> str:
    """The text with spaces for its prose, which counts as comments. Bare signs such as `/*` can be terminals."""
    text, comments = reading.text, _LEADING_COMMENTS if has_bare_signs else _COMMENTS
    masked = comments.sub(lambda found: blanked(found[0]) if found["comment"] else found[0], text)
    prose, remarks = _Survey(masked).run()
    if has_bare_signs:
        blocks = (found for found in comments.finditer(text) if found["comment"].endswith(("*/", "*)")))
        remarks += [found.span("comment") for found in blocks if found["comment"][1] == "*"]
    if prose:
        others = f", with {counted(len(prose) - 1, 'more line')}" if len(prose) > 1 else ""
        message = f"this line is taken as prose and skipped{others}; to make that plain, start a comment with `//`"
        reading.report(Diagnostic(Span(reading.path, *prose[0]), "information", "guess", message))
    return commented_out(reading, text, [*prose, *remarks])


def without_list_marks(reading: Reading, text: str) -> str:
    """The text with spaces for the numbers and bullets before its rules."""
    masked = _COMMENTS.sub(lambda found: blanked(found[0]) if found["comment"] else found[0], text)
    return commented_out(reading, text, [found.span("mark") for found in _LIST_MARK.finditer(masked)])


def commented_out(reading: Reading, text: str, stretches: list[tuple[int, int]]) -> str:
    parts, offset = [], 0
    for start, end in sorted(stretches):
        if end > (start := max(start, offset)):
            reading.comments.append(Span(reading.path, start, end))
            parts += [text[offset:start], blanked(text[start:end])]
            offset = end
    return "".join(parts) + text[offset:]


class _Survey:
    """Sorts the lines of a text whose comments are blanked."""

    def __init__(self, text: str) -> None:
        self.text = text
        self.lines = list(_LINE.finditer(text))
        heads = {line.start(): head for line in self.lines if (head := _HEAD.match(text, line.start()))}
        signs = Counter(head["sign"] for head in heads.values())
        # A colon is also what a heading or a note has.
        usual = max(signs, key=lambda sign: (sign == "::=", signs[sign] * (1 if sign == ":" else 3)), default="")
        sure = {start: head for start, head in heads.items() if head["sign"] == usual}
        self.names = {word for head in sure.values() for word in (head["name"], *head["name"].split())}
        used = {word for line in self.lines if line.start() in sure for word in _MARK.findall(line[0])}
        self.heads = {
            start
            for start, head in heads.items()
            if start in sure or head["sign"] not in ":=" or head["name"] in used or head["name"][0] in "<⟨"
        }
        self.doubtful = {start for start, head in heads.items() if start not in self.heads}
        self.marks_symbols = any(re.search(rf"<\w|{_STRING}", line[0]) for line in self.lines if line.start() in sure)

    def run(self) -> tuple[list[tuple[int, int]], list[tuple[int, int]]]:
        """The lines of prose, and those that a sign marks as remarks."""
        prose: list[tuple[int, int]] = []
        remarks: list[tuple[int, int]] = []
        margin, is_apart, is_open, is_in_prose = None, True, False, False
        for line in self.lines if self.heads else ():
            content = line[0].strip()
            indent = len(line[0]) - len(line[0].lstrip())
            place = line.start() + indent, line.start() + indent + len(content)
            is_outside = margin is None or indent <= margin
            if not content:
                is_apart = True
            elif line.start() in self.heads:
                margin, is_apart, is_open, is_in_prose = indent, False, _is_open(content), False
            elif _REMARK.match(content) and (is_outside or is_apart or self._is_wordy(content, 2)):
                (remarks if self.marks_symbols or self._is_wordy(content, 2) else []).append(place)
            elif (is_in_prose and (not is_apart or not is_outside)) or (
                is_outside and not is_open and self._is_prose(line, is_apart, is_in_prose)
            ):
                prose.append(place)
                is_apart, is_in_prose = False, True
            else:
                is_apart, is_open, is_in_prose = False, _is_open(content), False
        return prose, remarks

    def _is_prose(self, line: re.Match[str], is_apart: bool, follows_prose: bool) -> bool:
        content = line[0].strip()
        if _DECORATION.match(content):
            return True
        if _CONTINUES.match(content) and not (follows_prose and self._is_wordy(content, 3)):
            return False
        if line.start() in self.doubtful:
            is_heading = content.endswith(":") or self._is_wordy(content, 3)
            return is_heading and content[0].isupper() and content[1:2].islower()
        if not is_apart:
            return self.marks_symbols and bool(_SENTENCE.match(content)) and self._is_wordy(content, 4)
        return self._is_wordy(content, 1 if content[0].isupper() else 2)

    def _is_wordy(self, content: str, least: int) -> bool:
        """Whether words that are no rules outweigh what looks like grammar."""
        marks = _MARK.findall(content)
        words = sum(mark[0].isalpha() and len(mark) > 1 and mark not in self.names for mark in marks)
        symbols = sum(mark in self.names or not mark[0].isalnum() for mark in marks)
        return words >= least and words > 2 * symbols


def _is_open(content: str) -> bool:
    """Whether the rule goes on. A line may also end in a terminal such as `=`, which has a sign before it."""
    return content.endswith(_LEAVES_OPEN) and not re.search(r"[\w'’]>$|::=\s*+\S{1,3}$|\|\s*+[^|\s]{1,3}$", content)
