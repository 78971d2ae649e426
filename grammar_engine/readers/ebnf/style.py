"""Which kind of EBNF a text is in. People mix the two standards, so each question is asked by itself."""

import re

NAME = r"[^\W\d]\w*(?:-\w+)*"
DEFINES = r"::=|:=|=|:(?!\))|->|→"
QUOTED = r""""[^"\r\n]*"|'[^'\r\n]*'"""
BOUNDS = re.compile(r"\{[0-9]+(?:, ?[0-9]*)?\}")
RULE_NUMBER = r"\[\d+[a-z]*\]"
INSTRUCTION = r"<\?(?!TOKENS)\w[\s\S]*?(?:\?>|\Z)"
"""Code for REx, as in `<?java ... ?>`."""
PROSE_IN_ANGLES = re.compile(
    r"""<(?=(?i:any\b[ ,]|an? [^<>]{0,80}\b(?:except|not)\b)|\w+ [^<>\r\n]{0,99}["'])"""
    r"""(?:"[<>]"|'[<>]'|[^<>]){1,400}>(?!\s*+::=)"""
)
"""As in `<any character except '"'>`."""

_HEAD = re.compile(
    rf"(?:^|[;.])[ \t]*(?:{RULE_NUMBER}[ \t]*)?(<[^<>\r\n]{{1,99}}>|{NAME}(?:[ \t]+\w[\w-]*){{0,9}})\s*+({DEFINES})",
    re.MULTILINE,
)
_COMMENT_OR_STRING = re.compile(
    rf"{QUOTED}|\[\^[^\]\r\n]{{0,99}}\]"
    rf"|({INSTRUCTION}|/\*[\s\S]*?(?:\*/|\Z)|\(\*[\s\S]*?(?:\*\)|\Z)|(?://|(?<!\S)(?:--|#+)[ \t])[^\r\n]*)"
)
_CLASS = re.compile(r"\[(?! \w\w)[^\]\r\n]{0,200}\]")
_LONE_BACKSLASH = re.compile(r"""(?<![\\"'\w])(["'])\\\1(?=[\s,;|)\]}]|\Z)""")
_BRACKETED = re.compile(rf"\[((?:{QUOTED}|[^\]\"'\r\n]){{0,200}})\]")
_OPERAND = re.compile(rf"{QUOTED}|<[^<>]+>|{NAME}")
_RANGE = re.compile(r"(?<![a-z]{2})[a-z]-[a-z]|[A-Z]-[A-Z]|\d-\d|#x[0-9a-fA-F]|\\[a-z]")


def canonical_name(written: str) -> str:
    return " ".join(written.removeprefix("<").removesuffix(">").split())


class Flavour:
    def __init__(self, text: str) -> None:
        plain = _COMMENT_OR_STRING.sub(lambda match: " " if match[1] else '""', text.replace("\r", "\n"))
        heads = _HEAD.findall(plain)
        self.names = {canonical_name(name) for name, _ in heads}
        """Those that seem to have a rule."""
        self.sign: str = heads[0][1] if heads else "="
        plain = BOUNDS.sub(" ", PROSE_IN_ANGLES.sub(" ", plain))
        outside_classes = _CLASS.sub(" ", plain) if self.sign == "::=" else plain
        self.has_commas = "," in outside_classes
        self.is_w3c = self.sign == "::=" and not self.has_commas and "{" not in outside_classes
        self.has_escapes = not _LONE_BACKSLASH.search(text)
        """Neither standard has any, but `"\\n"` seldom means two characters unless `"\\"` is there too."""

    def is_class(self, text: str, start: int, content: str) -> bool:
        """Whether the `[` at an offset opens a character class, and not an optional part."""
        if content.startswith("^"):
            return True
        if not content or self._is_expression(text, start):
            return False
        if self.is_w3c:
            return not re.match(r"\s+[\w\"'<(\[]|\w\w+\s+[\w\"'<(\[]", content) or bool(re.match(r" \w-\w", content))
        if re.search(r"""["'<\[({?]|\w\s+\w""", content) or content[0] + content[-1] == "  ":
            return False
        is_letter_pair = len(content) == 2 and content[0] == content[1].swapcase()
        return is_letter_pair or bool(_RANGE.search(content)) or not re.search(r"[^\W\d]", content)

    def _is_expression(self, text: str, start: int) -> bool:
        if not (bracketed := _BRACKETED.match(text, start)):
            return False
        operands = _OPERAND.findall(bracketed[1])
        if self.is_w3c and any("]" in each and len(each) > 3 for each in operands):
            return False  # As in `["] x ["]`.
        is_known = all(each[0] in "\"'" or canonical_name(each) in self.names for each in operands)
        return bool(operands) and is_known and not _OPERAND.sub("", bracketed[1]).strip(" \t|,()[{}*+?")
