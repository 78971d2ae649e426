"""The parsing expression grammars of TatSu and Grako, whose files end in `.ebnf`."""

import re

from grammar_engine.readers.foreign.signs import Sign, Traits, blanked, hollowed

_PART = re.compile(
    r"""(?P<comment>\(\*[\s\S]*?(?:\*\)|\Z)|/\*[\s\S]*?(?:\*/|\Z)|(?://|\#|(?<!\S)--\s)[^\n]*)
    |"(?:[^"\\\n]|\\.)*+"?|'(?:[^'\\\n]|\\.)*+'?
    |/(?!\s)(?:[^/\\\n]|\\.){1,300}+/|\[[^\]\s'"]{1,300}+\]|(?<!\S)\?[^?\n]{1,300}+\?""",
    re.VERBOSE,
)
_TATSU = Traits(
    "the notation of TatSu",
    (
        r"^[ \t]*+(?P<sign>@@\w++)[ \t]*+::",
        r"^(?P<sign>@(?:override|name|nomemo))\s++\w",
        r"^start\s*+=[^;=$]{1,300}+(?<=\s)(?P<sign>\$)\s*+;",
    ),
    (
        r"(?<=\s)~(?=\s)",  # A cut.
        r"(?<=\s)\$(?=\s*+(?:;|$))",  # The end of the text.
        r"@\+?:",  # The value of a rule.
        r"(?<=[ \t(\[{])\w++\+?:(?=[\w'\"({/\[])",  # A label.
        r"(?<=['\"])[.%<>]\{",  # A list with separators.
        r"(?<=\s)[&!](?=[\w'\"(/])",  # A look ahead.
        r"^\w++(?:::\w++|\[ ++\]|\([\w, ]++\))\s*+[=:]",  # A rule with a type.
    ),
)


def sign_of_tatsu(text: str) -> Sign | None:
    if "<?TOKENS?>" in text:  # REx's, which also has `$` and `&`.
        return None
    return _TATSU.sign_in(_PART.sub(lambda part: blanked(part[0]) if part["comment"] else hollowed(part[0]), text))
