"""JSON with comments, which only its name or an editor's language id tells from JSON with mistakes."""

import os
import re

from grammar_engine.grammar.diagnostics import Diagnostic, Span
from grammar_engine.readers.foreign.signs import DIALECT

_LANGUAGE_IDS = ("jsonc", "json5")
_NAMES = re.compile(
    r""".*\.json[c5]
    |(?:(?:.*\.)?[tj]sconfig(?:[.-].*)?|appsettings(?:\..*)?|launchSettings
      |\.?(?:devcontainer|devcontainer-feature|cspell)|\.(?:eslint|babel|jshint|oxlint|lua|mocha)rc
      |api-extractor|babel\.config|coc-settings|deno|pyrightconfig|rush|tsdoc|tslint|turbo|typedoc
      |.*(?:language-configuration|color-theme|icon-theme)
    )\.json""",
    re.VERBOSE | re.IGNORECASE,
)
_FOLDERS = (".vscode", ".devcontainer", ".zed")
_USER_SETTINGS = ("settings.json", "keybindings.json", "keymap.json", "tasks.json")


def is_json_with_comments(path: str, language_id: str = "") -> bool:
    parent, name = os.path.split(path)
    folder = os.path.basename(parent)
    if language_id in _LANGUAGE_IDS or _NAMES.fullmatch(name):
        return True
    return (folder in _FOLDERS and name.endswith(".json")) or (folder in ("User", "zed") and name in _USER_SETTINGS)


def notice_of_comments(path: str) -> Diagnostic:
    message = "its name shows that this file is in JSON with comments (JSONC); that dialect is not checked"
    return Diagnostic(Span(path, 0, 0), "information", DIALECT, message)
