"""Has the real tools judge generated texts, and counts the alternatives that `generate --cover` reaches.

Run it as `PYTHONPATH=tests python benchmarks/generated.py [NAME...]`, after `corpus/get`. A name is any part of an
entry's. ANTLR needs PARSEWRIGHT_ANTLR. With PARSEWRIGHT_GRAMMARS_V4, the name `v4` tries a seeded sample of that clone.
"""

import os
import random
import re
import sys
import time
from collections import Counter
from contextlib import ExitStack
from functools import partial
from itertools import islice
from pathlib import Path

import lark
from lark.indenter import Indenter

from exports import cases
from grammar_engine.analysis import Analysis
from grammar_engine.cases.alternatives import Alternatives
from grammar_engine.generation.cover import cover_of
from grammar_engine.generation.generator import Generator
from grammar_engine.grammar.diagnostics import GrammarError
from grammar_engine.grammar.settings import Settings
from grammar_engine.readers.files import Files
from grammar_engine.syntax.language import Language
from support import run_tool
from support.antlr import Judge
from support.grammars_v4 import shuffled_folders

TEXTS = 100
V4_SAMPLE = 20


def lark_judge(grammar, is_earley):
    """Whether Lark accepts a text."""
    postlex, indent = None, grammar.settings.indent
    if indent:
        names = {"NL_type": indent.newline, "INDENT_type": indent.indent, "DEDENT_type": indent.dedent}
        brackets = {"OPEN_PAREN_types": ["LPAR", "LSQB", "LBRACE"], "CLOSE_PAREN_types": ["RPAR", "RSQB", "RBRACE"]}
        postlex = type("Layout", (Indenter,), {**names, **brackets, "tab_len": indent.tab_width})()
    options = {"parser": "earley" if is_earley else "lalr", "regex": True, "postlex": postlex, "start": grammar.start}
    folder = str(Path(grammar.path).parent)
    parser = lark.Lark(grammar.sources[grammar.path], source_path=grammar.path, import_paths=[folder], **options)

    def accepts(text):
        try:
            parser.parse(text)
        except (lark.LarkError, AssertionError):  # Its indenter asserts that brackets match.
            return False
        return True

    return accepts


def antlr_judge(judge, grammar):
    lexers = [path for path, text in grammar.sources.items() if re.search(r"(?m)^\s*lexer\s+grammar", text)]
    lexer = lexers[0] if lexers and re.search(r"(?m)^\s*parser\s+grammar", grammar.sources[grammar.path]) else None
    is_loaded = judge.load(grammar.path, grammar.start, lexer)
    return (lambda text: judge.answer(text).verdict == "valid") if is_loaded else None


def why_luac_refuses(text):
    message = run_tool("luac5.4", "-p", "-", input=text).stderr.strip()
    return re.sub(r"^.*?:\d+: |'\w+'|\d+| near .*", "", message, flags=re.DOTALL)


def measured(name, analysis, judge, totals):
    grammar, started = analysis.grammar, time.process_time()
    alternatives = Alternatives(analysis)
    generator = Generator(analysis, Language(alternatives.blueprint))
    texts = list(islice(generator.texts(0), TEXTS))
    cover = cover_of(generator, alternatives, 0)
    texts, seconds = texts + cover.texts, time.process_time() - started
    totals.update({"used": cover.used, "not dead": cover.used + len(cover.missed)})
    line = f"{name}: {cover.used} used by {len(cover.texts)} texts, {len(cover.dead)} dead, {len(cover.missed)} missed"
    accepts = lark_judge(grammar, generator.language.is_general) if grammar.notation.name == "lark" else None
    if grammar.notation.is_adaptive and judge:
        accepts = antlr_judge(judge, grammar)
    if accepts:
        refused = [text for text in texts if not accepts(text)]
        totals.update({"judged": len(texts), "refused": len(refused)})
        line += f"; {len(refused)} of {len(texts)} refused {sorted(refused, key=len)[:2] or ''}"
    if name == "lua":
        line += f"; luac: {Counter(why_luac_refuses(text) or 'accepted' for text in texts).most_common()}"
    print(f"{line}; {seconds:.1f} s", flush=True)


def chosen(names):
    """Each name with a function for its analysis."""
    if names == ["v4"]:
        sample = islice((each for each in shuffled_folders(random.Random(0)) if not each.has_code), V4_SAMPLE)
        return [
            (each.name, partial(Analysis, str(each.grammar), Settings(start=each.start), Files())) for each in sample
        ]
    return [(name, make) for name, make, _ in cases() if any(part in name for part in names or [""])]


def main():
    totals, jar = Counter(), os.environ.get("PARSEWRIGHT_ANTLR")
    with ExitStack() as stack:
        judge = stack.enter_context(Judge(jar)) if jar else None
        for name, make in chosen(sys.argv[1:]):
            try:
                measured(name, make(), judge, totals)
            except GrammarError as problem:
                print(f"{name}: {problem}")
    print(dict(totals))


if __name__ == "__main__":
    main()
