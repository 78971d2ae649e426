"""Cuts a flex file into its parts, and its second section into rules. It ends each part where flex 2.6 does."""

import re

from grammar_engine.grammar.wording import quoted
from grammar_engine.readers.flex.definitions import DefinitionsReader
from grammar_engine.readers.flex.layout import (
    CLASS,
    NAME,
    REST_OF_LINE,
    STRING,
    UNCLOSED,
    SectionReader,
    Sections,
    WrittenRule,
)
from grammar_engine.readers.reading import Reading

_BLANK = re.compile(r"[ \t]*\r?\n|[ \t]+\Z")
_SPACE = re.compile(r"[ \t]*")
_BLOCK = re.compile(r"[ \t]*%\{(?P<code>[\s\S]*?)(?:%\}(?P<rest>[^\r\n]*)|\Z)")
_FIRST_BLOCK = re.compile(r"%\{(?P<code>[\s\S]*?)(?:^%\}(?P<rest>)|\Z)", re.MULTILINE)
_STRAY_END = re.compile(rf"%\}}{REST_OF_LINE}")
_INDENTED = re.compile(rf"[ \t]{REST_OF_LINE}")
_INDENTED_COMMENT = re.compile(r"[ \t]+(?=/\*)")
_COMMENT = re.compile(r"\s*/\*[\s\S]*?(?:\*/|\Z)")
_SAME_ACTION = re.compile(rf"[ \t]+\|{REST_OF_LINE}")
_CONDITIONS = re.compile(r"<(?!<EOF>>)(?P<names>[\w*,\s-]*)(?P<end>>)?")
_SEPARATOR = r"(?:[ \t]*\r?\n[ \t]*)*"
_GOOD_CONDITIONS = re.compile(rf"{_SEPARATOR}(?:\*|{NAME}(?:{_SEPARATOR},{_SEPARATOR}{NAME})*){_SEPARATOR}")
_SCOPE_START = re.compile(rf"\{{(?!{NAME}\}}|\d|[-+]\}})")
_PATTERN_PART = re.compile(rf"\\[^\r\n]|{STRING}|{CLASS}|{UNCLOSED}|\(\?[a-z]*x|\(\?#[^)]*\)|[\s\S]")
# Flex knows no `//` comments, and ends an unclosed quotation with its line.
_ACTION_PART = re.compile(
    r"""/\*[\s\S]*?(?:\*/|\Z)|(?P<quote>["'])(?:\\[\s\S]|(?!(?P=quote))[^\\\n])*+(?P<closed>(?P=quote))?|[{}\n]"""
)
_LOOKS_LIKE_RULE = re.compile(r"""[ \t]+(?:["\[<]\S*|\{\w+\}\S*|\w+)[ \t]+(?:\{|return\b|BEGIN\b)""")


def read_sections(reading: Reading, path: str) -> Sections:
    sections = Sections(path, reading.load(path))
    definitions = DefinitionsReader(reading, sections, 0)
    definitions.run()
    _RulesReader(reading, sections, definitions.offset).run()
    return sections


class _RulesReader(SectionReader):
    """Reads from after the first `%%`."""

    def run(self) -> None:
        self._prologue()
        scopes: list[tuple[frozenset[int], int, int]] = []
        """The conditions of each, where it starts, and where its brace is."""
        while self._finds_rule():
            start = self.offset
            if self.text.startswith("}", start):
                self._close(scopes.pop()[1] if scopes else None)
                continue
            conditions = self._conditions() | (scopes[-1][0] if scopes else frozenset())
            if self.offset > start and not self._finds_rule():
                self.complain(start, start + 1, "a pattern must follow these start conditions, with no space between")
            elif brace := self.take(_SCOPE_START):
                if self.text[brace.start() - 1] != ">":
                    self.note("operator", *brace.span())
                scopes.append((conditions, start, brace.start()))
                if brace.start() == start and self.sections.rules and not self.sections.rules[-1].action:
                    self.warn(
                        *brace.span(), "this is not the action of the rule before; start that on its pattern's line"
                    )
            else:
                self._rule(conditions)
        for _, _, at in scopes[-1:]:
            self.complain(at, at + 1, "this `{` opens a group of rules, which needs a line with `}`")
        self.note("directive", self.offset, min(self.offset + 2, len(self.text)))
        self.note("code", self.offset + 2, len(self.text))
        self.sections.epilogue = self.text[self.offset + 2 :]

    def _prologue(self) -> None:
        while True:
            if block := self.take(_FIRST_BLOCK):
                self._block(block)
                self.sections.prologue.append(block["code"])
            elif not self.take(_BLANK) and not self.take(_STRAY_END):
                if not (line := self.take(_INDENTED)):
                    return
                is_comment = line[0].lstrip().startswith(("/*", "* ", "*/"))
                self.note("comment" if is_comment else "code", *line.span())
                self.sections.prologue.append(line[0])
                if _LOOKS_LIKE_RULE.match(line[0]) and line[0].split()[0] not in ("else", "do", "enum", "struct"):
                    self.warn(
                        *line.span(), "flex takes an indented line before the first rule for C; start it at the margin"
                    )

    def _block(self, block: re.Match[str]) -> None:
        self.note_block(block)
        if block["rest"] is None:
            self.warn(
                block.start("code") - 2, block.start("code"), "this `%{` has no `%}`, so all that follows is code"
            )

    def _finds_rule(self) -> bool:
        """Passes over all that is neither a rule nor a brace around rules."""
        while self.offset < len(self.text):
            starts_line = self.text[self.offset - 1] == "\n"
            if self.take(_BLANK):
                continue
            if (starts_line or self.text[self.offset] in " \t") and (block := self.take(_BLOCK)):
                self._block(block)
            elif starts_line and self.text.startswith("%%", self.offset):
                return False
            elif self.take(_INDENTED_COMMENT) or (not starts_line and self.text[self.offset] in " \t"):
                self._between_rules()
            else:
                self.take(_SPACE)
                return True
        return False

    def _between_rules(self) -> None:
        start, follows_conditions = self.offset, self.text[self.offset - 1] == ">"
        self._action()
        comment = _COMMENT.match(self.text, start, self.offset)
        self.note("comment", start, comment.end() if comment else start)
        self.note("code", comment.end() if comment else start, self.offset)
        if follows_conditions and not comment:
            self.warn(
                start, start + 1, "after this space flex reads an action, not a pattern or a group; remove the space"
            )

    def _close(self, scope_start: int | None) -> None:
        self.offset += 1
        self.note("operator", self.offset - 1, self.offset)
        if scope_start is None:
            self.complain(self.offset - 1, self.offset, 'this `}` closes nothing; to match a brace, write `"}"`')
        else:
            self.note("block", scope_start, self.offset)

    def _conditions(self) -> frozenset[int]:
        known, start = self.sections.conditions, self.offset
        if not (found := self.take(_CONDITIONS)):
            return frozenset()
        if not found["end"] or not found["names"].strip():
            self.offset = start
            return frozenset()
        self.note("conditions", *found.span("names"))
        self.note("operator", start, found.end() + bool(_SCOPE_START.match(self.text, found.end())))
        if not _GOOD_CONDITIONS.fullmatch(found["names"]):
            self.complain(*found.span("names"), "write start conditions as `<A,B>` or `<*>`, with no spaces")
        numbers = set(known.values()) if "*" in found["names"] else set()
        for name in re.finditer(NAME, found["names"]):
            place = (start + 1 + name.start(), start + 1 + name.end())
            if name[0] not in known:
                advice = self.reading.did_you_mean(name[0], known) or "; declare it with `%x` or `%s`"
                self.warn(*place, f"{quoted(name[0])} is no start condition, so flex leaves it out{advice}")
            elif known[name[0]] in numbers:
                self.warn(*place, f"{quoted(name[0])} is in this list already")
            else:
                numbers.add(known[name[0]])
        return frozenset(numbers)

    def _rule(self, conditions: frozenset[int]) -> None:
        start, starts_line = self.offset, not self.text[self.text.rfind("\n", 0, self.offset) + 1 : self.offset].strip()
        if self.text.startswith(("/*", "//"), start):
            self.complain(start, start + 2, "among the rules, a comment is written `/* ... */` and must be indented")
            self._between_rules()
            return
        self._pattern()
        pattern = self.span(start, self.offset)
        self.note("pattern", start, self.offset)
        action = self._action()
        self.note("code", pattern.end, self.offset)
        if starts_line and _CONDITIONS.match(self.text, start):
            self.complain(
                start, start + 1, 'at the start of a rule, `<` opens start conditions; to match it, write `"<"`'
            )
        elif not self.text.startswith("#line", start):
            self.sections.rules.append(WrittenRule(conditions or None, pattern, action))

    def _pattern(self) -> None:
        """It ends at white space, except inside quotes, brackets and `(?x:...)`."""
        start, free_depth = self.offset, 0
        for part in _PATTERN_PART.finditer(self.text, start):
            if part[0] in (" ", "\t", "\r", "\n") and not free_depth and part.start() > start:
                break
            if part[0][0] == "(" and part[0][-1] != ")" and (free_depth or part[0][-1] == "x"):
                free_depth += 1
            free_depth -= part[0] == ")" and free_depth > 0
            self.offset = part.end()

    def _action(self) -> str:
        """It ends with the line in which its braces balance."""
        if self.take(_SAME_ACTION):
            return "|"
        if block := self.take(_BLOCK):
            if block["rest"] is None:
                self.complain(block.start("code") - 2, block.start("code"), "this `%{` has no `%}`")
            return block["code"]
        start, depth, self.offset = self.offset, 0, len(self.text)
        opener: re.Match[str] | None = None
        for part in _ACTION_PART.finditer(self.text, start):
            depth += (part[0] == "{") - (part[0] == "}")
            opener = part if (part[0] == "{" and depth == 1) or (depth <= 0 and part[0].startswith("/*")) else opener
            if depth <= 0 and part["quote"] and not part["closed"]:
                advice = "flex looks for its end even in a `//` comment, so write `/* ... */`"
                is_comment = "//" in self.text[start : part.start()]
                self.complain(
                    part.start(), part.start() + 1, f"this quote is not closed{'; ' + advice if is_comment else ''}"
                )
            if depth <= 0 and part[0] == "\n":
                self.offset = part.end()
                break
        else:
            self._unfinished(opener, depth)
        return self.text[start : self.offset].strip()

    def _unfinished(self, opener: re.Match[str] | None, depth: int) -> None:
        if opener and depth > 0:
            self.complain(*opener.span(), "this `{` has no `}`")
        elif opener and opener[0] != "{" and not opener[0].endswith("*/"):
            self.complain(opener.start(), opener.start() + 2, "this `/*` has no `*/`")
        else:
            self.warn(self.offset, self.offset, "flex needs a line break after the last rule")
