"""Reports in headless Chromium, which is driven over the pipes of its DevTools protocol."""

import json
import os
import select
import shutil
import subprocess

import pytest

from parsewright.report.page import report_page
from support import DATA, ROOT, analysis_of, lacking

PATIENCE_SECONDS = 60
HOSTILE = ["</script><script>window.ran=1</script>", "<img src=x onerror='window.ran=1'>", "<!--", "&amp;", "]]>"]


class Browser:
    def __init__(self, program, folder):
        self._folder = folder
        flags = ["--headless", "--remote-debugging-pipe", f"--user-data-dir={folder / 'profile'}", "--no-first-run"]
        flags += ["--disable-background-networking", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]
        flags += ["--window-size=1280,900", "--disable-gpu"]
        if os.geteuid() == 0:
            flags.append("--no-sandbox")
        # It takes commands on descriptor 3 and answers on 4.
        command = ["sh", "-c", 'exec "$@" 3<&0 4>&1 </dev/null >/dev/null 2>&1', "sh", program, *flags, "about:blank"]
        self._process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0)
        self._received, self._session, self._count, self.events = b"", {}, 0, []

    def start(self):
        target = self.call("Target.createTarget", url="about:blank")
        self._session = self.call("Target.attachToTarget", **target, flatten=True)
        for domain in ("Page", "Runtime", "Log", "Network"):
            self.call(f"{domain}.enable")

    def stop(self):
        self._process.stdin.close()
        try:
            self._process.wait(10)
        finally:
            self._process.kill()
            self._process.stdout.close()

    def call(self, method, **params):
        self._count += 1
        message = {"id": self._count, "method": method, "params": params, **self._session}
        self._process.stdin.write(json.dumps(message).encode() + b"\0")
        while (answer := self._next()).get("id") != self._count:
            pass
        return answer["result"]

    def _next(self):
        while b"\0" not in self._received:
            assert select.select([self._process.stdout], [], [], PATIENCE_SECONDS)[0], "Chromium does not answer"
            chunk = self._process.stdout.read(1 << 16)
            assert chunk, "Chromium has ended"
            self._received += chunk
        message, _, self._received = self._received.partition(b"\0")
        self.events.append(json.loads(message))
        return self.events[-1]

    def open(self, analysis, fragment=""):
        path = self._folder / f"{self._count}.html"
        path.write_text(report_page(analysis), encoding="utf-8")
        self.url, self.events = path.as_uri(), []
        self.call("Page.navigate", url=self.url + fragment)
        while not self.reported("Page.loadEventFired"):
            self._next()

    def reported(self, *methods):
        return [event["params"] for event in self.events if event.get("method") in methods]

    def value(self, expression):
        answer = self.call("Runtime.evaluate", expression=expression, returnByValue=True, awaitPromise=True)
        assert "exceptionDetails" not in answer, answer
        return answer["result"].get("value")

    def each(self, selector, expression="it.textContent"):
        return self.value(f"[...document.querySelectorAll({json.dumps(selector)})].map((it) => {expression})")

    def click(self, selector):
        event = "new MouseEvent('click', {bubbles: true, cancelable: true})"
        self.value(f"document.querySelector({json.dumps(selector)}).dispatchEvent({event})")

    def in_sight(self):
        """The id of what the last link led to, if it can be seen."""
        at_corner = "document.elementFromPoint(it.getBoundingClientRect().x + 5, it.getBoundingClientRect().y + 5)"
        return self.each(".arrived", f"it.contains({at_corner}) && it.id")[0]


@pytest.fixture(scope="module")
def chromium(tmp_path_factory):
    names = [os.environ.get("CHROMIUM", "chromium"), "chromium-browser", "google-chrome"]
    program = next(filter(None, map(shutil.which, names)), None)
    if program is None or os.name != "posix":
        lacking("needs `chromium`, or a browser named by CHROMIUM, on a POSIX system")
    browser = Browser(program, tmp_path_factory.mktemp("browser"))
    try:
        browser.start()
        yield browser
    finally:
        browser.stop()


@pytest.fixture
def browser(chromium):
    """The log also has what the Content-Security-Policy refuses."""
    yield chromium
    chromium.value("new Promise((resolve) => setTimeout(resolve))")
    assert not chromium.reported("Runtime.exceptionThrown", "Log.entryAdded")
    assert [each["request"]["url"] for each in chromium.reported("Network.requestWillBeSent")] == [chromium.url]


def textbook(name, **settings):
    return analysis_of((DATA / name).read_text(), ".bnf", **settings)


def test_tables_and_states_are_the_textbooks(browser):
    browser.open(textbook("expr.bnf", method="slr"))
    assert browser.each("#lr-rows thead tr:last-child th") == ["State", "+", "*", "(", ")", "id", "$", "E", "T", "F"]
    assert browser.each("#lr-row-2 td") == ["r2", "s7", "", "r2", "", "r2", "", "", ""]
    assert browser.each("#state-7 .item") == ["T → T * • F", "F → • ( E )", "F → • id"]
    assert browser.each("#state-2 .actions > div") == ["* shift to state 7", "+ ) $ reduce E → T"]
    assert browser.each("#ll-rows .contested div")[:2] == ["E → E + T", "E → T"]
    assert browser.each("#sets tbody tr:first-child td") == ["no", "( id", "+ ) $"]
    assert len(browser.each("#lr-automaton .state")) == 12
    assert all(browser.each("a", "!!document.getElementById(it.getAttribute('href').slice(1))"))


def test_a_conflict_has_its_trees_side_by_side_and_leads_to_its_state_and_cell(browser):
    browser.open(textbook("dangling-else.bnf"))
    left, right = browser.each("#conflict-lalr-1 .tree", "it.getBoundingClientRect().toJSON()")
    assert left["width"] > 100 and left["right"] < right["left"] and left["top"] == right["top"]
    browser.click("#conflict-lalr-1 a[href^='#state-']")
    assert browser.in_sight() == "state-7"
    browser.click("#conflict-lalr-1 a[href^='#lr-cell-']")
    assert browser.each(f"#{browser.in_sight()}.contested a") == ["s9", "r4", "why?"]
    browser.click(".arrived .why")
    assert browser.in_sight() == "conflict-lalr-1"
    browser.click("#rule-S svg a")
    assert browser.in_sight() == "rule-E"


def test_it_follows_the_systems_theme(browser):
    browser.open(textbook("pairs.bnf"))
    for scheme, background in (("dark", "rgb(22, 25, 30)"), ("light", "rgb(255, 255, 255)")):
        browser.call("Emulation.setEmulatedMedia", features=[{"name": "prefers-color-scheme", "value": scheme}])
        assert browser.each("body", "getComputedStyle(it).backgroundColor") == [background]


def test_a_large_grammars_states_are_made_on_demand(browser):
    browser.open(analysis_of((ROOT / "grammar_engine/languages/pascal.lark").read_text()), "#state-200")
    assert browser.in_sight() == "state-200"
    assert not browser.each("#state-0, #lr-row-200")
    browser.click("#state-200 h3 a")
    assert browser.each("#lr-row-200 th") == ["200"]
    browser.click("#states button:nth-of-type(1)")
    assert browser.each("#states .card", "it.id")[0] == "state-144"


def test_hostile_text_stays_text(browser):
    literals = " | ".join(f'"{text}"' for text in [*HOSTILE, "\x1b[2J\u202e", '\\"'])
    browser.open(analysis_of(f'start: start "{HOSTILE[0]}" start | {literals}\n'))
    browser.each("details", "it.open = true")
    assert browser.value("window.ran") is None
    assert browser.each("img, script", "it.parentNode.tagName") == ["BODY", "BODY"]
    for selector in ("#rule-start text", "#sets code", "#lr-rows th", "#state-0 code"):
        assert {f'"{text}"' for text in HOSTILE} <= set(browser.each(selector))
    assert HOSTILE[0] in browser.each("#conflicts h4")[0]
    (text,) = browser.each("main")
    assert "\x1b" not in text and "\u202e" not in text and "\\x1b[2J\\u202e" in text


def test_hostile_rule_names_stay_names(browser):
    name = "⟨<img src=x onerror=window.ran=1>⟩"
    browser.open(analysis_of(f"S -> {name} {name}\n{name} -> a | ε\n", ".bnf"))
    browser.click("#rule-S svg a")
    assert "img src=x onerror" in browser.each(f"#{browser.in_sight()} h3")[0]
    assert not browser.each("img")
