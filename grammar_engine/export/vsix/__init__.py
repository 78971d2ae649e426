"""A VS Code extension for one language. It holds only data, and the main extension serves the language from that."""

import hashlib
import json
import re
from dataclasses import dataclass
from typing import Any

from grammar_engine.analysis import Analysis
from grammar_engine.config.configuration import FILE_NAMES
from grammar_engine.editing.language_configuration import language_configuration
from grammar_engine.export.textmate import textmate_grammar
from grammar_engine.export.vsix.archive import packed
from grammar_engine.export.vsix.folder import SharedLanguage, language_folder
from grammar_engine.grammar.wording import quoted
from grammar_engine.loading import language_of

_FOLDER = "language"
_COLOURS = "syntax.tmLanguage.json"
_MARKS = "language-configuration.json"
_README = """\
This extension gives its language colours, comment toggling and bracket pairs. It holds no code.

For errors, completion, navigation, rename and formatting, install the Parsewright extension as well. That finds the
grammar in this one, and needs no settings.
"""


@dataclass(frozen=True, slots=True)
class Vsix:
    """The content of a `.vsix` file, and a sentence for each thing that it lacks."""

    data: bytes
    warnings: list[str]


def vsix_extension(analysis: Analysis, shared: SharedLanguage) -> Vsix:
    """Raises GrammarError."""
    language, identifier = language_of(analysis), _identifier(shared.name)
    colours = textmate_grammar(language, identifier)
    manifest = _manifest(shared, identifier, colours.grammar["scopeName"])
    documents = {"package.json": manifest, _COLOURS: colours.grammar, _MARKS: language_configuration(language)}
    texts = {name: f"{json.dumps(content, indent=2)}\n" for name, content in documents.items()}
    texts |= {f"{_FOLDER}/{name}": text for name, text in language_folder(analysis.grammar, shared).items()}
    warnings = [f"{quoted(glob)} in `files` is left out, as it would claim any file" for glob in shared.left_out]
    return Vsix(packed(manifest, texts | {"README.md": _README}), warnings + colours.warnings)


def _identifier(name: str) -> str:
    """VS Code allows few characters, and `c`, `c++` and `c#` must still differ."""
    if re.fullmatch(r"[a-z0-9][a-z0-9-]*", name.lower()):
        return name.lower()
    return "-".join([*re.findall(r"[a-z0-9]+", name.lower()), hashlib.sha256(name.encode()).hexdigest()[:6]])


def _manifest(shared: SharedLanguage, identifier: str, scope: str) -> dict[str, Any]:
    name = "".join(filter(str.isprintable, shared.name)) or identifier
    endings = [pattern for pattern in shared.patterns if re.fullmatch(r"\*\.[^*?\[/]+", pattern)]
    language = {
        "id": identifier,
        "aliases": [name],
        "extensions": [pattern.removeprefix("*") for pattern in endings],
        "filenamePatterns": [pattern for pattern in shared.patterns if pattern not in endings],
        "configuration": f"./{_MARKS}",
    }
    return {
        "name": identifier,
        "publisher": "parsewright-languages",
        "version": "1.0.0",
        "displayName": name,
        "description": f"The {name} language, made from its grammar by Parsewright",
        "categories": ["Programming Languages"],
        "engines": {"vscode": "^1.91.0"},
        # In a remote window, the server must be able to read the grammar.
        "extensionKind": ["workspace"],
        "contributes": {
            "languages": [language],
            "grammars": [{"language": identifier, "scopeName": scope, "path": f"./{_COLOURS}"}],
            "configurationDefaults": {f"[{identifier}]": {"editor.formatOnType": True}},
            "parsewright": {"configuration": f"./{_FOLDER}/{FILE_NAMES[0]}"},
        },
    }
