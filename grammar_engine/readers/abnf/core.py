"""The core rules of RFC 5234, appendix B.1."""

from grammar_engine.grammar.diagnostics import Span
from grammar_engine.readers.character_sets import CharacterSet
from grammar_engine.readers.terms import Characters, Loop, Name, Options, Quoted, Series, Term

_SETS = {
    "ALPHA": [(0x41, 0x5A), (0x61, 0x7A)],
    "BIT": [(0x30, 0x31)],
    "CHAR": [(0x01, 0x7F)],
    "CR": [(0x0D, 0x0D)],
    "CTL": [(0x00, 0x1F), (0x7F, 0x7F)],
    "DIGIT": [(0x30, 0x39)],
    "DQUOTE": [(0x22, 0x22)],
    "HEXDIG": [(0x30, 0x39), (0x41, 0x46), (0x61, 0x66)],
    "HTAB": [(0x09, 0x09)],
    "LF": [(0x0A, 0x0A)],
    "OCTET": [(0x00, 0xFF)],
    "SP": [(0x20, 0x20)],
    "VCHAR": [(0x21, 0x7E)],
    "WSP": [(0x09, 0x09), (0x20, 0x20)],
}
CORE_NAMES = (*_SETS, "CRLF", "LWSP")


def core_term(name: str, span: Span, spellings: dict[str, str]) -> Term:
    """All its parts have the given span. `LWSP` goes by the file's own `WSP` and `CRLF`, if it has them."""
    if name == "CRLF":
        return Quoted("\r\n", span)
    if name == "LWSP":
        blank, line_end = Name(spellings["wsp"], span), Name(spellings["crlf"], span)
        return Loop(Options((Series((blank,), span), Series((line_end, blank), span)), span), 0, None, span)
    return Characters(CharacterSet.of(_SETS[name]), span)
