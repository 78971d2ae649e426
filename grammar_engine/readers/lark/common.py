"""Our own terminals for `%import common`, which match what Lark's match."""

_INT = "[0-9]+"
_EXPONENT = f"[eE][+-]?{_INT}"
_DECIMAL = rf"(?:{_INT}\.[0-9]*|\.{_INT})"
_FLOAT = f"(?:{_DECIMAL}(?:{_EXPONENT})?|{_INT}{_EXPONENT})"
_NUMBER = f"(?:{_DECIMAL}|{_INT})(?:{_EXPONENT})?"

# Lark ranks terminals of equal width by the length of their regular expressions. The number is the
# length of Lark's spelling, so that ours rank the same against the author's own terminals.
COMMON: dict[str, tuple[str, int]] = {
    "DIGIT": ("[0-9]", 5),
    "HEXDIGIT": ("[0-9A-Fa-f]", 21),
    "INT": (_INT, 10),
    "SIGNED_INT": (f"[+-]?{_INT}", 24),
    "DECIMAL": (_DECIMAL, 44),
    "_EXP": (_EXPONENT, 31),
    "FLOAT": (_FLOAT, 126),
    "SIGNED_FLOAT": (f"[+-]?{_FLOAT}", 140),
    "NUMBER": (_NUMBER, 141),
    "SIGNED_NUMBER": (f"[+-]?{_NUMBER}", 155),
    "_STRING_INNER": (r"[^\n]*?", 3),
    "_STRING_ESC_INNER": (r"(?:\\.|[^\\\n])*?", 18),
    "ESCAPED_STRING": (r'"(?:\\.|[^"\\\n])*"', 20),
    "LCASE_LETTER": ("[a-z]", 5),
    "UCASE_LETTER": ("[A-Z]", 5),
    "LETTER": ("[A-Za-z]", 15),
    "WORD": ("[A-Za-z]+", 20),
    "CNAME": ("[A-Za-z_][A-Za-z0-9_]*", 53),
    "WS_INLINE": (r"[\t ]+", 13),
    "WS": (r"[\t\n\f\r ]+", 12),
    "CR": ("\r", 1),
    "LF": ("\n", 1),
    "NEWLINE": (r"(?:\r?\n)+", 12),
    "SH_COMMENT": ("#.*", 6),
    "CPP_COMMENT": ("//.*", 9),
    "C_COMMENT": (r"/\*[\s\S]*?\*/", 13),
    "SQL_COMMENT": ("--.*", 7),
}
