"""Texts that a grammar's parser accepts."""

from collections.abc import Iterator
from random import Random

from grammar_engine.analysis import Analysis
from grammar_engine.generation.phrases import MAX_COST, Deriver, Phrase, RandomFill
from grammar_engine.generation.vocabulary import Vocabulary
from grammar_engine.generation.writing import Written, written
from grammar_engine.grammar.diagnostics import GrammarError
from grammar_engine.grammar.lowering import without_useless
from grammar_engine.grammar.wording import listed, quoted
from grammar_engine.syntax.language import Document, Language
from grammar_engine.syntax.parser import RefusedError
from grammar_engine.syntax.text import Text
from grammar_engine.syntax.tree import ERROR

_SIZES = (4, 10, 20, 40)
"""In tokens, beyond those that a text must have."""
_MAX_FAILURES = 300
_NO_PAUSES = 1 << 60


def verdict(language: Language, text: str) -> Document | int:
    """The document of a valid text. Otherwise, how much of the text was taken; no time goes into repairs."""
    document = Document(language, Text(text), is_parsed_later=True)
    document.parser = parser = language.parser_for(document.source)
    parser.stops_at_error = True
    try:
        parser.go_on(_NO_PAUSES)
    except RefusedError:
        return int(parser.position)
    return len(text) if parser.tree.has(parser.tree.root, ERROR) else document


class Generator:
    """A derivation is only a proposal: precedence, or a rival token, can make the parser refuse its text."""

    def __init__(self, analysis: Analysis, language: Language) -> None:
        self.analysis = analysis
        self.language = language
        self.grammar = analysis.as_written
        self.vocabulary = Vocabulary(self.grammar, language.dfa)
        self.deriver = Deriver(self.grammar, self.vocabulary.costs)

    def write(self, sentence: Phrase, chance: Random | None = None, is_tight: bool = False) -> Written | None:
        return written(self.vocabulary, sentence.tokens(), chance, is_tight) if sentence.cost <= MAX_COST else None

    def accepted(self, sentence: Phrase, chance: Random | None = None) -> Document | None:
        verdicts = (verdict(self.language, text) for text in self.layouts(sentence, chance))
        return next((each for each in verdicts if isinstance(each, Document)), None)

    def layouts(self, sentence: Phrase, chance: Random | None) -> Iterator[str]:
        """Where the grammar has a token for white space, a blank that looks harmless can be an error."""
        if loose := self.write(sentence, chance):
            yield loose.text
            if (tight := self.write(sentence, chance, True)) and tight.text != loose.text:
                yield tight.text

    def random_sentence(self, production: int, chance: Random, size: int) -> Phrase:
        deriver, fill = self.deriver, RandomFill(self.deriver, chance, size)
        phrase = deriver.phrase(production, fill)
        return deriver.wrapped(phrase, deriver.random_way_up(phrase.symbol, chance, chance.randint(0, size // 2)), fill)

    def texts(self, seed: int) -> Iterator[str]:
        """All different. They end when no new one turns up. Raises GrammarError if there is none at all."""
        chance, seen, failures = Random(seed), set[str](), 0
        while failures < _MAX_FAILURES and self.deriver.productions:
            size = chance.choice(_SIZES) if failures < 5 else chance.randrange(_SIZES[-1] if failures % 2 else 4)
            sentence = self.random_sentence(chance.choice(self.deriver.productions), chance, size)
            document = self.accepted(sentence, None if failures % 4 == 3 else chance)
            failures += 1
            if document and document.text not in seen:
                seen.add(document.text)
                failures = 0
                yield document.text
        if not seen:
            raise GrammarError(f"{self.analysis.grammar.path}: {self.why_no_text()}")

    def why_no_text(self) -> str:
        if self.deriver.productions:
            return "the parser refused every text that was derived from the rules; `check` may show why"
        if lacking := [quoted(self.grammar.name(each)) for each in self.tokens_without_text()]:
            return f"every text needs a token for which no spelling was found: {listed(lacking)}"
        return "even the shortest text is too long to write"

    def tokens_without_text(self) -> list[int]:
        """Of those that the start rule leads to."""
        used = {symbol for production in without_useless(self.grammar).productions for symbol in production.rhs}
        return [
            each for each in range(self.grammar.terminal_count) if each in used and each not in self.deriver.shortest
        ]
