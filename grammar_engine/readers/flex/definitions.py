"""The first section of a flex file: named patterns, options, start conditions and code."""

import re

from grammar_engine.grammar.wording import quoted
from grammar_engine.readers.flex.layout import NAME, REST_OF_LINE, SectionReader
from grammar_engine.readers.flex.options import check_options, read_options

_BLANK = re.compile(rf"[ \t]*\r?\n|(?i:#[ \t]*line)[ \t]{REST_OF_LINE}")
_END = re.compile(f"%%{REST_OF_LINE}")
_BLOCK = re.compile(r"%\{(?P<code>[\s\S]*?)(?:^%\}(?P<rest>[^\r\n]*)|\Z)", re.MULTILINE)
_MISPLACED_END = re.compile(r"%\}[ \t]*\r?$", re.MULTILINE)
_TOP = re.compile(r"(?i)%top[ \t]*(?=\{[ \t]*\r?\n)")
_BRACE = re.compile(r"[{}]")
_COMMENT = re.compile(rf"(?P<comment>/\*[\s\S]*?(?:\*/|\Z))(?P<rest>{REST_OF_LINE})")
_INDENTED = re.compile(rf"[ \t]+(?P<comment>/\*(?:[^\n]|\n(?=[ \t\r\n])){{0,5000}}?\*/)?(?P<rest>{REST_OF_LINE})")
_DIRECTIVE = re.compile(rf"(?i)%(?P<name>option|[a-z][\w-]*|)(?P<rest>{REST_OF_LINE})")
_TABLE_SIZE = re.compile(r"(?i)%(?:[aceknopr](?:\d*[ \t]*|[ \t].*)|pointer.*|array.*)")
_DEFINITION = re.compile(rf"(?P<name>{NAME})[ \t]*(?P<pattern>{REST_OF_LINE})")
_LINE = re.compile(r"[^\n]+")
_WORD = re.compile(rf"(?P<name>{NAME})|/[*/].*|\S")
_INDENTED_DIRECTIVE = re.compile(r"%(?:%|\{|option\b|[sx][ \t])")
_ADVICE = {
    "//": "flex has no `//` comments; write `/* ... */`",
    "#": "C code goes between lines with `%{` and `%}`",
    "%}": "this `%}` has no `%{`, which must start its line",
    "%top": "`%top{` must have the rest of its line to itself",
    **dict.fromkeys(
        ("%token", "%type", "%union", "%left", "%right"), "this belongs in the grammar, not in the flex file"
    ),
}


class DefinitionsReader(SectionReader):
    """Reads through the line with `%%`."""

    def run(self) -> None:
        while self.offset < len(self.text):
            if end := self.take(_END):
                self.note("directive", *end.span())
                check_options(self)
                return
            if not self.take(_BLANK) and not self._code():
                self._line()
        self.complain(0, 0, "a flex file needs a line that starts with `%%` before its rules")

    def _code(self) -> bool:
        code = self.sections.code
        if block := self.take(_BLOCK):
            if block["rest"] is None:
                self._unclosed(block)
            else:
                self.note_block(block)
                code.append(block["code"])
        elif top := self.take(_TOP):
            self._top(top)
        elif line := self.take(_INDENTED):
            self.note("comment", *line.span("comment"))
            self.note("code", *line.span("rest"))
            code.append(line[0])
            if directive := _INDENTED_DIRECTIVE.match(line["rest"]):
                start = line.start("rest")
                self.warn(
                    start,
                    start + len(directive[0].strip()),
                    "flex takes an indented line for C; start it at the margin",
                )
        elif comment := self.take(_COMMENT):
            self.note("comment", *comment.span("comment"))
            if not comment["comment"].endswith("*/"):
                self.complain(comment.start(), comment.start() + 2, "this `/*` has no `*/`")
            elif comment["rest"].strip():
                self.complain(*comment.span("rest"), "here nothing may follow a comment on its line")
        else:
            return False
        return True

    def _unclosed(self, block: re.Match[str]) -> None:
        if end := _MISPLACED_END.search(self.text, block.start()):
            self.complain(end.start(), end.start() + 2, "`%}` must start its line")
            self.offset = end.end()
        else:
            self.complain(block.start(), block.start("code"), "this `%{` has no `%}`")
        self.note("code", block.start("code"), self.offset)

    def _top(self, top: re.Match[str]) -> None:
        depth, self.offset = 0, len(self.text)
        for brace in _BRACE.finditer(self.text, top.end()):
            depth += 1 if brace[0] == "{" else -1
            if not depth:
                self.offset = brace.end()
                break
        else:
            self.complain(top.end(), top.end() + 1, "this `{` has no `}`")
        self.note("directive", *top.span())
        self.note("code", top.end(), self.offset)
        self.sections.code.append(self.text[top.end() + 1 : self.offset - 1])

    def _line(self) -> None:
        if definition := self.take(_DEFINITION):
            self._definition(definition)
        elif directive := self.take(_DIRECTIVE):
            self._directive(directive)
        elif line := self.take(_LINE):
            self._stray(line, "a line here must be a definition such as `DIGIT [0-9]`; rules go after `%%`")

    def _stray(self, line: re.Match[str], message: str) -> None:
        self.note("code", *line.span())
        advice = next((advice for start, advice in _ADVICE.items() if line[0].startswith(start)), message)
        self.complain(line.start(), line.start() + len(line[0].split()[0] if line[0].split() else line[0]), advice)

    def _definition(self, line: re.Match[str]) -> None:
        name, definitions = line["name"], self.sections.definitions
        if not line["pattern"]:
            self.complain(*line.span("name"), f"{quoted(name)} needs a pattern after it, on the same line")
            return
        if name in definitions:
            self.complain(*line.span("name"), f"{quoted(name)} is defined already")
        if line.start("pattern") > line.end("name"):
            self.note("definition", *line.span())
        self.note("pattern", *line.span("pattern"))
        definitions.setdefault(
            name, self.span(line.start("pattern"), line.start("pattern") + len(line["pattern"].rstrip(" \t")))
        )

    def _directive(self, line: re.Match[str]) -> None:
        name = line["name"].lower()
        self.note("directive", line.start(), line.end("name"))
        if name.startswith(("s", "x")):
            self.note("new conditions", *line.span("rest"))
            self._conditions(line, name[0] == "x")
        elif name == "option":
            self.note("options", *line.span("rest"))
            read_options(self, *line.span("rest"))
        elif not _TABLE_SIZE.fullmatch(line[0]):
            advice = self.reading.did_you_mean(f"%{name}", ("%option", "%array", "%pointer", "%top"))
            self._stray(
                line, f"flex has no directive {quoted('%' + name)}{advice or '; options are set with `%option`'}"
            )

    def _conditions(self, line: re.Match[str], is_exclusive: bool) -> None:
        known = self.sections.conditions
        words = list(_WORD.finditer(self.text, *line.span("rest")))
        if not words:
            self.complain(*line.span(), "the names of start conditions must follow on this line")
        for word in words:
            if not word["name"]:
                is_comment = len(word[0]) > 1
                advice = "put the comment on a line of its own" if is_comment else "separate them by spaces"
                self.complain(*word.span(), f"only names of start conditions can stand here; {advice}")
            elif word[0] in known:
                self.warn(*word.span(), f"the start condition {quoted(word[0])} is declared already")
            else:
                known[word[0]] = len(known)
                self.sections.exclusive.update([known[word[0]]] if is_exclusive else [])
