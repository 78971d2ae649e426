"""Tries `diff` on seeded one-edit mutants of the corpus's grammars, on renamings, and on our own rewrites.

Run it as `PYTHONPATH=tests python benchmarks/differences.py MUTANTS [NAME...]`, after `corpus/get`. With 0 mutants it
tries the renamings and rewrites. A mutant is missed if `diff` shows no text that only one grammar accepts, and a
generated text is one. Each text that `diff` shows is judged again: by Lark or ANTLR for their grammars, and otherwise
by a whole parse.
"""

import os
import random
import sys
from collections import Counter
from contextlib import ExitStack, suppress
from dataclasses import replace
from itertools import islice
from pathlib import Path
from tempfile import TemporaryDirectory

import lark

from generated import antlr_judge, chosen, lark_judge
from grammar_engine.analysis import Analysis
from grammar_engine.comparison.search import compare
from grammar_engine.config.project import GrammarChoice
from grammar_engine.generation.generator import verdict
from grammar_engine.grammar.diagnostics import GrammarError
from grammar_engine.readers.files import Files
from grammar_engine.transform.library import Original
from support.antlr import Judge
from support.mutants import edited, generator_of, random_edit, renamed

WITNESSES = 500
"""Generated texts of each grammar, with seeds that `diff` does not use."""


def witness(old, new):
    for one, other in ((old, new), (new, old)):
        for text in islice(one.texts(99), WITNESSES // (10 if one.language.is_general else 1)):
            if isinstance(verdict(other.language, text), int):
                return text
    return None


def verdicts(generator, texts, judge, folder):
    """The tools read imports from the disk, so they get copies."""
    grammar, accepts = generator.analysis.grammar, None
    copies = {str(folder / Path(path).name): text for path, text in grammar.sources.items() if os.path.exists(path)}
    for path, text in copies.items():
        Path(path).write_text(text)
    copy = replace(grammar, path=str(folder / Path(grammar.path).name), sources=copies)
    if grammar.notation.name == "lark":
        with suppress(lark.GrammarError):
            accepts = lark_judge(copy, generator.language.is_general)
    elif grammar.notation.is_adaptive and judge:
        accepts = antlr_judge(judge, copy)
    return [accepts(text) if accepts else not generator.language.open(text).errors for text in texts]


def mutants(rng, analysis):
    for _ in range(1000):
        kind, edit = random_edit(rng, analysis.grammar)
        with suppress(GrammarError):
            yield kind, edit, generator_of(edited(analysis, [edit]))


def rewritten(name, analysis):
    yield "renaming", renamed(random.Random(name), analysis)
    original = Original(GrammarChoice(analysis.grammar.path, analysis.grammar.settings))
    for goal in ("no-left-recursion", "left-factored"):
        with suppress(GrammarError):
            if (result := original.rewritten(goal)).edits:
                yield goal, result.after


def on_rewrites(name, analysis):
    old, counts = generator_of(analysis), Counter()
    for kind, other in rewritten(name, analysis):
        with suppress(GrammarError):
            result = compare(old, generator_of(other))
            texts = [each.text for each in result.differences if each.kind != "regrouped"]
            counts.update({kind: 1, f"{kind} proved": bool(result.proof), f"{kind} differs": bool(texts)})
            if texts:
                print(f"  {kind}: {texts[:2]}")
    return counts


def on_mutants(name, analysis, count, judge, folder):
    grammar, old, counts = analysis.grammar, generator_of(analysis), Counter()
    if grammar.leaves_parser_open:  # Lark is to judge the mutants, and must be told which parser to use.
        settings = replace(grammar.settings, parser="earley" if old.language.is_general else "lalr")
        old = generator_of(Analysis(grammar.path, settings, Files()))
    for kind, edit, new in islice(mutants(random.Random(name), old.analysis), count):
        shown = [each for each in compare(old, new).differences if each.kind != "regrouped"]
        texts = [each.text for each in shown]
        before, after = (verdicts(each, texts, judge, folder) if texts else [] for each in (old, new))
        judged = zip(shown, before, after, strict=True)
        false = [each.text for each, *both in judged if both != [each.kind == "only_old", each.kind == "only_new"]]
        missed = None if shown else witness(old, new)
        counts.update({"mutants": 1, "found": bool(shown), "missed": missed is not None, "false": len(false)})
        if false or missed is not None:
            print(f"  {kind} {edit[1:]}: false {false}, missed {missed!r}", flush=True)
    return counts


def main():
    count, totals, jar = int(sys.argv[1]), Counter(), os.environ.get("PARSEWRIGHT_ANTLR")
    with ExitStack() as stack:
        judge = stack.enter_context(Judge(jar)) if jar else None
        folder = Path(stack.enter_context(TemporaryDirectory()))
        for name, make in chosen(sys.argv[2:]):
            counts = on_mutants(name, make(), count, judge, folder) if count else on_rewrites(name, make())
            print(f"{name}: {dict(+counts)}", flush=True)
            totals += counts
    print(dict(totals))


if __name__ == "__main__":
    main()
