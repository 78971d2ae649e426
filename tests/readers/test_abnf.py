"""What ABNF means, and what is said about its mistakes."""

import pytest

from grammar_engine.grammar.diagnostics import GrammarError
from grammar_engine.loading import NoParserError
from support import DATA, analysis_of, language_of, marked
from support.transform import original_of

URI = (DATA / "uri.abnf").read_text()
PAGE_BREAK = """

Writer, et al.              Standards Track                    [Page 12]
\f
RFC 9999                      Some Syntax                   January 2005

"""


def shape(text):
    grammar = analysis_of(text, ".abnf").grammar
    rules = {
        name: (len(rule.alternatives), [use.name for use in rule.references()]) for name, rule in grammar.rules.items()
    }
    return grammar.start, rules, {name: terminal.pattern for name, terminal in grammar.terminals.items()}


def indented(text):
    return "".join(f"   {line}" for line in text.splitlines(keepends=True))


PASTED = {
    "indented": indented,
    "without the indentation of its first line": lambda text: indented(text.partition("\n")[2]).lstrip(),
    "a page break after each line": lambda text: indented(text).replace("\n", "\n" + PAGE_BREAK),
    "no form feeds": lambda text: indented(text).replace("\n", "\n" + PAGE_BREAK.replace("\f", "")),
    "a form feed before the header": lambda text: text.replace("\n", "\n" + PAGE_BREAK.replace("\f\n", "\f")),
    "a draft": lambda text: text.replace("\n", "\n" + PAGE_BREAK.replace("RFC 9999", "Internet-Draft")),
    "crlf": lambda text: indented(text).replace("\n", "\n" + PAGE_BREAK).replace("\n", "\r\n"),
    "from a web page": lambda text: indented(text).replace(" ", "\xa0"),
    "between marks": lambda text: f'<CODE BEGINS> file "uri.abnf"\n{text}<CODE ENDS>\n',
}


@pytest.mark.parametrize("way", PASTED)
def test_a_paste_from_an_rfc_reads_as_a_clean_file(way):
    pasted = PASTED[way](URI)
    assert not analysis_of(pasted, ".abnf").mistakes
    assert shape(pasted) == shape(URI)


@pytest.mark.parametrize(
    ("grammar", "valid", "invalid"),
    [
        ('s = "ks"', ["ks", "Ks", "KS"], ["\u212as", "k\u017f", "ks\n", " ks"]),
        ('s = %s"aB" %i"c" %x64 %d101.102 %b1100111', ["aBCdefg"], ["abcdefg", "aBcDefg"]),
        ('s = 2*"a" *2"b" 2"c" 0"d" ""', ["aacc", "aaabbcc"], ["acc", "aabbbcc", "aac", "aaccd"]),
        ('s = s "b" / 3*"a"', ["aaa", "aaaab"], ["a", "aab"]),
        ('s = "a" [T]\nt = "b"\nT =/ "c"', ["a", "ab", "ac"], ["abc"]),
        ('s = 2#3"a"', ["a,a", "a ,\ta, a"], ["a", "a,a,a,a", "a,,a", "a,a,"]),
        ('s = "(" #DIGIT ")"', ["()", "(1)", "(1, 2,3)"], ["(,)", "(12)"]),
        ('s = ALPHA digit\nDigit = "x"', ["ax"], ["a1"]),
        ('s = 1*ALPHA CRLF\nALPHA =/ "_"\nCRLF =/ LF', ["a_\n", "B\r\n"], ["a\r", "1\n"]),
        ('s = "a" LWSP "b"', ["ab", "a \r\n\tb"], ["a\r\nb"]),
        ("<s> = <t> 0<in words>\nt = %x1F600-1F64F", ["😀"], ["", "a"]),
        ('s\n  = "a" ; one\n\n  ; two\n    "b"', ["ab"], ["a"]),
    ],
)
def test_meaning(grammar, valid, invalid):
    language = language_of(grammar, ".abnf")
    assert [text for text in [*valid, *invalid] if not language.open(text).errors] == valid


@pytest.mark.parametrize(
    ("grammar", "code", "place", "words"),
    [
        ("s = 1*DIGT", "undefined", "DIGT", "did you mean `DIGIT`?"),
        ('s = "a"\nt = "bb"', "unused", "t", "never used"),
        ('s = "a"\nS = "b"', "duplicate", "S", "differs in more than case"),
        ('s = "a"\ns = "a"', "duplicate", "s", "twice, alike"),
        ('s =/ "a"', "undefined", "=/", "no `=` defines `s`"),
        ('s = "a" | "b" | "c"', "grammar-syntax", "|", "with `/`, not `|`, here and in 1 more place"),
        ("s = %x39-30", "grammar-syntax", "%x39-30", "write `%x30-39`"),
        ("s = %x30-39.41", "grammar-syntax", "%x30-39.41", "one range"),
        ("s = %d1A", "grammar-syntax", "%d1A", "a decimal number"),
        ("s = %x110000", "grammar-syntax", "%x110000", "past the last character"),
        ("s = %d" + "9" * 5000, "grammar-syntax", "%d" + "9" * 5000, "past the last character"),
        ("s = %41", "grammar-syntax", "%41", "after `%` comes"),
        ('s = 10001"a"', "grammar-syntax", "10001", "at most 10,000"),
        ('s = #(#(#(#(1#"a"))))', "grammar-syntax", "1#", "nested more than 4"),
        ('s = ("a"\nt = "b"', "grammar-syntax", "(", "never closed"),
        ('s = "a" /', "grammar-syntax", "/", "expected a name"),
        ('s = "a', "grammar-syntax", '"a', "never closed"),
        ('größe = "a"', "grammar-syntax", "größe", "only ASCII letters"),
        ('s = "a" // why', "grammar-syntax", "// why", "starts with `;`"),
        ('s = {"a"}', "grammar-syntax", "{", "for a repetition"),
        ('s = "a" t = "b"', "grammar-syntax", "=", "a line of its own"),
        ('s = "a"\n\nSome words, on\ntwo lines.', "grammar-syntax", "Some", "put `;` before prose"),
        ('s = "a"\n/ "b"', "continuation", "/", "must be indented"),
        ("s = SP <any\n  text>", "no-pattern", "<any text>", "`tokens` setting"),
        ('; parsewright: method=no\ns = "a"', "setting", "method=no", "`method` must be"),
    ],
    ids=lambda value: value[:30],
)
def test_mistakes(grammar, code, place, words):
    analysis = analysis_of(grammar, ".abnf")
    assert marked(analysis, analysis.mistakes) == [(code, place)]
    assert words in analysis.mistakes[0].message


def test_further_entry_points_and_copies_of_core_rules_get_no_warnings():
    text = 's = "a" t\nt = "tt"\nother = only t\nonly = "oo"\nSP = %x20\nCRLF = CR LF'
    assert [(each.code, each.severity) for each in analysis_of(text, ".abnf").mistakes] == [("unused", "hint")]


def test_a_first_rule_that_is_only_a_detail_is_pointed_out():
    text = 'a = "aa"\nb = a a\nc = b b\nMessage = c c\n'
    assert "parsewright: start=Message" in analysis_of(text, ".abnf").mistakes[0].message
    chosen = analysis_of(text + "; parsewright: start=message", ".abnf")
    assert (chosen.grammar.start, chosen.mistakes) == ("Message", [])


def test_the_tokens_setting_gives_prose_a_pattern():
    grammar = 's = Host ":" <a port>\nhost = <see elsewhere>'
    with pytest.raises(NoParserError, match="what text is `<a port>` or `host`"):
        language_of(grammar, ".abnf")
    tokens = (("HOST", "[a-z]+"), ("<a port>", "[0-9]+"))
    assert not analysis_of(grammar, ".abnf", tokens=tokens).mistakes
    assert not language_of(grammar, ".abnf", tokens=tokens).open("abc:80").errors


def test_trees_show_rules_and_sets_of_characters_by_name():
    grammar = "number = [sign] nonzero *digit\nsign = %x2B / %x2D\nnonzero = %x31-39"
    lines = language_of(grammar, ".abnf").open("-10").dump().splitlines()
    assert [line.split()[0] for line in lines] == ["number", "sign", "%x2D", "nonzero", "DIGIT"]


def test_a_rewrite_refuses_to_take_a_list_apart():
    with pytest.raises(GrammarError, match="it has a `#` list"):
        original_of('s = s ";" 1#DIGIT / "n"', ".abnf").rewritten("no-left-recursion")
