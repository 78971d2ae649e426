"""The dialect of each kind of file."""

from grammar_engine.grammar.dialect import Dialect
from grammar_engine.readers import BISON_EXTENSIONS, flex
from grammar_engine.readers.abnf.dialect import AbnfDialect
from grammar_engine.readers.antlr.dialect import AntlrDialect
from grammar_engine.readers.bison.dialect import BisonDialect
from grammar_engine.readers.bnf.words import BnfDialect
from grammar_engine.readers.ebnf.dialect import EbnfDialect
from grammar_engine.readers.files import extension_of
from grammar_engine.readers.flex.dialect import FlexDialect
from grammar_engine.readers.gbnf.dialect import GbnfDialect
from grammar_engine.readers.lark.dialect import LarkDialect

_DIALECTS: dict[str, Dialect] = {
    ".lark": LarkDialect(),
    ".bnf": BnfDialect(),
    ".g4": AntlrDialect(),
    ".ebnf": EbnfDialect(),
    ".abnf": AbnfDialect(),
    ".gbnf": GbnfDialect(),
    **dict.fromkeys(BISON_EXTENSIONS, BisonDialect()),
    **dict.fromkeys(flex.EXTENSIONS, FlexDialect()),
}


def dialect_of(path: str) -> Dialect:
    """Of a grammar or a flex file."""
    return _DIALECTS[extension_of(path)]
