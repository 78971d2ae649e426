"""Rule definitions to the model, with one rule for each use of a template."""

from collections import deque
from dataclasses import replace
from functools import partial

from grammar_engine.grammar.diagnostics import Span, error, warning
from grammar_engine.grammar.model import Display, Grammar, Ref, Rule, map_references
from grammar_engine.grammar.wording import counted, quoted
from grammar_engine.readers.lark.collisions import Collisions
from grammar_engine.readers.lark.loops import SharedLoops
from grammar_engine.readers.lark.modules import ModuleEntry, Namespace
from grammar_engine.readers.lark.statements import Literal, TemplateUse, is_terminal_name
from grammar_engine.readers.lark.terminals import Terminals
from grammar_engine.readers.lark.token_names import literals_in_larks_order, tree_names
from grammar_engine.readers.reading import Reading

# A template can use itself with ever larger arguments.
_MAX_INSTANCES = 5000
_MAX_INSTANCE_NAME = 1000

Bindings = dict[str, Ref]


def add_rules(reading: Reading, grammar: Grammar, root: Namespace, terminals: Terminals) -> None:
    _RuleBuilder(reading, grammar, root, terminals).run()


class _RuleBuilder:
    def __init__(self, reading: Reading, grammar: Grammar, root: Namespace, terminals: Terminals) -> None:
        self.reading = reading
        self.grammar = grammar
        self.terminals = terminals
        self.definitions = root.definitions
        rules = [definition for definition in root.definitions.values() if not definition.is_terminal]
        self.templates = {rule.name: rule for rule in rules if rule.statement.parameters}
        self.pending: deque[tuple[str, ModuleEntry, Bindings]] = deque(
            (rule.name, rule, {}) for rule in rules if rule.name not in self.templates
        )
        self.collisions = Collisions()
        self.loops = SharedLoops()
        self.instances: set[str] = set()
        self.keeps_tokens = False
        """Whether the rule that is being built has a `!`."""
        self.used_templates: set[str] = set()

    def run(self) -> None:
        while self.pending:
            self.build(*self.pending.popleft())
        for template in self.templates.values():
            self.check_template(template)

    def build(self, name: str, definition: ModuleEntry, bindings: Bindings) -> None:
        self.keeps_tokens = definition.statement.keeps_tokens
        alternatives = tuple(
            replace(
                alternative,
                body=self.loops.as_shared(map_references(alternative.body, partial(self.symbol, scope, bindings))),
            )
            for alternative, scope in definition.alternatives
        )
        self.terminals.met_by_lark += literals_in_larks_order(definition)
        self.grammar.names_in_lark.update(tree_names(name, definition))
        display: Display = "hidden-if-single" if definition.statement.inlines_single_child else "shown"
        if definition.name.rpartition(".")[2].startswith("_"):
            display = "hidden"
            if any(alternative.alias for alternative in alternatives):
                message = f"{quoted(definition.name)} is inlined because of its `_`, so it cannot have aliases"
                self.reading.malformed(definition.span, message)
        self.grammar.rules[name] = Rule(name, definition.span, alternatives, definition.statement.priority, display)
        if found := self.collisions.in_rule(self.grammar.rules[name], definition.statement.keeps_tokens):
            self.reading.report(found)

    def symbol(self, scope: Namespace, bindings: Bindings, use: Ref) -> Ref:
        resolved = self.resolve(scope, bindings, use)
        if resolved.name in self.templates:
            return self.failed(resolved.span, f"{quoted(resolved.name)} is a template: give its arguments in `{{}}`")
        return replace(resolved, is_dropped=False) if self.keeps_tokens else resolved

    def resolve(self, scope: Namespace, bindings: Bindings, use: Ref) -> Ref:
        if isinstance(use, Literal):
            is_string = use.pattern is not None and use.pattern.is_literal
            return Ref(self.terminals.name_of(use), use.span, is_dropped=is_string and not self.keeps_tokens)
        if use.name in bindings:
            name = bindings[use.name].name
            # An undefined argument is reported where it is passed, not where the template uses it.
            is_known = name in self.definitions or name in self.grammar.terminals or name in self.instances
            named = replace(bindings[use.name], span=use.span) if is_known else bindings[use.name]
        else:
            is_dropped = use.name.startswith("_") and is_terminal_name(use.name)
            named = Ref(scope.full_name(use.name), use.span, is_dropped=is_dropped)
        if not isinstance(use, TemplateUse):
            return named
        arguments = [self.resolve(scope, bindings, argument) for argument in use.arguments]
        self.grammar.other_references.extend(ref for ref in arguments if ref.name not in self.templates)
        return self.instantiate(named, arguments, use.span)

    def instantiate(self, named: Ref, arguments: list[Ref], span: Span) -> Ref:
        template = self.templates.get(named.name)
        if template is None:
            definition = self.definitions.get(named.name)
            if definition is None or not definition.statement.is_whole:
                return named
            return self.failed(span, f"{quoted(named.name)} is not a template, so it takes no arguments")
        self.used_templates.add(template.name)
        parameters = [parameter.name for parameter in template.statement.parameters]
        if len(parameters) != len(arguments):
            wanted = counted(len(parameters), "argument")
            return self.failed(span, f"{quoted(named.name)} takes {wanted}, not {len(arguments)}")
        name = f"{template.name}{{{', '.join(argument.name for argument in arguments)}}}"
        if name not in self.instances:
            if len(name) > _MAX_INSTANCE_NAME:
                return self.failed(span, f"{quoted(template.name)} expands without end: its arguments keep growing")
            if len(self.instances) >= _MAX_INSTANCES:
                limit = f"the limit is {_MAX_INSTANCES:,} instances of templates"
                return self.failed(span, f"{quoted(template.name)} expands too often, or without end: {limit}")
            self.instances.add(name)
            self.pending.append((name, template, dict(zip(parameters, arguments, strict=True))))
        return Ref(name, span)

    def failed(self, span: Span, message: str) -> Ref:
        """Reports a bad use, and gives a terminal to stand in its place."""
        self.reading.malformed(span, message)
        return Ref(self.terminals.name_of(Literal(f"({self.grammar.text_at(span)})", span, None)), span)

    def check_template(self, template: ModuleEntry) -> None:
        seen: set[str] = set()
        is_ours = template.span.path == self.grammar.path
        for parameter in template.statement.parameters:
            if parameter.name in seen or (is_ours and parameter.name in self.definitions):
                message = f"the name {quoted(parameter.name)} is taken by a rule or another parameter"
                self.reading.report(error(parameter.span, "duplicate", message))
            seen.add(parameter.name)
        if template.name in self.used_templates:
            return
        uses = (Ref(scope.full_name(use.name), use.span) for use, scope in template.mentions())
        self.grammar.other_references.extend(use for use in uses if use.name not in self.templates)
        if is_ours and "start" in self.definitions:
            self.reading.report(warning(template.span, "unused", f"{quoted(template.name)} is never used"))
