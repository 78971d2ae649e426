"""Rewrites a flat rule of operators as a rule for each level, for the notations that have no precedence."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import count

from grammar_engine.analysis import Analysis
from grammar_engine.authoring.fixes.forms import ATOM, Form, forms_of
from grammar_engine.authoring.fixes.proposals import Proposal
from grammar_engine.authoring.fixes.usual_order import POWER, UNARY, UNKNOWN, USUAL_LEVELS
from grammar_engine.authoring.subject import Subject
from grammar_engine.edits.answers import Edit
from grammar_engine.edits.effects import new_errors
from grammar_engine.edits.layout import follows_blank_line, indent_at, insertion
from grammar_engine.explain.finding import Finding
from grammar_engine.explain.report import ConflictReport
from grammar_engine.grammar.diagnostics import Span
from grammar_engine.grammar.model import Choice, Expression, Ref, Repeat, Sequence
from grammar_engine.grammar.wording import listed, quoted
from grammar_engine.readers.dialects import dialect_of
from grammar_engine.transform.draft import DeclinedError
from grammar_engine.transform.style import styles_of
from grammar_engine.transform.written import WrittenGrammar

_MANY = 2


def level_fixes(subject: Subject, report: ConflictReport, finding: Finding) -> Iterator[Proposal]:
    if finding.shape != "operator":
        return
    flat = report.tables.grammar
    name = flat.name(flat.productions[finding.cells[0].productions[0]].rhs[-1])
    if name not in subject.grammar.rules:
        return
    with suppress(DeclinedError):
        proposal = _Levels(WrittenGrammar(subject.grammar, subject.index), name).proposal()
        after = subject.analysis_after(proposal.edits)
        if after.is_whole and not new_errors(subject.analysis.diagnostics, after.diagnostics):
            yield from [proposal] if _is_mended(report, finding, after) else []


def _is_mended(report: ConflictReport, finding: Finding, after: Analysis) -> bool:
    """No other token may come into conflict, no alternative may be lost, and the rule's operators must be settled."""
    new = next((each for each in after.conflicts.reports if each.table), None)
    if new is None or _count(new, "useless") > _count(report, "useless"):
        return False
    others = [each for each in report.findings if each is not finding]
    contests, new_contests = (sum(each.shape == "operator" for each in found) for found in (others, new.findings))
    return new_contests <= contests and _contested(new, new.findings) <= _contested(report, others)


def _count(report: ConflictReport, code: str) -> int:
    return sum(found.code == code for found in report.diagnostics)


def _contested(report: ConflictReport, findings: list[Finding]) -> set[tuple[str, str]]:
    return {(cell.kind, report.tables.grammar.name(cell.lookahead[0])) for each in findings for cell in each.cells}


class _Levels:
    def __init__(self, written: WrittenGrammar, name: str) -> None:
        """Raises DeclinedError."""
        self.written, self.grammar = written, written.grammar
        self.rule, self.layout = written.grammar.rules[name], written.rule(name)
        self.style = styles_of(written)[0]
        self.own_name = written.at(self.layout.name)
        self.forms = forms_of(written, name)
        self.levels = sorted({form.level for form in self.forms})
        if self.layout.obstacle or len(self.layout.extents) > 1 or not self.style.gap or self.levels[-1] != ATOM:
            raise DeclinedError(name, "it is not one list of operations and operands")
        self.names_nodes = dialect_of(self.grammar.path).has_aliases and self.rule.display != "hidden"
        self.names = [self.own_name]
        for rank, _ in self.levels[1:]:
            self.names.append(self.free_name("atom" if rank == ATOM[0] else USUAL_LEVELS[rank].name))

    def free_name(self, word: str) -> str:
        """In the manner of the rule's own."""
        rest = self.own_name.lstrip("_<⟨")
        opener, stem = self.own_name.removesuffix(rest), rest.rstrip(">⟩")
        closer = rest.removeprefix(stem)
        word = word.replace("_", self.style.word_joint)
        word = word.upper() if stem.isupper() and len(stem) > 1 else word.capitalize() if stem[:1].isupper() else word
        taken = {symbol.name.casefold() for symbol in self.written.index.meanings} | set(map(str.casefold, self.names))
        names = (f"{opener}{word}{number if number > 1 else ''}{closer}" for number in count(1))
        return next(name for name in names if name.casefold() not in taken)

    def proposal(self) -> Proposal:
        path, extent, text = self.grammar.path, self.layout.extents[0], self.written.text
        kept = {comment for form in self.forms for comment in form.source.comments}
        inside = [each.span for each in self.layout.alternatives.values()]
        end = max([extent.end, *(each.end for each in kept)])
        loose = [
            self.written.at(comment)
            for comment in self.written.comments_in(Span(path, self.layout.arrow.end, end))
            if comment not in kept and not any(span.start <= comment.start < span.end for span in inside)
        ]
        indent = "\n" + (indent_at(text, extent.start) or "")
        gap = "\n" if self.is_tall and (follows_blank_line(text, extent.start) or len(self.levels) > _MANY) else ""
        rules = (gap + indent).join(self.rule_text(index) for index in range(len(self.levels)))
        new = insertion(path, self.grammar.sources[path], 0, indent.join([*loose, rules])).text
        title = f"Give each level of operators in {quoted(self.rule.name)} a rule, in the usual order"
        return Proposal(title + self.caveats(), [Edit(Span(path, extent.start, end), new)], is_preferred=True)

    def caveats(self) -> str:
        notes = []
        if unknown := [quoted(form.operator) for form in self.forms if form.level[0] == UNKNOWN]:
            notes.append(f"check the place of {listed(unknown, 'and')}")
        if loose := [quoted(form.operator) for form in self.forms if self.is_restricted(form)]:
            notes.append(f"after a tighter operator, {listed(loose, 'and')} will need brackets")
        if self.names_nodes and self.rule.display != "shown" and any(map(self.is_sometimes_single, self.forms)):
            notes.append(f"a few {quoted(self.rule.name)} nodes with one child will stay in the tree")
        return "".join(f"; {note}" for note in notes)

    def is_restricted(self, form: Form) -> bool:
        """Whether it is a prefix that a tighter operator cannot have as its last operand."""
        tighter = {other.level[0] for other in self.forms if other.right and other.level > form.level}
        return bool(form.right and not form.left and tighter - ({POWER} if form.level[0] == UNARY else set()))

    @property
    def is_tall(self) -> bool:
        return "\n" in self.written.at(self.layout.extents[0]) or any(form.source.comments for form in self.forms)

    def rule_text(self, index: int) -> str:
        written, layout, level = self.written, self.layout, self.levels[index]
        options = [self.option(form, index) for form in self.forms if form.level == level]
        options += [(self.names[index + 1], "")] if level != ATOM else []
        marks = written.text[layout.extents[0].start : layout.name.start]
        marks += "?" if self.names_nodes and "?" not in marks else ""
        head = marks + self.names[index] + written.text[layout.name.end : layout.arrow.end]
        column = len((indent_at(written.text, layout.extents[0].start) or "") + head.rpartition("\n")[2])
        margin = " " * (column + 1 if self.style.bar_ends_line else column - 1)
        body = (f"\n{margin}" if self.is_tall else " ").join(self.style.with_bars(options))
        if not layout.terminator:
            return f"{head} {body}"
        space = f"\n{margin}" if options[-1][1] else " " if written.text[layout.terminator.start - 1].isspace() else ""
        return f"{head} {body}{space}{written.at(layout.terminator)}"

    def option(self, form: Form, index: int) -> tuple[str, str]:
        """With the comments after it."""
        replacements = dict(form.narrowing)
        if form.left or form.right:
            own, tighter = self.names[index : index + 2]
            is_right = not form.left or USUAL_LEVELS[form.level[0]].associativity == "right"
            # As in `2 ^ -1`, a tighter operator must not lose the prefixes of its last operand.
            unary = self.levels.index((UNARY, 0)) if (UNARY, 0) in self.levels[:index] else None
            if form.left:
                replacements[form.left] = tighter if is_right and form.right else own
            if form.right:
                last = own if is_right else tighter
                replacements[form.right] = self.names[unary] if unary is not None and is_right else last
        text, start = self.written.text, form.source.span.start
        pieces = []
        for span, new in sorted(replacements.items()):
            pieces += [text[start : span.start], new]
            start = span.end
        pieces.append(text[start : form.source.span.end])
        if self.names_nodes and not form.alternative.alias and self.needs_alias(form, index):
            pieces.append(f" -> {self.own_name}")
        is_first = next(each for each in self.forms if each.source is form.source) is form
        return "".join(pieces), "".join(f" {self.written.at(each)}" for each in form.source.comments if is_first)

    def needs_alias(self, form: Form, index: int) -> bool:
        """To keep the name of its node. An alias also keeps a node with one child, which `?` would leave out."""
        if self.rule.display == "shown":
            return True
        return index > 0 and self.children(form.alternative.body) != {1}

    def is_sometimes_single(self, form: Form) -> bool:
        counts = self.children(form.alternative.body)
        return not form.alternative.alias and form.level != self.levels[0] and 1 in counts and len(counts) > 1

    def children(self, part: Expression) -> set[int]:
        """How many nodes it can add to a Lark tree: none, one or many."""
        match part:
            case Ref(name=name) if name in self.grammar.rules:
                return {0, 1, _MANY} if self.grammar.rules[name].display == "hidden" else {1}
            case Ref():
                keeps_tokens = "!" in self.written.text[self.layout.extents[0].start : self.layout.name.start]
                return {int(keeps_tokens or not self.written.at(part.span).startswith(('"', "_")))}
            case Choice():
                return {each for option in part.options for each in self.children(option)}
            case Repeat():
                once = self.children(part.item)
                is_padded = self.written.at(part.span).startswith("[")  # Lark puts `None` for what is absent.
                absent = set() if part.minimum else {max(once) if is_padded else 0}
                return once | absent | ({_MANY} if part.maximum != 1 and once != {0} else set())
            case Sequence():
                counts = {0}
                for item in part.items:
                    counts = {min(_MANY, sofar + more) for more in self.children(item) for sofar in counts}
                return counts
