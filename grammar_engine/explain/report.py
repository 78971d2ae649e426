"""The conflicts of a grammar under one method: the findings at once, and their examples one by one."""

from collections.abc import Iterator
from functools import cached_property

from grammar_engine.explain.examples.endless import EndlessBottomUp, EndlessLookahead, EndlessTopDown
from grammar_engine.explain.examples.search import Example, Examples
from grammar_engine.explain.examples.text import example_text
from grammar_engine.explain.expectations import apply_expectations
from grammar_engine.explain.finding import Finding
from grammar_engine.explain.general import GeneralAdvice, Generality, first_few, offer_parser_setting
from grammar_engine.explain.ll_messages import ll_findings
from grammar_engine.explain.lr_messages import Site, lr_findings, sites
from grammar_engine.explain.precedence.useless import useless_alternatives
from grammar_engine.explain.shapes import Shapes
from grammar_engine.grammar.diagnostics import Diagnostic, LimitError
from grammar_engine.grammar.model import Grammar
from grammar_engine.grammar.settings import MAX_K
from grammar_engine.tables.conflict import Conflict
from grammar_engine.tables.methods import Tables, method_name

# LR(2) can take minutes on a large grammar, and it seldom settles what LALR(2) does not.
_MAX_STATES_FOR_LR2 = 300
# Nobody has asked for a table with one more token, so it is built only if its sets stay well below their limit.
_MAX_BITS_FOR_ADVICE = 1 << 30
_CELLS_COMPARED = 4
_CELLS_SEARCHED = 2

Method = tuple[str, int]


class ConflictReport:
    def __init__(
        self, source: Grammar, tables: Tables, method: str, k: int, generality: Generality | None = None
    ) -> None:
        """Without a generality, the messages are about a deterministic parser. Raises LimitError."""
        self._generality = generality
        self.source = source
        self.tables = tables
        self.method = method
        self.k = k
        self.table = None if method == "ll" else tables.lr(method, k)
        self.conflicts = tables.conflicts(method, k)
        self._contested: dict[Method, set[tuple[int, ...]] | None] = {}
        self.found_examples: dict[Conflict, Example] = {}
        """Those that were asked for so far; reading them starts no search."""
        self._example_count = 0

    @property
    def diagnostics(self) -> list[Diagnostic]:
        """With the examples that have been found so far."""
        wrong_counts = self._wrong_expectations
        found = [finding.diagnostic() for finding in self.findings]
        shown = first_few(found) if self._generality and self._generality.is_brief else found
        return [*wrong_counts, *shown, *self._useless]

    @cached_property
    def _useless(self) -> list[Diagnostic]:
        """Only for a table that a parser runs with its conflicts settled."""
        notation, table = self.source.notation, self.table
        if table is None or self._generality or notation.is_general or self.method in ("lr0", "slr") or self.k > 1:
            return []
        return list(useless_alternatives(table)) if notation.prefers_first_reduction or not table.reduce_reduce else []

    @cached_property
    def shapes(self) -> Shapes:
        return Shapes(self.tables.grammar, self.tables.sets)

    @cached_property
    def findings(self) -> list[Finding]:
        if not self.conflicts:
            return []
        if self.table is None:
            findings = ll_findings(self.source, self.conflicts, self.shapes)
        else:
            findings = lr_findings(self.source, self.table, self.shapes)
        for finding in findings:
            if self._general_advice:
                self._general_advice.begin(finding)
            offer_parser_setting(self.source, finding, is_earley=self._generality is not None)
        return findings

    def explain(self) -> Iterator[Finding]:
        """Gives each finding its example, and then yields it."""
        self._example_count = self._example_count or len(self.findings)
        for finding in self.findings:
            if not finding.example:
                self._give_example(finding)
            yield finding

    def _give_example(self, finding: Finding) -> None:
        cell = min(finding.cells[:_CELLS_COMPARED], key=self._finder.least_length)
        is_ambiguous = self.example(cell).is_ambiguous
        stronger = None if is_ambiguous else self.settling_method(finding.cells)
        if not stronger and not is_ambiguous:
            cell = next((each for each in finding.cells if not self.settling_method([each])), cell)
            if self._is_lenient and not self.example(cell).is_ambiguous:  # Here the severity depends on it.
                cell = self.ambiguous_cell(finding) or cell
        items, nullable = self.tables.items, self.tables.sets.nullable
        finding.example = example_text(self.example(cell), items, nullable, self.table is None)
        if stronger:
            self._advise(finding, stronger)
        elif not self._is_lenient:
            self._rule_out_lookahead(finding, cell)
        if self._general_advice:
            self._general_advice.conclude(finding, self.example(cell), stronger is not None)

    def _rule_out_lookahead(self, finding: Finding, cell: Conflict) -> None:
        if self.example(cell).is_ambiguous:
            finding.example += "\nNo amount of lookahead would help, as one text has two trees."
        elif cell.kind == "left-recursion":
            finding.example += "\nNo amount of lookahead would help a top-down parser."
        elif self._endless and self._endless.is_needed_by(cell):
            finding.headline += "; no amount of lookahead would settle it"
            finding.example += "\nThe two ways can go on alike for any number of tokens."

    @cached_property
    def _endless(self) -> EndlessLookahead | None:
        if self.table is None:
            return EndlessTopDown(self.tables.grammar, self.tables.sets)
        return EndlessBottomUp(self.table) if self.k == 1 else None

    @cached_property
    def _general_advice(self) -> GeneralAdvice | None:
        return GeneralAdvice(self._generality, self.tables.items) if self._generality and self.table else None

    @property
    def _is_lenient(self) -> bool:
        return self._generality is not None and self._generality.is_lenient

    def ambiguous_cell(self, finding: Finding) -> Conflict | None:
        """One of its first cells for which a text with two trees is found."""
        self._example_count = self._example_count or len(self.findings)
        cells = sorted(finding.cells[:_CELLS_COMPARED], key=self._finder.least_length)
        return next((cell for cell in cells[:_CELLS_SEARCHED] if self.example(cell).is_ambiguous), None)

    @property
    def has_shown_ambiguity(self) -> bool:
        return any(example.is_ambiguous for example in self.found_examples.values())

    def examples(self) -> Iterator[Example]:
        """One for each cell. Raises LimitError."""
        self._example_count = len(self.conflicts)
        return map(self.example, self.conflicts)

    def example(self, cell: Conflict) -> Example:
        if cell not in self.found_examples:
            self.found_examples[cell] = self._finder.find(cell, lambda: self.settling_method([cell]) is None)
        return self.found_examples[cell]

    def sites(self, cell: Conflict) -> list[Site]:
        grammar = self.tables.grammar
        if self.table is None:
            return [(grammar.productions[number].span, grammar.rule_of(number)) for number in cell.productions]
        return sites(self.table.automaton, cell)

    def settling_method(self, cells: list[Conflict]) -> Method | None:
        """The next stronger method, or one more token, under which none of the cells is a conflict."""
        for method in self._stronger_methods(cells[0]):
            contested = self._contested_under(method)
            if contested is not None and not any(self._key(cell, self.method, self.k) in contested for cell in cells):
                return method
        return None

    def _stronger_methods(self, cell: Conflict) -> list[Method]:
        method, k = self.method, self.k
        further = [k + 1] if cell.kind != "left-recursion" and self._affords_another_token else []
        if method == "ll":
            return [(method, more) for more in further]
        stronger = [(name, k) for name in {"lr0": ["slr", "lalr"], "slr": ["lalr"]}.get(method, [])]
        is_merged = method in ("lr0", "slr", "lalr")
        if is_merged and (cell.kind == "reduce-reduce" or k > 1):
            stronger.append(("lor", k))
        stronger += [("lalr", more) for more in further]
        return stronger + [("lor", more) for more in further if len(self.tables.lr0.kernels) <= _MAX_STATES_FOR_LR2]

    @cached_property
    def _affords_another_token(self) -> bool:
        sets = len(self.tables.items.next_symbol) + (sum(map(len, self.table.automaton.gotos)) if self.table else 0)
        strings: int = len({cell.lookahead[0] for cell in self.conflicts}) * self.tables.grammar.terminal_count**self.k
        return self.k < MAX_K and sets * strings <= _MAX_BITS_FOR_ADVICE

    def _contested_under(self, method: Method) -> set[tuple[int, ...]] | None:
        if method not in self._contested:
            try:
                self._contested[method] = {self._key(cell, *method) for cell in self.tables.conflicts(*method)}
            except LimitError:
                self._contested[method] = None
        return self._contested[method]

    def _key(self, cell: Conflict, method: str, k: int) -> tuple[int, ...]:
        """The same for a cell under any method with at least as much lookahead as ours."""
        if method == "ll":
            return (self.tables.grammar.productions[cell.productions[0]].lhs, *cell.lookahead[: self.k])
        return (self.tables.lr(method, k).automaton.cores[cell.state], *cell.lookahead[: self.k])

    def _advise(self, finding: Finding, stronger: Method) -> None:
        method, k = stronger
        if k > self.k:
            token = "a second token" if k == 2 else "one more token"
            finding.headline += f"; {token} of lookahead would settle it"
            finding.example += f"\n{method_name(method, k)} has no conflict here."
        elif method == "lor":
            setting = "`%define lr.type ielr`" if self.source.own_method else "`method=lor`"
            finding.headline += f"; it exists only because {method_name(self.method, k)} merges states"
            finding.example += f"\nLR({k}) has no conflict here."
            if not self._is_lenient:
                finding.remedy = f"use {setting}, which keeps those states apart, or {finding.remedy}"
        else:
            finding.headline += f"; {method_name(method, k)} would settle it"
            finding.remedy = f"use `method={method}`, or {finding.remedy}"

    @cached_property
    def _finder(self) -> Examples:
        automaton = self.table.automaton if self.table else self.tables.lr0
        return Examples(automaton, self.tables.sets, self.table, self._example_count, self._is_proven_unambiguous())

    def _is_proven_unambiguous(self) -> bool:
        """An LALR(1) table that needs no precedence gives each text one tree."""
        try:
            return not self.tables.lr("lalr").inadequate
        except LimitError:
            return False

    @cached_property
    def _wrong_expectations(self) -> list[Diagnostic]:
        """The counts are about what the notation's own tool builds."""
        if self.table is None or (self.method, self.k) != (self.source.own_method, 1):
            return []
        return apply_expectations(self.source, self.table, self.findings)
