"""Mistakes in the labels, parameters and arguments of parser rules, which all become names in generated code."""

from collections.abc import Iterator, Mapping

from grammar_engine.grammar.diagnostics import Diagnostic, Related, error
from grammar_engine.grammar.wording import quoted
from grammar_engine.readers.antlr.family import Family
from grammar_engine.readers.antlr.statements import PARAMETER, Label, RuleText
from grammar_engine.readers.antlr.tokens import is_token_name
from grammar_engine.readers.terms import Name, Options, Quoted, names_in
from grammar_engine.readers.token_stream import Token


def label_mistakes(family: Family) -> Iterator[Diagnostic]:
    rules = {name: rule for name, rule in family.rules.items() if not rule.is_lexical}
    used = (use.name for rule in rules.values() for use in names_in(rule.body))
    taken = dict.fromkeys(filter(is_token_name, used), "a token") | dict.fromkeys(rules, "a rule")
    yield from _labels_of_alternatives(rules)
    for rule in rules.values():
        yield from _clashes(rule, taken)
        yield from _labels_of_elements(rule)
        yield from _calls(rule, rules)


def _labels_of_alternatives(rules: Mapping[str, RuleText]) -> Iterator[Diagnostic]:
    owners: dict[str, tuple[str, Token]] = {}
    for name, rule in rules.items():
        labels = [branch.label for branch in rule.branches if branch.label]
        if 0 < len(labels) < len(rule.branches):
            message = f"{quoted(name)} must have a `#` label on all of its alternatives, or on none"
            yield error(rule.name.span, "label", message)
        for label in labels:
            key = label.text[0].lower() + label.text[1:]
            owner, first = owners.setdefault(key, (name, label))
            if key in rules:
                message = f"this label and the rule {quoted(key)} would make classes of one name; rename the label"
                yield error(label.span, "label", message, Related(rules[key].name.span, "the rule"))
            elif owner != name:
                message = f"{quoted(owner)} has this label too, and two rules cannot share one"
                yield error(label.span, "label", message, Related(first.span, "its first use"))


def _clashes(rule: RuleText, taken: Mapping[str, str]) -> Iterator[Diagnostic]:
    own: dict[str, str] = {}
    for what, name in [*rule.variables, *(("a label", label.name) for label in rule.labels)]:
        if (other := taken.get(name.text) or own.setdefault(name.text, what)) != what:
            yield error(name.span, "label", f"{quoted(name.text)} is already {other}, so {what} needs another name")


def _labels_of_elements(rule: RuleText) -> Iterator[Diagnostic]:
    first: dict[tuple[int, str], Label] = {}
    for number, branch in enumerate(rule.branches):
        for label in branch.labels:
            if isinstance(label.term, Options) and not _is_set(label.term):
                message = "a label fits one rule, one token or a choice of tokens; make this group a rule of its own"
                yield error(label.name.span, "label", message)
            else:
                # A labelled alternative has a class of its own.
                earlier = first.setdefault((number if branch.label else 0, label.name.text), label)
                if earlier.holds != label.holds:
                    message = f"{quoted(label.name.text)} holds {label.holds} here, but {earlier.holds} before"
                    yield error(label.name.span, "label", message, Related(earlier.name.span, "its first use"))


def _is_set(group: Options) -> bool:
    members = [part.parts[0] if len(part.parts) == 1 else part for part in group.parts]
    are_tokens = all(
        isinstance(each, Quoted) or (isinstance(each, Name) and is_token_name(each.name)) for each in members
    )
    return len(members) > 1 and are_tokens


def _calls(rule: RuleText, rules: Mapping[str, RuleText]) -> Iterator[Diagnostic]:
    if rule.is_left_recursive and PARAMETER in rule.declarations:
        yield error(rule.declarations[PARAMETER].span, "argument", "a left-recursive rule cannot have parameters")
    for name, arguments in rule.calls:
        if (called := rules.get(name.text)) and called.branches:
            if arguments and PARAMETER not in called.declarations:
                message = f"{quoted(name.text)} takes no arguments; for an optional part, write `( )?`"
                yield error(arguments.span, "argument", message)
            elif not arguments and PARAMETER in called.declarations:
                wanted = quoted(called.declarations[PARAMETER].text)
                yield error(name.span, "argument", f"{quoted(name.text)} needs arguments for {wanted}")
