"""Which ANTLR files in a folder belong together, going by a quick look at each."""

import os
import re
from pathlib import PurePath
from typing import NamedTuple

from grammar_engine.readers.files import Files, extension_of

EXTENSION = ".g4"
IMPORTS_FOLDER = "imports"
"""Where Maven's plugin keeps imports."""
_MAVEN_FOLDER = "antlr4"

_COMMENT_OR_LITERAL = re.compile(r"//[^\r\n]*|/\*[\s\S]*?(?:\*/|\Z)|('(?:\\.|[^'\\\r\n])*+'?)")
_KIND = re.compile(r"\b(?:(lexer|parser)\s+)?grammar\s")
_IMPORT = re.compile(r"\bimport\s([\w\s,=]{1,2000}+);")
_VOCABULARY = re.compile(r"\btokenVocab\s*=\s*'?(\w+)")


class _Head(NamedTuple):
    is_lexer: bool
    imports: set[str]
    lexer: str | None


def conventional_lexer(parser: str) -> str:
    """The name of the lexer grammar that goes with a parser grammar's file: `XLexer` for `XParser` or `X`."""
    return _stem(parser).removesuffix("Parser") + "Lexer"


def conventional_lexer_path(parser: str) -> str:
    return os.path.join(os.path.dirname(parser), conventional_lexer(parser) + EXTENSION)


def folders_near(path: str) -> list[str]:
    """Where its imports may be. Maven keeps a grammar in its package's folder, and all imports at the top."""
    folder = os.path.dirname(path)
    tops = [str(each) for each in PurePath(folder).parents if each.name == _MAVEN_FOLDER]
    return [folder, *(os.path.join(each, IMPORTS_FOLDER) for each in (folder, *tops[:1]))]


def importer_of(path: str, files: Files) -> str | None:
    """The grammar nearby that imports it, directly or not, and that no other imports."""
    folder = os.path.dirname(path)
    heads = _heads(folder, files)
    if os.path.basename(folder) == IMPORTS_FOLDER:
        heads |= _heads(os.path.dirname(folder), files)
    chain = [path]
    while above := [other for other, head in heads.items() if _stem(chain[-1]) in head.imports and other not in chain]:
        chain.append(above[0])
    return chain[-1] if len(chain) > 1 else None


def parsers_of(lexer: str, files: Files) -> list[str]:
    """The whole grammars beside a lexer grammar that take their tokens from it."""
    whole = importer_of(lexer, files) or lexer
    heads = _heads(os.path.dirname(whole), files)
    return [path for path in _wholes(heads) if path == whole or heads[path].lexer in (_stem(lexer), _stem(whole))]


def whole_grammars_in(folder: str, files: Files) -> list[str]:
    """Those that have a parser, and that no other imports."""
    return _wholes(_heads(folder, files))


def _wholes(heads: dict[str, _Head]) -> list[str]:
    imported = {name for head in heads.values() for name in head.imports}
    return [path for path, head in heads.items() if not head.is_lexer and _stem(path) not in imported]


def _heads(folder: str, files: Files) -> dict[str, _Head]:
    heads = {}
    for path in files.paths_in(folder):
        if extension_of(path) != EXTENSION:
            continue
        try:
            text = _COMMENT_OR_LITERAL.sub(lambda match: match[1] or " ", files.read_input(path).text)
        except OSError:
            continue
        kind = found[1] if (found := _KIND.search(text)) else None
        imports = {name.split("=")[-1].strip() for names in _IMPORT.findall(text) for name in names.split(",")}
        named = _VOCABULARY.search(text)
        lexer = named[1] if named else conventional_lexer(path) if kind == "parser" else None
        heads[path] = _Head(kind == "lexer", imports, lexer)
    return heads


def _stem(path: str) -> str:
    return os.path.splitext(os.path.basename(path))[0]
