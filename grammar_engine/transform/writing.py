"""From a draft to edits of the file. Only the rules that changed are written again, in the manner that they had."""

import re

from grammar_engine.edits.answers import Edit
from grammar_engine.edits.layout import follows_blank_line, indent_at, insertion, lines_after, removals
from grammar_engine.grammar.diagnostics import Span
from grammar_engine.transform.draft import DeclinedError, Draft, marks_of, symbols_of
from grammar_engine.transform.phrasing import Phrasing
from grammar_engine.transform.style import Style, run_together
from grammar_engine.transform.written import WrittenGrammar, WrittenRule, is_inside

_WIDEST_LINE = 100
_BLANK_LINE_BELOW = re.compile(r"\n[ \t]*\r?\n")


class Writer:
    def __init__(self, written: WrittenGrammar, draft: Draft, style: Style) -> None:
        self.written = written
        self.draft = draft
        self.style = style
        self.source = source = draft.source
        self.phrasing = Phrasing(written, draft, style)
        rules = [each for each in range(source.terminal_count, source.productions[0].lhs) if not source.is_helper(each)]
        used = self._still_used(rules)
        self.removed = [rule for rule in rules if rule not in used]
        self.changed = [rule for rule in rules if rule in used and not self.phrasing.is_as_written(rule)]
        self._touched = set(map(source.name, (*self.changed, *self.removed)))
        self.new_rules = self._name_new_rules()
        self._placed_comments: set[Span] = set()
        self._saved = written.grammar.sources[written.grammar.path]
        self._first_word = len(written.text) - len(written.text.lstrip())

    def edits(self) -> list[Edit]:
        """Raises DeclinedError."""
        self._check_losses()
        written, path, text = self.written, self.written.grammar.path, self._saved
        rules = {symbol: written.rule(self.source.name(symbol)) for symbol in (*self.changed, *self.removed)}
        texts = {
            symbol: [self._rule_text(each, rules[symbol]) for each in (symbol, *self.new_rules[symbol])]
            for symbol in self.changed
        }
        edits, gone = [], []
        for symbol, rule in rules.items():
            first, *others = rule.extents
            if symbol not in texts:
                others = [span for span in written.index.removals.get(rule.symbol, rule.extents) if span.path == path]
            else:
                own, *added = texts[symbol]
                edits.append(self._replacement(first, [*self._loose_comments(first, rule.arrow.end), own]))
                gap = ("\n" if self._is_spaced(first) else "") + self._indent(first)
                if added:
                    edits.append(lines_after(path, text, first.end, "\n".join(gap + each for each in added)))
            for span in others:
                comments = self._loose_comments(span, span.start)
                trailing = written.comments_in(Span(path, span.end, written.line_at(span.end).end))
                if trailing and not text[span.end : trailing[0].start].strip():
                    edits.append(self._replacement(Span(path, span.start, trailing[0].start), [*comments, ""]))
                elif comments or trailing:
                    edits.append(self._replacement(span, [*comments, ""] if trailing else comments))
                else:
                    gone.append(span)
        if self.style.adds_spaces:
            extents = sorted(extent for rule in rules.values() for extent in rule.extents)
            edits += [Edit(joint, " ") for joint in run_together(written) if not is_inside(joint, extents)]
        return sorted([*edits, *removals(text, gone)], key=lambda edit: edit.span)

    def _still_used(self, rules: list[int]) -> set[int]:
        """A rule that was of no use before stays, and so does all that it needs, though the draft may lack it."""
        source, draft = self.source, self.draft
        was_used, pinned = set(Draft(source).reached_from([source.start])), self._pinned_names()
        numbers = {source.name(rule): rule for rule in rules}
        found = [each for each in rules if each == source.start or each not in was_used or source.name(each) in pinned]
        used = set(found)
        for symbol in found:
            parts = {part for body in draft.rules[symbol] for part in body if part in draft.rules}
            if symbol <= rules[-1] and not source.is_helper(symbol) and self.phrasing.is_as_written(symbol):
                uses = self.written.grammar.rules[source.name(symbol)].references()
                parts |= {numbers[use.name] for use in uses if use.name in numbers}
            found += parts - used
            used |= parts
        return used

    def _pinned_names(self) -> set[str]:
        """The rules that must stay even if no other needs them now."""
        grammar = self.written.grammar
        names = {use.name for use in grammar.other_references}
        names |= {"start", *(grammar.settings.names.rules() if grammar.settings.names else ())}
        return names | {name for name in grammar.rules if not self.written.is_here(name)}

    def _name_new_rules(self) -> dict[int, list[int]]:
        """Each goes with the rule that it was made for, or else with the first that needs it."""
        draft, phrasing = self.draft, self.phrasing
        needs = {rule: self._needed_by(rule) for rule in self.changed}
        at_home = {each for rule in needs for each in needs[rule] if draft.rule_name(each) == self.source.name(rule)}
        new_rules: dict[int, list[int]] = {rule: [] for rule in needs}
        for rule, symbols in needs.items():
            name = self.source.name(rule)
            for symbol in symbols:
                if symbol not in phrasing.names and (symbol not in at_home or draft.rule_name(symbol) == name):
                    phrasing.give_name(symbol, name)
                    new_rules[rule].append(symbol)
        return new_rules

    def _needed_by(self, rule: int) -> list[int]:
        """The new symbols that it reaches without going through another of the author's rules."""
        found, seen = [rule], {rule}
        for symbol in found:
            for part in (part for body in self.draft.rules[symbol] for part in body):
                if part not in seen and (part in self.draft.fresh or self.phrasing.is_inline(part)):
                    seen.add(part)
                    found.append(part)
        return [symbol for symbol in found if symbol in self.draft.fresh]

    def _check_losses(self) -> None:
        for production in sorted(self.draft.lost):
            rule = self.source.rule_of(production)
            alternative = self.phrasing.written_as(production) if self.written.is_here(rule) else None
            if alternative and (alternative.obstacle or alternative.extra):
                what = alternative.obstacle or ("an alias" if alternative.is_alias else "an action")
                raise DeclinedError(rule, f"it has {what}, which cannot be kept")
        for symbol in (*self.changed, *self.removed):
            name = self.source.name(symbol)
            written = self.written.rule(name)
            if written.obstacle:
                raise DeclinedError(name, f"{written.obstacle} cannot be kept")
            live = {self.source.productions[number].span for number in self.source.alternatives[symbol]}
            if any(each.obstacle or each.extra for span, each in written.alternatives.items() if span not in live):
                raise DeclinedError(name, "an alternative that matches no text would go, with its action or label")

    def _rule_text(self, symbol: int, rule: WrittenRule) -> str:
        """A new rule follows the manner of the one that it serves."""
        written, text, extent = self.written, self.written.text, rule.extents[0]
        options = self._options(symbol)
        head = text[extent.start : rule.arrow.end]
        between = text[rule.name.end : rule.arrow.start]
        if symbol in self.draft.fresh:
            name = self.phrasing.names[symbol]
            if between.strip():
                between = ""
            elif between and not between.strip(" "):
                between = " " * max(1, rule.arrow.start - rule.name.start - len(name))
            head = name + between + written.at(rule.arrow)
        lead = re.match(r"\s*+(?!\|)", text[rule.arrow.end : extent.end])
        usual_gap = lead[0] if lead and lead[0] else " "
        first_gap = usual_gap if options[0][0] else ""
        under_arrow = re.sub(r"[^\t]", " ", (self._indent(extent) + head).rpartition("\n")[2][:-1])
        bar_indent = indent_at(text, rule.bar.start) if rule.bar else None
        is_under_bars = rule.terminator and indent_at(text, rule.terminator.start) == bar_indent
        is_long = len(head) + sum(len(option) + 3 for option, _ in options) > _WIDEST_LINE
        is_tall = bar_indent is not None or is_long or "\n" in head + first_gap or any(note for _, note in options)
        arrow_column = rule.arrow.end - 1 - written.line_at(rule.arrow.start).start
        if bar_indent is None or (len(bar_indent) == arrow_column and "\t" not in bar_indent):
            bar_indent = under_arrow
        lines = self.style.with_bars(options)
        lines[0] = head + first_gap + lines[0]
        if self.style.bar_ends_line:
            bar_indent = re.sub(r"[^\t]", " ", (self._indent(extent) + head + first_gap).rpartition("\n")[2])
        result = (f"\n{bar_indent}" if is_tall else " ").join(lines)
        if rule.terminator and indent_at(text, rule.terminator.start) is not None:
            result += f"\n{bar_indent if is_under_bars else self._indent(rule.terminator)}{written.at(rule.terminator)}"
        elif rule.terminator:
            space = " " if text[rule.terminator.start - 1].isspace() else ""
            gap = f"\n{bar_indent}" if options[-1][1] else space
            result += gap + written.at(rule.terminator)
        return result

    def _options(self, symbol: int) -> list[tuple[str, str]]:
        """Each alternative, and the comments after it."""
        phrasing, name = self.phrasing, self.draft.rule_name(symbol)
        options = []
        for body in self.draft.rules[symbol]:
            ending = [each for each in map(phrasing.written_as, marks_of(body)) if each]
            if (
                not self.style.adds_spaces
                and phrasing.is_verbatim(body, symbol)
                and (symbols_of(body) or ending[0].text)
            ):
                option = ending[0].text
                self._placed_comments.update(self.written.comments_in(ending[0].span))
            else:
                option = phrasing.phrase(body, name)
            moved = (phrasing.written_as(n) for n in marks_of(body) if self.source.rule_of(n) in self._touched)
            comments = next((each.comments for each in moved if each and each.comments), [])
            comments = [comment for comment in comments if comment not in self._placed_comments]
            self._placed_comments.update(comments)
            notes = [self.written.at(comment) for comment in comments]
            options.append((option, "".join(f" {note}" for note in notes if note != option)))
        if self.style.empty is None and not all(option for option, _ in options):
            solid = [option for option, _ in options if option]
            if solid:
                is_one_word = len(solid) == 1 and solid[0].isidentifier()
                return [(self.style.group(solid, "?", is_one_word), "".join(note for _, note in options))]
        return options

    def _loose_comments(self, span: Span, start: int) -> list[str]:
        """Those that found no place beside an alternative go above the rule."""
        inside = self.written.comments_in(Span(span.path, start, span.end))
        return [self.written.at(comment) for comment in inside if comment not in self._placed_comments]

    def _replacement(self, span: Span, lines: list[str]) -> Edit:
        return Edit(span, insertion(span.path, self._saved, 0, f"\n{self._indent(span)}".join(lines)).text)

    def _indent(self, span: Span) -> str:
        return indent_at(self.written.text, span.start) or ""

    def _is_spaced(self, extent: Span) -> bool:
        text = self.written.text
        is_blank_above = extent.start > self._first_word and follows_blank_line(text, extent.start)
        return is_blank_above or bool(_BLANK_LINE_BELOW.match(text, self.written.line_at(extent.end).end))
