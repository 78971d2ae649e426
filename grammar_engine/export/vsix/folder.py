"""A language as a folder that can stand anywhere: its grammar's files, and a configuration that names them."""

import json
import os
import re
from dataclasses import dataclass
from typing import Any

from grammar_engine.config.configuration import FILE_NAMES, Configuration, LanguageEntry
from grammar_engine.grammar.diagnostics import GrammarError
from grammar_engine.grammar.model import Grammar
from grammar_engine.grammar.wording import quoted


@dataclass(frozen=True, slots=True)
class SharedLanguage:
    """What a configuration says of a language, with patterns that need no project to be relative to."""

    name: str
    patterns: list[str]
    left_out: list[str]
    """Patterns that only name a folder of the project. Elsewhere they would claim files of every kind."""
    settings: dict[str, Any]
    """As TOML gave them."""


def shared_language(configuration: Configuration, entry: LanguageEntry) -> SharedLanguage:
    """Raises GrammarError if it would have no files."""
    globs: list[str] = entry.written["files"] if entry.files else []
    left_out = [glob for glob in globs if not glob.rpartition("/")[2].strip("*?.")]
    patterns = [_in_any_folder(glob) for glob in globs if glob not in left_out]
    if not patterns:
        raise GrammarError(f'the language {quoted(entry.name)} needs a pattern such as `"*.calc"` in its `files`')
    settings = configuration.written_grammars.get(os.path.realpath(entry.grammar), {}) | entry.written
    return SharedLanguage(entry.name, list(dict.fromkeys(patterns)), left_out, settings)


def _in_any_folder(glob: str) -> str:
    glob = re.sub(r"\A(?:\.{0,2}/|\*\*/)+", "", glob) if "/" in glob else glob
    return f"**/{glob}" if "/" in glob else glob


def language_folder(grammar: Grammar, language: SharedLanguage) -> dict[str, str]:
    """The texts by their paths, none of which tells where the author keeps them."""
    lexer = grammar.settings.lexer
    folders = [os.path.dirname(grammar.path), *(grammar.settings.import_paths or ())]
    for path in grammar.sources:
        if path != lexer and not any(_below(folder, path) for folder in folders):
            folders.append(os.path.dirname(path))  # Such as the grammars that come with Lark.
    homes = ["grammar", *(f"imports/{number}" for number in range(1, len(folders)))]
    # Where one folder holds another, an import may come by way of either.
    texts = {
        f"{home}/{name}": text
        for home, folder in zip(homes, folders, strict=True)
        for path, text in grammar.sources.items()
        if path != lexer and (name := _below(folder, path))
    }
    table = language.settings | {"grammar": f"grammar/{os.path.basename(grammar.path)}", "files": language.patterns}
    if len(homes) > 1:
        table["import_paths"] = homes[1:]
    if lexer:
        table["lexer"] = name = f"grammar/{os.path.basename(lexer)}"
        texts[name] = grammar.sources[lexer]
    if grammar.settings.start:
        table["start"] = grammar.settings.start
    return {FILE_NAMES[0]: _table(f"languages.{_key(language.name)}", table)} | texts


def _below(folder: str, path: str) -> str | None:
    prefix = os.path.join(folder, "")
    return path.removeprefix(prefix).replace(os.sep, "/") if path.startswith(prefix) else None


def _table(name: str, table: dict[str, Any]) -> str:
    lines = [f"{_key(key)} = {_value(value)}\n" for key, value in table.items() if not isinstance(value, dict)]
    inner = [f"\n{_table(f'{name}.{_key(key)}', value)}" for key, value in table.items() if isinstance(value, dict)]
    return "".join([f"[{name}]\n", *lines, *inner])


def _key(key: str) -> str:
    return key if re.fullmatch(r"[A-Za-z0-9_-]+", key) else _value(key)


def _value(value: object) -> str:
    """JSON writes strings, numbers, booleans and lists of them as TOML does, but for DEL."""
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")
