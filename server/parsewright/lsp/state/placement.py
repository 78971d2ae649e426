"""Which grammar, lexer or configuration file shows each diagnostic."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from grammar_engine.config.project import GrammarChoice, Project
from grammar_engine.grammar.diagnostics import Diagnostic, Related, Span, errors_among, in_order
from parsewright.lsp.state.buffers import Buffer
from parsewright.lsp.state.grammars import LiveGrammar


@dataclass(slots=True)
class Placed:
    by_path: dict[str, list[Diagnostic]] = field(default_factory=dict)
    sources: dict[str, str] = field(default_factory=dict)


def own_paths(choice: GrammarChoice) -> list[str]:
    return [choice.path, *filter(None, [choice.settings.lexer])]


def input_diagnostics(project: Project, grammars: list[LiveGrammar], opened: Mapping[str, Buffer]) -> Placed:
    """Of a file that is not open, only errors are shown: they may keep source files from being checked."""
    placed = Placed()
    for configuration in project.configurations:
        placed.by_path[configuration.path] = list(configuration.diagnostics)
        placed.sources[configuration.path] = configuration.text
    configurations = set(placed.by_path)
    for grammar in grammars:
        choice, findings = grammar.choice, grammar.findings
        if findings is None:
            continue
        placed.sources |= findings.sources
        for found in findings.diagnostics:
            if found.span.path not in (*configurations, *own_paths(choice)):
                place = findings.imports.get(found.span.path, Span(choice.path, 0, 0))
                found = replace(found, span=place, related=(Related(found.span, "it is here"), *found.related))
            buffer = opened.get(found.span.path)
            if (buffer and (buffer.grammar == choice or buffer.path in configurations)) or errors_among([found]):
                placed.by_path.setdefault(found.span.path, []).append(found)
    placed.by_path = {path: in_order(found) for path, found in placed.by_path.items()}
    return placed
