"""Verdicts by ABNF grammars equal those of the `abnf` package, and llama.cpp's own grammars work unchanged."""

import itertools
import random

import abnf
import pytest
from abnf.grammars import rfc3986

from support import DATA, analysis_of, corpus_entry, corpus_files, language_of, slow_but_first

SIGNS = "aZv019f:/?#[]@!$&'()*+,;=-._~% \"<>\\^`{|}é\n"
ELEMENTS = ['"a"', '"b"', '"ab"', '"Aa"', '%s"a"', '%s"Ab"', "%x61", "%x61-62", "%d65.97", "%x41-61", "ALPHA", "HEXDIG"]
REPEATS = ["", "", "", "", "*", "1*", "2*", "*2", "1*2", "2", "0"]
SAMPLES = {
    "arithmetic": (["a+1= (b )\n", "x1 *2=y\n\n3=4\n"], ["a+=1\n", "a=1"]),
    "c": (["int f(){return g(1, x);/* a */}", "int int(char c){if(a<=1){}else{intx = 2;}}"], ["int f(){return;}"]),
    "chess": (["1. e4 e5\n2. Nbxd7+ O-O-O\n10. exd8=Q# O-O\n"], ["1. e4 e5\n", "1. e4 e9\n2. a3 a6\n"]),
    "english": (["It's [1] \\ two.\nThree"], ["two  spaces"]),
    "japanese": (["これは ペン、本"], ["pen"]),
    "json": (['{"a": [1.5e3, true, "\\u00e9"],\n  "b": {}}\n'], ['{"a":  1}', '{"a": 01}', "[]"]),
    "json_arr": (['[\n{"a": 1},\n null]', "[\n]"], ["[1]"]),
    "list": (["- one\n- - two\n"], ["- one", "- \n"]),
}


def is_valid(language, text):
    return next(language.open(text).each_error(), None) is None


def is_accepted(rule, text):
    try:
        rule.parse_all(text)
    except abnf.ParseError:
        return False
    return True


def random_host(rng):
    ipv4 = ".".join(str(rng.choice([0, 7, 10, 99, 100, 199, 249, 250, 255, 256])) for _ in range(4))
    groups = [f"{rng.randrange(16 ** rng.randint(1, 4)):x}" for _ in range(rng.randint(0, 8))]
    groups += [ipv4] if rng.random() < 0.3 else []
    cut = rng.randint(0, len(groups))
    ipv6 = ":".join(groups[:cut]) + rng.choice(["::", "::", ":"]) + ":".join(groups[cut:])
    return rng.choice([ipv4, f"[{ipv6}]", f"[{ipv6}]", "[V1f.a:b]", "example.org", f"{ipv4}.x", ""])


def random_uri(rng):
    def word():
        return "".join(rng.choice([*"abZ09-._~!$&'()*+,;=:@", "%2f", "%C3"]) for _ in range(rng.randint(0, 4)))

    def maybe(text):
        return rng.choice([text, ""])

    authority = f"//{maybe(word() + '@')}{random_host(rng)}{maybe(':' + maybe('8080'))}"
    path = "".join(f"/{word()}" for _ in range(rng.randint(0, 3)))
    start = rng.choice(["http", "A+b.1", "x"]) + ":" + rng.choice([authority, authority, authority, word(), ""])
    return start + path + maybe(f"?{word()}/?") + maybe(f"#{word()}")


def damaged(rng, text):
    at = rng.randint(0, len(text))
    return text[:at] + rng.choice(["", rng.choice(SIGNS)]) + text[at + rng.randint(0, 2) :]


@pytest.mark.parametrize("seed", slow_but_first(range(10)))
def test_uris(seed):
    rng, language = random.Random(seed), language_of((DATA / "uri.abnf").read_text(), ".abnf")
    uris = [random_uri(rng) for _ in range(150)]
    verdicts = {text: is_accepted(rfc3986.Rule("URI"), text) for text in [*uris, *(damaged(rng, uri) for uri in uris)]}
    assert 50 < sum(verdicts.values()) < len(verdicts) - 50
    assert [text for text, verdict in verdicts.items() if verdict != is_valid(language, text)] == []


def random_rules(rng):
    """None is left-recursive, which the package cannot follow."""

    def alternation(later, depth):
        return " / ".join(concatenation(later, depth) for _ in range(rng.randint(1, 2)))

    def concatenation(later, depth):
        return " ".join(rng.choice(REPEATS) + element(later, depth) for _ in range(rng.randint(1, 2)))

    def element(later, depth):
        if depth and rng.random() < 0.3:
            return rng.choice(["({})", "[{}]"]).format(alternation(later, depth - 1))
        return rng.choice(later if later and rng.random() < 0.4 else ELEMENTS)

    rules = [f"r{number} = {alternation(['R1', 'r2'][number:], 1)}" for number in range(3)]
    return [*rules, f'R{rng.randrange(3)} =/ "b" r{rng.randrange(3)} {concatenation([], 0)}']


@pytest.mark.parametrize("batch", slow_but_first(range(1, 16)))
def test_random_grammars(batch):
    texts = ["".join(letters) for size in range(5) for letters in itertools.product("abA", repeat=size)]
    accepted = 0
    for seed in range(4 * batch, 4 * batch + 4):
        rules, theirs = random_rules(random.Random(seed)), type("Rule", (abnf.Rule,), {})
        for rule in rules:
            theirs.create(rule)
        language = language_of("\n".join(rules), ".abnf")
        expected = [text for text in texts if is_accepted(theirs("r0"), text)]
        assert [text for text in texts if is_valid(language, text)] == expected, rules
        accepted += len(expected)
    assert 0 < accepted < 4 * len(texts)


@pytest.mark.parametrize("name", SAMPLES)
def test_the_grammars_of_llama_cpp(name):
    paths = {path.stem: path for path in corpus_files(corpus_entry("gbnf-llama"))}
    assert paths.keys() == SAMPLES.keys()
    text, (valid, invalid) = paths[name].read_text(), SAMPLES[name]
    assert not analysis_of(text, ".gbnf").mistakes
    language = language_of(text, ".gbnf")
    assert [sample for sample in [*valid, *invalid] if not language.open(sample).errors] == valid
