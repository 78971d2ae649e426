"""Puts the fixes of an error in order: the likelier the mended text and the typo that led from it, the earlier."""

from difflib import SequenceMatcher
from math import log
from typing import Final, final

from grammar_engine.grammar.flat import FlatGrammar
from grammar_engine.grammar.wording import quoted
from grammar_engine.syntax.parser import Parser
from grammar_engine.syntax.problems import Fix, SyntaxProblem
from grammar_engine.syntax.ranking.edits import TOKENS_BACK, EditSearch, TokenEdit
from grammar_engine.syntax.ranking.habits import Habits, Item, items_of
from grammar_engine.syntax.ranking.keywords import near_keywords
from grammar_engine.syntax.ranking.words import Word, words_between
from grammar_engine.syntax.words import gap_between, visible_end

_WINDOW: Final = 20_000
"""Characters on each side."""
_FEWEST_WORDS: Final = 40
"""A shorter text has no habits to speak of."""
_WORDS_AFTER: Final = 4
_GUESSES: Final = 12
_LONGEST_GUESS: Final = 40
_MOST_SHOWN: Final = 4
# The chances of typos, beside 1 for a token that is left out. One that is put in has its frequency in the file.
_MISSPELLING: Final = 0.3
_TRANSPOSITION: Final = 0.3
_WORD_ORDER: Final = 0.03
_OWN_REPAIR: Final = 2.0


@final
class _Choice:
    """An edit with its spellings, and the side of a line break that they go on."""

    def __init__(self, edit: TokenEdit, items: list[Item], ends_line: bool) -> None:
        self.edit = edit
        self.items = items
        self.ends_line = ends_line
        self.score = 0.0


def ranked_fixes(parser: Parser, grammar: FlatGrammar, problem: SyntaxProblem) -> tuple[Fix, ...]:
    """The problem's own, among others that they could not know of."""
    words = words_between(parser.tree, parser.text, problem.start - _WINDOW, problem.start + _WINDOW)
    repaired = (index for index, word in enumerate(words) if word.is_repaired and word.end >= problem.start)
    error = next(repaired, -1)
    if error < 0 or problem.hides_the_rest:
        return problem.fixes
    if len(words) < _FEWEST_WORDS and next(near_keywords(grammar, words, error), None) is None:
        return problem.fixes
    return _Ranking(parser, grammar, words, error).fixes(problem)


@final
class _Ranking:
    def __init__(self, parser: Parser, grammar: FlatGrammar, words: list[Word], error: int) -> None:
        self._parser = parser
        self._grammar = grammar
        self._words = words
        self._error = error
        self._first = error
        while self._first > max(0, error - TOKENS_BACK) and not words[self._first - 1].is_repaired:
            self._first -= 1
        self._rows = items_of(words)
        start = sum([len(row) for row in self._rows[: self._first]])
        mistake = range(start, start + sum([len(row) for row in self._rows[self._first : error + _WORDS_AFTER]]))
        items = [item for row in self._rows for item in row]
        self._lead = items[max(0, start - _WORDS_AFTER) : start]
        self._habits = Habits(items, mistake, grammar.terminal_count)

    def fixes(self, problem: SyntaxProblem) -> tuple[Fix, ...]:
        edits = EditSearch(self._parser, self._grammar, self._words, self._error).farthest(self._first)
        sure = list(problem.fixes[: problem.sure_fixes])
        respelt = [self._as_keyword(edit) for edit in edits if edit.is_respelling][:1]
        sure += [fix for fix in respelt if not any([each.start == fix.start for each in sure])]
        has_habits = len(self._words) >= _FEWEST_WORDS
        best = self._likeliest([edit for edit in edits if not edit.is_respelling], problem) if has_habits else []
        outcomes = [self._outcome(fix) for fix in respelt]
        others = [fix for fix in [*best, *problem.fixes] if self._outcome(fix) not in outcomes]
        return tuple(dict.fromkeys([*sure, *others]))

    def _as_keyword(self, edit: TokenEdit) -> Fix:
        word, line_of = self._words[edit.index], self._parser.text.line_of
        keyword = self._grammar.literal(edit.terminals[0]) or ""
        keyword = next((each.spelling for each in self._words if each.terminal == edit.terminals[0]), keyword)
        line = line_of(word.start)
        place = "" if line == line_of(self._words[self._error].start) else f" on line {line + 1}"
        return Fix(
            f"Change {quoted(word.spelling)}{place} to {quoted(keyword)}", word.start, word.spelling_end, keyword
        )

    def _likeliest(self, edits: list[TokenEdit], problem: SyntaxProblem) -> list[Fix]:
        choices = [choice for edit in edits for choice in self._choices(edit)]
        for choice in choices:
            choice.score = self._score(choice)
        choices.sort(key=lambda choice: -choice.score)
        own = {self._outcome(fix): fix for fix in reversed(problem.fixes)}
        scored: dict[str, tuple[float, Fix]] = {}
        for choice in choices[: 4 * _MOST_SHOWN]:
            fix = self._as_fix(choice)
            outcome = self._outcome(fix)
            scored.setdefault(
                outcome, (choice.score + log(_OWN_REPAIR), own[outcome]) if outcome in own else (choice.score, fix)
            )
        return [fix for _, fix in sorted(scored.values(), key=lambda pair: -pair[0])[:_MOST_SHOWN]]

    def _choices(self, edit: TokenEdit) -> list[_Choice]:
        words, index = self._words, edit.index
        if len(edit.terminals) != 1:
            swapped = [row[-1] for row in self._rows[index : index + len(edit.terminals)]]
            return [_Choice(edit, swapped[::-1], False)]
        terminal = edit.terminals[0]
        literal = self._grammar.literal(terminal)
        after = self._rows[min(index + edit.removed, len(words) - 1)][-1]
        spellings = self._habits.guesses(terminal, self._rows[index - 1][-1] if index else None, after, _GUESSES)
        spellings = [each for each in spellings if len(each) <= _LONGEST_GUESS and each.isprintable()]
        if literal is not None:
            spellings = spellings[:1] or [literal]  # As the file writes it, where case is free.
        sides = [False, True] if index and not edit.removed and words[index].starts_line else [False]
        return [_Choice(edit, [(terminal, spelling)], ends_line) for spelling in spellings for ends_line in sides]

    def _score(self, choice: _Choice) -> float:
        edit, rows = choice.edit, self._rows
        last = min(self._error + _WORDS_AFTER + 1, len(rows))
        own = rows[edit.index]
        if edit.removed:
            following = rows[min(edit.index + edit.removed, len(rows) - 1)]
            is_whole_line = not choice.items and len(following) > 1
            middle = choice.items if is_whole_line else own[:-1] + choice.items
        else:
            middle = choice.items + own if choice.ends_line else own[:-1] + choice.items + own[-1:]
        before, after = rows[self._first : edit.index], rows[edit.index + max(edit.removed, 1) : last]
        items = self._lead + [item for row in [*before, middle, *after] for item in row]
        return self._habits.log_chance(items, len(self._lead)) + log(self._chance_of_typo(choice))

    def _chance_of_typo(self, choice: _Choice) -> float:
        if choice.edit.removed == 2:
            return _WORD_ORDER if self._words[choice.edit.index + 1].gap else _TRANSPOSITION
        if not choice.edit.removed:
            return 1.0
        old = self._rows[choice.edit.index][-1]
        is_misspelt = bool(choice.items) and _is_slip_of(old[1], choice.items[0][1])
        return self._habits.frequency(old) + (_MISSPELLING if is_misspelt else 0.0)

    def _as_fix(self, choice: _Choice) -> Fix:
        edit, text = choice.edit, self._parser.text
        word = self._words[edit.index]
        between = text.slice(word.spelling_end, self._words[edit.index + 1].start) if edit.removed == 2 else ""
        new = between.join([spelling for _, spelling in choice.items])
        start = (
            visible_end(self._parser.tree, text, word.position)
            if choice.ends_line or (edit.index and not edit.removed and not word.starts_line)
            else word.start
        )
        end = self._words[edit.index + edit.removed - 1].spelling_end if edit.removed else start
        old = text.slice(start, end)
        title = f"Replace {quoted(old)} with {quoted(new)}" if old and new else f"Insert {quoted(new)}"
        title = title if new else f"Delete {quoted(old)}"
        if edit.index < self._error and edit.index:
            title += f" after {quoted(self._words[edit.index - 1].spelling)}"
        before, after = text.slice(max(0, start - 1), start), text.slice(end, end + 2)
        if not new and after[:1] == " " and (before.isspace() or not before):
            return Fix(title, start, end + 1, "")
        if not self._grammar.skips_nothing:
            new = gap_between(before, new) + new + gap_between(new or before, after)
        return Fix(title, start, end, new)

    def _outcome(self, fix: Fix) -> str:
        """Equal for two fixes that differ only in white space."""
        text = self._parser.text
        low = self._words[self._first].position
        high = self._words[min(self._error + _WORDS_AFTER, len(self._words) - 1)].end
        if fix.start < low or fix.end > high:
            return fix.title
        return "".join((text.slice(low, fix.start) + fix.text + text.slice(fix.end, high)).split())


def _is_slip_of(typed: str, meant: str) -> bool:
    """Whether one character is dropped, added or wrong, or two have changed places. Short words must share one."""
    if len(typed) > _LONGEST_GUESS:
        return False
    same = sum([block.size for block in SequenceMatcher(None, typed, meant).get_matching_blocks()])
    return same > 0 and same >= max(len(typed), len(meant)) - 1 and (same > 1 or not typed.isalnum() or len(typed) > 1)
