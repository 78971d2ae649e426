"""A grammar that is ready to parse, and the documents written in it."""

from collections.abc import Callable, Iterator
from copy import copy
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from itertools import chain, islice, tee
from typing import Any

from grammar_engine.grammar.flat import FlatGrammar
from grammar_engine.grammar.model import Grammar
from grammar_engine.grammar.naming import Naming
from grammar_engine.lexer.dfa import Dfa
from grammar_engine.lexer.lexicon import Lexicon
from grammar_engine.syntax.adaptive.parser import AdaptiveParser, AdaptiveProgram
from grammar_engine.syntax.closers import Closers
from grammar_engine.syntax.cursor import first_guess
from grammar_engine.syntax.errors.listing import syntax_errors
from grammar_engine.syntax.errors.second_opinion import SecondOpinion, with_advice
from grammar_engine.syntax.fragments import Fragments
from grammar_engine.syntax.general.ambiguities import ambiguity_steps
from grammar_engine.syntax.general.parser import GeneralParser
from grammar_engine.syntax.general.program import GeneralProgram
from grammar_engine.syntax.ll.parser import LLParser
from grammar_engine.syntax.ll.program import LLProgram
from grammar_engine.syntax.lr.parser import LRParser
from grammar_engine.syntax.lr.program import NO_NODE_NEEDED, LRProgram
from grammar_engine.syntax.nodes.labels import Labels
from grammar_engine.syntax.nodes.lark_rules import LarkRules
from grammar_engine.syntax.nodes.lark_trees import lark_tree
from grammar_engine.syntax.nodes.node import SyntaxNode, Version, innermost_at
from grammar_engine.syntax.parser import Parser, Work
from grammar_engine.syntax.problems import Ambiguity, Fix, RankedProblem, SyntaxProblem
from grammar_engine.syntax.ranking.ranking import ranked_fixes
from grammar_engine.syntax.substring.tables import SubstringTables
from grammar_engine.syntax.text import Text
from grammar_engine.syntax.tree import BOUND, ERROR, GUESSED, MAX_TEXT_LENGTH
from grammar_engine.syntax.view import dump, view
from grammar_engine.tables.derivation import Shortest
from grammar_engine.tables.items import Items
from grammar_engine.tables.ll.reuse import ReusePoints
from grammar_engine.tables.ll.table import LLTable
from grammar_engine.tables.lr.plan import LRPlan

# Contexts are never freed one by one. They are all forgotten when no node has one, or else by parsing afresh.
_CONTEXTS_KEPT = 10_000
_MAX_NEW_CONTEXTS = 300_000
_CONTEXT_GROWTH = 20
"""Each change of nesting makes the contexts of all later errors again. What is known of them takes the most room."""
_NO_PAUSES = 1 << 60


@dataclass(frozen=True, slots=True)
class Blueprint:
    """All that is slow to compute about a language, as plain data that one process can hand to another."""

    grammar: FlatGrammar
    lexicon: Lexicon
    tables: tuple[LLTable, ReusePoints] | LRPlan | None
    """None for the adaptive parser, which fills its table as it goes."""
    naming: Naming | None = None
    sources: dict[str, str] = field(default_factory=dict)
    """The texts that the grammar's spans are into."""
    reads_on: bool = False
    """Whether the grammar has a conflict that the parser settles by reading on, if that lasts."""
    may_mean_earley: bool = False
    """Whether it is a Lark grammar that names no parser, and runs on a deterministic one."""
    shows_ambiguities: bool = False
    is_glr: bool = False
    """Whether the real parser is Bison's GLR, which refuses a text whose two trees nothing settles."""


class Language:
    def __init__(
        self,
        blueprint: Blueprint,
        earley: Callable[[], "Language | None"] | None = None,
        written: Grammar | None = None,
    ) -> None:
        """`earley` gives the same grammar under Earley. Without it, documents seek no second opinion by themselves.

        Labels and Lark's trees need the grammar as it is `written`.
        """
        is_general = isinstance(blueprint.tables, LRPlan) and blueprint.tables.is_general
        self.earley = earley
        self.labels = Labels(written.rules if written else {})
        self._written = written
        self._lark_rules: dict[tuple[bool, bool], LarkRules] = {}
        self.may_mean_earley = blueprint.may_mean_earley
        self.shows_ambiguities = blueprint.shows_ambiguities
        self.is_glr = blueprint.is_glr
        self.grammar = blueprint.grammar
        self.naming = blueprint.naming
        self.sources = blueprint.sources
        self.reads_on = blueprint.reads_on and not is_general
        self.prefers_shifts = blueprint.reads_on
        self.dfa = Dfa(blueprint.lexicon)
        self._tables = tables = blueprint.tables
        self._program = (
            LRProgram(self.grammar, tables, self.dfa)
            if isinstance(tables, LRPlan)
            else LLProgram(self.grammar, tables[0] if tables else None)
        )

    @property
    def is_adaptive(self) -> bool:
        return self._tables is None

    @property
    def is_general(self) -> bool:
        return isinstance(self._tables, LRPlan) and self._tables.is_general

    @property
    def engine(self) -> str:
        return "lr" if isinstance(self._program, LRProgram) else "ll"

    @cached_property
    def shortest(self) -> Shortest:
        return self._program.shortest if isinstance(self._program, LRProgram) else Shortest(Items(self.grammar))

    @cached_property
    def closers(self) -> Closers:
        return Closers(self.grammar)

    def substring_tables(self) -> SubstringTables:
        """Made when a text first has two errors, or a fragment is completed."""
        return self._substring_tables

    @cached_property
    def _substring_tables(self) -> SubstringTables:
        return SubstringTables(self.shortest, self._program.sets)

    @cached_property
    def _adaptive(self) -> AdaptiveProgram:
        assert isinstance(self._program, LLProgram)
        return AdaptiveProgram(self._program, self.shortest, self.dfa)

    @cached_property
    def _general(self) -> GeneralProgram:
        assert isinstance(self._program, LRProgram)
        return GeneralProgram(self._program, self.dfa, self.prefers_shifts)

    def lark_rules(self, has_placeholders: bool, keeps_tokens: bool) -> LarkRules:
        """Raises ValueError unless the grammar is Lark's."""
        written, program, key = self._written, self._program, (has_placeholders, keeps_tokens)
        if written is None or not written.names_in_lark:
            raise ValueError("only a Lark grammar has Lark's trees; `document.root` serves for any")
        if key not in self._lark_rules:
            kinds = program.kinds if isinstance(program, LRProgram) else ()
            unbuilt = [number for number, kind in enumerate(kinds) if kind == NO_NODE_NEEDED]
            self._lark_rules[key] = LarkRules(written, self.grammar, unbuilt, *key)
        return self._lark_rules[key]

    def open(self, text: str) -> "Document":
        if not isinstance(text, str):
            raise TypeError(f"a text must be a str, not {type(text).__name__}; decode it, or read the file, first")
        return Document(self, Text(text))

    def parser_for(self, text: Text) -> Parser:
        """It stands at the start of the text."""
        program, tables = self._program, self.substring_tables
        parser: Parser
        if self.is_general:
            parser = GeneralParser(text, self._general, tables)
        elif isinstance(program, LRProgram):
            parser = LRParser(text, self.dfa, program, tables)
        elif isinstance(self._tables, tuple):
            parser = LLParser(text, self.dfa, program, self._tables[1], tables)
        else:
            parser = AdaptiveParser(text, self.dfa, self._adaptive, tables)
        parser.resume([])
        return parser


class Document:
    """A text and its tree. Offsets are in code points."""

    def __init__(self, language: Language, source: Text, is_parsed_later: bool = False) -> None:
        _check_length(source.length)
        self.language = language
        self.source = source
        self._errors: Iterator[SyntaxProblem | None] | None = None
        """It is never advanced, but its copies share what any of them has found."""
        self._edits = 0
        self._nodes: tuple[Version, SyntaxNode] | None = None
        self._second_opinion = SecondOpinion(source) if language.may_mean_earley else None
        if not is_parsed_later:
            _finish(self.parsing(_NO_PAUSES))

    @property
    def text(self) -> str:
        return str(self.source)

    @property
    def errors(self) -> list[SyntaxProblem]:
        if not self.parser.tree.has(self.parser.tree.root, ERROR):
            return []
        rank = partial(self._fixes_in, self.source.copy(), self._edits)
        return [RankedProblem.of(self._with_lines(problem), rank) for problem in self.each_error()]

    @property
    def root(self) -> SyntaxNode:
        """The tree that `dump` prints."""
        if self._nodes is None:
            version = Version(self.parser.tree, self.language.grammar, self.language.labels, self.source)
            self._nodes = version, version.root()
        return self._nodes[1]

    def node_at(self, offset: int) -> SyntaxNode:
        """The innermost node that holds the character at an offset. Raises ValueError if that is outside the text."""
        if not 0 <= offset <= self.source.length:
            raise ValueError(f"there is no offset {offset} in a text of {self.source.length} characters")
        return innermost_at(self.root, offset)

    def to_lark(
        self, *, maybe_placeholders: bool = True, keep_all_tokens: bool = False, propagate_positions: bool = True
    ) -> Any:
        """The `lark.Tree` that Lark gives with these options. Raises SyntaxError for the text's first error."""
        rules = self.language.lark_rules(maybe_placeholders, keep_all_tokens)
        for problem in map(self._with_lines, self.each_error()):
            line = self.source.slice(self.source.line_start(problem.line - 1), self.source.line_end(problem.line - 1))
            place = ("<text>", problem.line, problem.column, line, problem.end_line, problem.end_column)
            raise SyntaxError(problem.message, place)
        return lark_tree(self.parser.tree, self.text, rules, propagate_positions)

    def fixes_of(self, problem: SyntaxProblem) -> tuple[Fix, ...]:
        """For one of `each_error`: the likeliest first."""
        return ranked_fixes(self.parser, self.language.grammar, problem)

    def _fixes_in(self, source: Text, edits: int, problem: SyntaxProblem) -> tuple[Fix, ...]:
        """They may be asked for after the text has changed."""
        return (self if edits == self._edits else Document(self.language, source.copy())).fixes_of(problem)

    def _with_lines(self, problem: SyntaxProblem) -> SyntaxProblem:
        (line, column), (end_line, end_column) = self.source.position(problem.start), self.source.position(problem.end)
        return replace(problem, line=line + 1, column=column + 1, end_line=end_line + 1, end_column=end_column + 1)

    @property
    def work(self) -> Work:
        """How much the latest edit built, and how much it reused."""
        return self.parser.work

    @property
    def first_guess(self) -> int | None:
        """Where the parser first made a choice with too little of the text read, if it did."""
        tree = self.parser.tree
        return first_guess(tree) if tree.has(tree.root, GUESSED) else None

    def each_error(self) -> Iterator[SyntaxProblem]:
        """Finds them as they are asked for; the document must not be edited meanwhile."""
        if self.needs_second_opinion and self.language.earley and (earley := self.language.earley()):
            _finish(self.second_opinion_steps(earley, _NO_PAUSES))
        problems = filter(None, self.error_steps())
        if self._second_opinion and self._second_opinion.accepts:
            return chain(map(with_advice, islice(problems, 1)), problems)
        return problems

    @property
    def needs_second_opinion(self) -> bool:
        """Whether the text is refused, and it is not yet known if Earley would take it."""
        opinion, tree = self._second_opinion, self.parser.tree
        return opinion is not None and opinion.accepts is None and tree.has(tree.root, ERROR)

    def second_opinion_steps(self, earley: Language, steps: int) -> Iterator[None]:
        """For a text that needs one. They may be given up at any pause, and must be before an edit."""
        assert self._second_opinion
        return self._second_opinion.steps(earley.parser_for, self.parser.tree, steps)

    def error_steps(self) -> Iterator[SyntaxProblem | None]:
        """The same with no word of Earley, and with None now and then, for a pause."""
        language, tree = self.language, self.parser.tree
        if not tree.has(tree.root, ERROR):
            return iter(())
        if self._errors is None:
            self._errors = tee(syntax_errors(self.parser, language.shortest, language.closers, self.fragments), 1)[0]
        return copy(self._errors)

    def ambiguity_steps(self) -> Iterator[Ambiguity | None]:
        """The stretches that have two trees, with None now and then, for a pause. It parses the text afresh."""
        parser = self.language.parser_for(self.source)
        return ambiguity_steps(parser) if isinstance(parser, GeneralParser) else iter(())

    def edit(self, start: int, end: int, new: str) -> None:
        """Replaces `text[start:end]`. Raises ValueError, and changes nothing, if that is not inside the text."""
        if not 0 <= start <= end <= self.source.length:
            raise ValueError(f"cannot edit {start}..{end} in a text of {self.source.length} characters")
        _check_length(self.source.length - (end - start) + len(new))
        _finish(self.editing(start, end, new, _NO_PAUSES))

    def dump(self) -> str:
        return dump(view(self.parser.tree, self.language.grammar), self.source)

    def parsing(self, steps: int) -> Iterator[None]:
        """Parses afresh, with a pause after every so many steps. Until it ends, the document must be left alone."""
        self.parser = self.language.parser_for(self.source)
        self.fragments = Fragments(self.parser, self.language.substring_tables)
        while not self.parser.go_on(steps):
            yield
        count = self._answered_from = self.parser.contexts.count()
        self._context_limit = count + max(_MAX_NEW_CONTEXTS, _CONTEXT_GROWTH * count)

    def editing(self, start: int, end: int, new: str, steps: int) -> Iterator[None]:
        """Makes an edit in the same way."""
        self._errors, self._edits = None, self._edits + 1
        if self._nodes:
            self._nodes[0].end()
            self._nodes = None
        if self._second_opinion:
            self._second_opinion.note_edit(start, end)
        self.parser.begin_edit(start, end, new)
        while not self.parser.go_on(steps):
            yield
        tree, contexts = self.parser.tree, self.parser.contexts
        if contexts.count() > _CONTEXTS_KEPT and not tree.has(tree.root, BOUND):
            contexts.forget()
        elif contexts.count() > self._context_limit:
            yield from self.parsing(steps)
        elif contexts.count() > self._answered_from + _MAX_NEW_CONTEXTS:
            contexts.forget_answers()
            self._answered_from = contexts.count()


def _finish(steps: Iterator[None]) -> None:
    for _ in steps:
        pass


def _check_length(length: int) -> None:
    if length > MAX_TEXT_LENGTH:
        raise ValueError(f"the text is longer than the limit of {MAX_TEXT_LENGTH:,} characters")
