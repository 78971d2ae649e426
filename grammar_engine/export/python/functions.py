"""Writes the function of each rule."""

from grammar_engine.export.python.route import Plan
from grammar_engine.export.python.simplifying import live_variables
from grammar_engine.export.python.spelling import INDENT, bracketed, comment, rule_comment, string, unused, word
from grammar_engine.export.python.statements import Block, Elsewhere, If, Loop, Test, statements_from, walk
from grammar_engine.export.python.steps import FOLLOW, UNTIL, Function, Step, reached
from grammar_engine.export.python.tokens import TokenNames
from grammar_engine.grammar.graphs import cycle_numbers
from grammar_engine.grammar.model import Grammar

_VARIABLES = {0: "start", FOLLOW: "follow", UNTIL: "until"}


class Functions:
    def __init__(self, source: Grammar, plan: Plan, tokens: TokenNames) -> None:
        self._rules, self._source, self._grammar, self._tokens = (
            list(source.rules.values()),
            source,
            plan.grammar,
            tokens,
        )
        self._root, self._live = plan.root, live_variables(plan.root)
        self._parts: dict[Step, Function] = {}
        self._bodies = self._structured(list(dict.fromkeys(step.callee for step in self._live if step.callee)))
        self._live |= live_variables(Step("skip", list(self._parts)))  # Finding loops adds steps.
        self._order = sorted(self._bodies, key=lambda each: (each.symbol, each.is_part, len(each.after)))
        taken: set[str] = set()
        self._names = {function: unused(self._name(function), taken) for function in self._order}
        place = {function: index for index, function in enumerate(self._order)}
        edges = [[place[callee] for callee in self._last_calls(function).values()] for function in self._order]
        self._cycle = dict(zip(self._order, cycle_numbers(edges), strict=True))
        self._yielded: set[Step] = set()
        self._first_of_rule: dict[int, Function] = {}

    @property
    def has_generators(self) -> bool:
        return max(self._cycle.values()) >= 0

    def root_call(self, indent: str) -> list[str]:
        self._yielded = set()
        return self._step(self._root, indent)

    def lines(self) -> list[str]:
        return [line for function in self._order for line in ("", "", *self._function(function))]

    def _structured(self, functions: list[Function]) -> dict[Function, Block]:
        done = next((step for step in self._live if step.kind == "return"), None)
        bodies: dict[Function, Block] = {}
        cuts: set[Step] = set()
        for function in functions:
            bodies[function] = statements_from(function.entry, done, cuts)
            for each in walk(bodies[function]):
                if isinstance(each, Elsewhere) and each.step not in self._parts:
                    self._parts[each.step] = Function(function.symbol, each.step, is_part=True)
                    functions.append(self._parts[each.step])
        return bodies

    def _last_calls(self, function: Function) -> dict[Step, Function]:
        """Those that the function can end with. A cycle of them is a list, and must not use up Python's stack."""
        calls = {}
        # After an operator that it stops at, a callee cannot come back to the same place.
        takes = [step for step in reached([function.entry]) if step.kind == "take"]
        bounded = {step.nexts[0] for step in takes if step.nexts[0].callee and not step.tokens & ~step.nexts[0].tokens}
        for each in walk(self._bodies[function]):
            if isinstance(each, Elsewhere):
                calls[each.step] = self._parts[each.step]
            elif isinstance(each, Step) and each.callee and each not in bounded and _can_return(each.nexts[0]):
                calls[each] = each.callee
        return calls

    def _name(self, function: Function) -> str:
        name = "parse_" + (word(self._grammar.nonterminal(function.symbol).rule) or "rule")
        if function.after:
            last = function.after[-1]
            name += f"_after_{word(self._grammar.name(last)) or 'token'}"
        return f"{name}_part" if function.is_part or self._grammar.is_helper(function.symbol) else name

    def _function(self, function: Function) -> list[str]:
        cycle, grammar = self._cycle[function], self._grammar
        self._yielded = {step for step, each in self._last_calls(function).items() if self._cycle[each] == cycle >= 0}
        parameters = ["until=()" if each == UNTIL else _variable(each) for each in self._parameters(function)]
        lines = ["@Iterative"] if cycle >= 0 else []
        lines.append(f"def {self._names[function]}({', '.join(['p', *parameters])}):")
        if (first := self._first_of_rule.setdefault(function.symbol, function)) is not function:
            lines += comment(f"For the rule, see `{self._names[first]}`.", INDENT)
        elif function.symbol < grammar.productions[0].lhs:
            lines += rule_comment(self._source, self._rules[function.symbol - grammar.terminal_count])
        else:
            lines += comment(grammar.name(function.symbol), INDENT)
        if function.after:
            lines += comment(f"The caller has read {' '.join(map(grammar.name, function.after))}.", INDENT)
        elif function.is_part:
            lines += comment("This goes on where its caller stopped.", INDENT)
        return lines + self._block(_without_last_return(self._bodies[function]), INDENT)

    def _parameters(self, function: Function) -> list[int]:
        return sorted(self._live[function.entry], key=lambda each: (each < 0, abs(each)))

    def _block(self, block: Block, indent: str) -> list[str]:
        lines: list[str] = []
        for each in block:
            if isinstance(each, str):
                lines.append(indent + each)
            elif isinstance(each, Step):
                lines += self._step(each, indent)
            elif isinstance(each, If):
                lines += self._if(each, indent)
            elif isinstance(each, Loop):
                lines += self._loop(each.body, indent)
            else:
                arguments = [_variable(variable) for variable in self._parameters(self._parts[each.step])]
                lines += self._call(each.step, self._parts[each.step], arguments, indent)
        return lines or [f"{indent}pass"]

    def _loop(self, body: Block, indent: str) -> list[str]:
        conditions: list[str] = []
        while body and isinstance(first := body[0], If) and len(first.arms) == 1:
            test, arm = first.arms[0]
            if ["break"] not in (arm, first.otherwise):
                break
            conditions.append(self._test(test, arm != ["break"]))
            body = [*(first.otherwise if arm == ["break"] else arm), *body[1:]]
            if test.step.kind != "until":
                break
        return [f"{indent}while {' and '.join(conditions) or 'True'}:", *self._block(body, indent + INDENT)]

    def _if(self, statement: If, indent: str) -> list[str]:
        arms, otherwise, inner = list(statement.arms), statement.otherwise, indent + INDENT
        if len(arms) == 1 and not arms[0][1]:
            if arms[0][0].takes and not otherwise:
                return [indent + self._test(arms[0][0])]
            return [f"{indent}if {self._test(arms[0][0], False)}:", *self._block(otherwise, inner)]
        while len(otherwise) == 1 and isinstance(otherwise[0], If):
            arms, otherwise = arms + otherwise[0].arms, otherwise[0].otherwise
        else_fails = len(otherwise) == 1 and isinstance(otherwise[0], Step) and otherwise[0].kind == "fail"
        if else_fails and arms[-1][0].takes and not arms[-1][1]:
            otherwise = [arms.pop()[0].target]
        lines = []
        for place, (test, body) in enumerate(arms):
            lines += [f"{indent}{'elif' if place else 'if'} {self._test(test)}:", *self._block(body, inner)]
        return [*lines, f"{indent}else:", *self._block(otherwise, inner)] if otherwise else lines

    def _test(self, test: Test, holds: bool = True) -> str:
        step, tokens, target = test.step, self._tokens, test.target
        if step.kind == "until" or (step.kind == "switch" and target.kind == "fail"):
            among = "until" if step.kind == "until" else tokens.set(test.tokens, "NOT_ASSOCIATIVE")
            return f"p.token.kind {'in' if holds else 'not in'} {among}"
        if step.kind == "peek":
            source = f"p.ahead({', '.join('[' + ', '.join(map(tokens.kind, each)) + ']' for each in step.sequences)})"
        elif test.takes:
            source = f"p.accept({', '.join(self._taken(target))})"
        else:
            rule = next((each.callee.symbol for each in (target, *target.nexts[:1]) if each.callee), None)
            purpose = "ONE_OF" if rule is None else f"LEADS_TO_{word(self._grammar.name(rule))}"
            source = f"p.at({', '.join(tokens.items(test.tokens, purpose, rule))})"
        return source if holds else f"not {source}"

    def _taken(self, step: Step) -> list[str]:
        return self._tokens.items(step.tokens, "ONE_OF") + ([] if step.then is None else [f"then={self._then(step)}"])

    def _then(self, step: Step) -> str:
        own = self._tokens.set(step.then or 0, "NEXT")
        return own if not step.inherits else f"follow | {own}" if step.then else "follow"

    def _step(self, step: Step, indent: str) -> list[str]:
        if step.callee:
            wanted = self._parameters(step.callee)
            arguments = [_variable(mark + step.mark) for mark in wanted if mark >= 0]
            arguments += [self._then(step)] if FOLLOW in wanted else []
            arguments += [f"until={self._tokens.set(step.tokens, 'LOOSER')}"] if step.tokens and UNTIL in wanted else []
            return self._call(step, step.callee, arguments, indent)
        if step.kind == "take":
            return bracketed("p.expect(", self._taken(step), ")", indent)
        if step.kind == "node":
            method = "node_unless_single" if step.unless_single else "node"
            return [f"{indent}p.{method}({string(step.name)}, {_variable(step.mark)})"]
        return [indent + (f"{_variable(step.mark)} = p.mark()" if step.kind == "mark" else "raise p.error()")]

    def _call(self, step: Step, callee: Function, arguments: list[str], indent: str) -> list[str]:
        name = self._names[callee]
        return bracketed(
            f"yield {name}.nested(" if step in self._yielded else f"{name}(", ["p", *arguments], ")", indent
        )


def _without_last_return(block: Block) -> Block:
    if block and isinstance(last := block[-1], If):
        arms = [(test, _without_last_return(body)) for test, body in last.arms]
        return [*block[:-1], If(arms, _without_last_return(last.otherwise))]
    return block[:-1] if block[-1:] == ["return"] else block


def _variable(number: int) -> str:
    return _VARIABLES.get(number) or f"start_{number + 1}"


def _can_return(step: Step) -> bool:
    """Whether it may do so without another token. A call that can vanish does not count."""
    found = [step]
    for each in found:
        found += [] if each.kind in ("take", "call") else [later for later in each.nexts if later not in found]
    return any(each.kind == "return" for each in found)
