"""What indentation needs to know of a tree's nodes: which tokens are keywords or signs, and which rules are lists."""

import re
from collections.abc import Iterator

from grammar_engine.editing.styles import Stylist
from grammar_engine.grammar.flat import END
from grammar_engine.syntax.language import Language
from grammar_engine.syntax.view import Node

SEPARATORS = (",", ";")
_LABELS = ("case", "default")
_SIGN = re.compile(r"[^\w\s\"'`]{1,3}")


def is_word(sign: str) -> bool:
    return any(map(str.isalpha, sign))


def bracket_balance(sign: str) -> int:
    """Above 0 for what opens, as `{` and `${` do, and below 0 for what closes."""
    return sum(map(sign.count, "([{")) - sum(map(sign.count, ")]}"))


class Shapes:
    """For one text."""

    def __init__(self, language: Language, text: str) -> None:
        self._grammar = language.grammar
        self._closers = language.closers
        self._text = text
        self._comment_tokens = Stylist(language.grammar).terminals_of("comment")
        self._firsts: dict[Node, Node | None] = {}
        self._lists: dict[int, bool] = {}

    def is_filler(self, leaf: Node) -> bool:
        """A comment, or a token that is only white space or holds comments, as a newline does."""
        if leaf.kind == "token":
            return leaf.number in self._comment_tokens or not self._text[leaf.start : leaf.end].strip()
        return leaf.kind == "comment"

    def sign(self, node: Node) -> str:
        """In lower case, for a keyword or punctuation. Empty for a name, a number, a string or a rule."""
        if node.kind not in ("token", "missing", "skipped") or not END < node.number < self._grammar.terminal_count:
            return ""
        if (literal := self._grammar.literal(node.number)) is not None:
            return literal.lower().strip()
        text = self._text[node.start : node.end].lower()
        name = node.name.lower().strip("_")
        is_keyword = len(text) > 1 and text in (name, *name.split("_")[1:][-1:]) and self._is_spelt_out(node.number)
        return text if is_keyword or _SIGN.fullmatch(text) else ""

    def ends_block(self, token: Node, is_last: bool) -> bool:
        """For a keyword. One such as `next` or `loop` may also be a statement, or begin a block."""
        sign = self.sign(token)
        is_closer = sign == "end" or self._closers.is_closer(token.number) or sign.startswith(("end_", "end-"))
        return is_closer and is_word(sign) and (is_last or "end" in sign)

    def is_inner(self, token: Node) -> bool:
        return self._closers.is_inner(token.number) or self.sign(token) == "else"

    def is_same_rule(self, one: Node, other: Node) -> bool:
        return one.kind == other.kind == "rule" and one.name == other.name

    def first_token(self, node: Node) -> Node | None:
        """None for an empty rule, and for comments and newlines."""
        path = [(node, iter(node.children))]
        while node not in self._firsts:
            top, children = path[-1]
            child = next(children, None)
            if child is not None and child not in self._firsts:
                path.append((child, iter(child.children)))
                continue
            found = self._firsts[child] if child else None if top.kind == "rule" or self.is_filler(top) else top
            if found or child is None:
                path.pop()
                self._firsts[top] = found
            while found and path:
                self._firsts[path.pop()[0]] = found
        return self._firsts[node]

    def start(self, part: Node) -> int:
        return int((self.first_token(part) or part).start)

    def first_sign(self, part: Node) -> str:
        return self.sign(self.first_token(part) or part)

    def is_label(self, part: Node) -> bool:
        """As `case 1:` is, with or without statements after it."""
        if self.first_sign(part) not in _LABELS:
            return False
        while part.children and part.children[0].children:
            part = part.children[0]
        signs = [self.sign(child) for child in part.children]
        return ":" in signs and "of" not in signs

    def parts(self, node: Node) -> list[Node]:
        """Its children that hold tokens. A recursive list is laid flat, and a rule that is one sign is that sign."""
        parts, pending = [], node.children[::-1]
        is_list = self.is_list(node)
        while pending:
            part = pending.pop()
            if is_list and self.is_same_rule(part, node) and self._is_headless(part) and self._is_headless(node):
                pending += part.children[::-1]
            elif first := self.first_token(part):
                sign = self.sign(first)
                is_sign = sign and not is_word(sign) and (first.start, first.end) == (part.start, part.end)
                parts.append(first if is_sign and sign != "..." and not is_list else part)
        return parts

    def _is_headless(self, node: Node) -> bool:
        return all(self.sign(child) in ("", *SEPARATORS) for child in node.children[:3])

    def is_list(self, node: Node) -> bool:
        """Whether a rule begins with a repetition, so that its children are items and not a head with its parts."""
        if node.number not in self._lists:
            self._lists[node.number] = node.number >= 0 and self._begins_with_list(node.number)
        return self._lists[node.number]

    def _begins_with_list(self, number: int) -> bool:
        production = self._grammar.productions[number]
        rhs = production.rhs
        if self._repeats(production.lhs if production.shown_as is None else production.shown_as):
            return True
        if len(rhs) > 1 and rhs[0] in (self._repeats(rhs[1]) or ()):
            return True
        return any(self._lists_at(rhs, 0))

    def takes_more_items(self, node: Node) -> bool:
        """Whether a rule ends, or could go on, with a list that has no commas."""
        if node.number < 0:
            return False
        grammar, own = self._grammar, self._grammar.productions[node.number]
        lists = [self._repeats(own.lhs)]
        for other in (grammar.productions[each] for each in grammar.alternatives[own.lhs]):
            if other.rhs[: len(own.rhs)] == own.rhs and len(other.rhs) <= len(own.rhs) + 1:
                lists += self._lists_at(other.rhs, -1)
        return any(rounds and "," not in map(grammar.literal, rounds) for rounds in lists)

    def _lists_at(self, rhs: tuple[int, ...], side: int) -> Iterator[set[int]]:
        """The rounds of the lists at one side of a production, also inside helpers."""
        grammar, pending = self._grammar, list(rhs[side:][:1])
        for symbol in pending:
            if rounds := self._repeats(symbol):
                yield rounds
            elif not grammar.is_terminal(symbol) and grammar.nonterminal(symbol).display == "hidden":
                inner = (grammar.productions[each].rhs[side:][:1] for each in grammar.alternatives[symbol])
                pending += sorted(set().union(*inner).difference(pending))

    def _repeats(self, symbol: int) -> set[int]:
        """The symbols in the rounds of a recursive rule, unless an operator joins them."""
        found: set[int] = set()
        for number in self._grammar.alternatives[symbol]:
            rhs = self._grammar.productions[number].rhs
            if len(rhs) > 1 and symbol in (rhs[0], rhs[-1]):
                others = [each for each in rhs if each != symbol]
                if all((self._grammar.literal(each) or "").strip() in ("", *SEPARATORS) for each in others):
                    found.update(others or rhs)
        return found

    def _is_spelt_out(self, terminal: int) -> bool:
        """As `[bB][eE][gG][iI][nN]` is, and a pattern for all names is not."""
        pattern = self._grammar.terminals[terminal].pattern
        return pattern is None or not re.search(r"[*+]", pattern.text)
