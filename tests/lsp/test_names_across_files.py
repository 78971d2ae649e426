"""Names in several files, through a real server. Each test has a folder of its own."""

import json

import pytest

from parsewright.cli import main
from support.machines import HOISTED, LANGUAGE, NAMES, project
from support.raw_editor import Raw

EVENTS = "// Someone\n// pushes.\nevent push;\n\nevent pull; // Not above.\nevent ring;\n"
DOOR = 'import "events.sm";\nimport "alarm.sm";\nstate Shut { on push -> Loud; }\nstate Open { on pull -> Shut; }\n'
ALARM = 'import "events.sm";\nimport "door.sm";\n// Ears hurt.\nstate Loud {\n  on pull -> Shut;\n}\n'


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    folder = tmp_path_factory.mktemp("workspace")
    with Raw(folder) as raw:
        yield raw.initialize(rootUri=folder.as_uri())
        raw.end()


class Desk:
    def __init__(self, raw, folder):
        self.raw, self.folder, self.texts, self.versions = raw, folder, {}, {}

    def save(self, files):
        for name, text in files.items():
            (self.folder / name).parent.mkdir(exist_ok=True, parents=True)
            (self.folder / name).write_text(text)
        self.texts |= files

    def uri(self, name):
        return (self.folder / name).as_uri()

    def open(self, name, *codes):
        self.versions[name] = 0
        self.raw.open(self.uri(name), self.texts[name])
        return self.expect(name, *codes)

    def close(self, name):
        del self.versions[name]
        self.raw.tell("textDocument/didClose", {"textDocument": {"uri": self.uri(name)}})

    def expect(self, name, *codes):
        return [each["message"] for each in self.raw.expect(self.uri(name), *codes)["diagnostics"]]

    def place(self, name, part, shift=0):
        lines = self.texts[name][: self.texts[name].index(part) + shift].split("\n")
        return len(lines) - 1, len(lines[-1])

    def replace(self, name, old, new):
        self.versions[name] += 1
        start, end = self.place(name, old), self.place(name, old, len(old))
        self.raw.send(self.raw.change(self.uri(name), self.versions[name], start, end, new))
        self.texts[name] = self.texts[name].replace(old, new, 1)

    def ask(self, method, name, part, shift=0, **more):
        params = self.raw.place(self.uri(name), *self.place(name, part, shift))
        answer = self.raw.ask(f"textDocument/{method}", params | more)
        return answer["result"] if "result" in answer else answer["error"]["message"]

    def renamed(self, name, part, new):
        """The files that would change, or the refusal."""
        answer = self.ask("rename", name, part, newName=new)
        if isinstance(answer, str):
            return answer
        changed = {}
        for uri, edits in answer["changes"].items():
            lines = self.texts[file := uri.removeprefix(f"{self.folder.as_uri()}/")].split("\n")
            for place in sorted((each["range"] for each in edits), key=lambda each: -each["start"]["character"]):
                line = lines[place["start"]["line"]]
                lines[place["start"]["line"]] = (
                    line[: place["start"]["character"]] + new + line[place["end"]["character"] :]
                )
            changed[file] = "\n".join(lines)
        return changed


@pytest.fixture
def desk(server, request):
    desk = Desk(server, server.folder / f"{len(list(server.folder.iterdir()))}")
    desk.folder.mkdir()
    desk.save(project(events=EVENTS, door=DOOR, alarm=ALARM))
    yield desk
    for name in list(desk.versions):
        desk.close(name)
    for name in desk.texts:
        (desk.folder / name).unlink(missing_ok=True)


def lines(locations):
    return sorted((each["uri"].rpartition("/")[2], each["range"]["start"]["line"]) for each in locations)


def test_navigation(desk):
    desk.save({"apart.sm": "event pull; state Shut { on pull -> Shut; }"})
    assert lines(desk.ask("definition", "alarm.sm", "Shut")) == [("door.sm", 2)]
    desk.open("door.sm")
    assert lines(desk.ask("definition", "door.sm", "Loud")) == [("alarm.sm", 3)]
    assert lines(desk.ask("definition", "door.sm", "alarm.sm")) == [("alarm.sm", 0)]
    found = desk.ask("references", "door.sm", "pull", context={"includeDeclaration": True})
    assert lines(found) == [("alarm.sm", 4), ("door.sm", 3), ("events.sm", 4)]
    links = desk.ask("documentLink", "door.sm", "import")
    assert [each["target"] for each in links] == [desk.uri("events.sm"), desk.uri("alarm.sm")]
    assert len(desk.ask("documentHighlight", "door.sm", "Shut")) == 2


def test_workspace_symbols_need_no_open_file(desk):
    found = desk.raw.result("workspace/symbol", {"query": "pl"})
    assert [(each["name"], each["location"]["uri"]) for each in found] == [("pull", desk.uri("events.sm"))]
    desk.open("alarm.sm")
    desk.replace("alarm.sm", "Loud", "Unsaved")
    assert [each["name"] for each in desk.raw.result("workspace/symbol", {"query": "u"})] == [
        *("Unsaved", "Shut", "push", "pull")
    ]


def test_hover(desk):
    desk.save({"more.sm": 'import "events.sm";\n// ``` *x*\nstate A { on ring -> start; }'})
    desk.open("door.sm")
    desk.open("more.sm")

    def shown(name, part):
        return desk.ask("hover", name, part)["contents"]["value"]

    assert shown("door.sm", "push") == "```\n// Someone\n// pushes.\nevent push;\n```\n\nDefined in `events.sm`."
    assert shown("door.sm", "Loud").startswith("```\n// Ears hurt.\nstate Loud {\n  on pull -> Shut;\n}\n```")
    assert shown("more.sm", "ring").startswith("```\nevent ring;\n```")
    assert shown("more.sm", "A {") == "````\n// ``` *x*\nstate A { on ring -> start; }\n````"
    assert shown("more.sm", "start") == "`start` is defined by the language."


def test_completion_offers_only_the_kind_that_is_expected(desk):
    desk.open("door.sm")
    for tail, labels in [
        ("on push -> $", "N Open Shut Loud"),
        ("on push -> $; }", "N Open Shut Loud"),
        ("on push ->$ }", "N Open Shut Loud"),
        ("\n on push -> $\n on pull -> N;\n}", "N Open Shut Loud"),
        ("on push -> L$ }", "Loud"),
        ("on push -> s$; }", "start"),
        ("on $ }", "push pull ring"),
        ("on p$ -> N; }", "push pull"),
    ]:
        desk.replace("door.sm", desk.texts["door.sm"], DOOR + "state N { " + tail.replace("$", ""))
        items = desk.ask("completion", "door.sm", "state N", len("state N { ") + tail.index("$"))["items"]
        assert [each["label"] for each in items] == labels.split(), tail


def test_importers_follow_unsaved_edits_the_closing_of_a_file_and_the_disk(desk, capsys):
    desk.open("door.sm")
    desk.open("alarm.sm")
    desk.replace("alarm.sm", "Loud", "Louder")
    messages = desk.expect("door.sm", "undefined")
    assert messages == ["`Loud` is not defined; did you mean `Louder`?"]
    desk.close("alarm.sm")
    desk.expect("door.sm")
    desk.save({"alarm.sm": desk.texts["alarm.sm"]})
    desk.raw.tell("workspace/didChangeWatchedFiles", {"changes": []})
    assert desk.expect("door.sm", "undefined") == messages
    assert main(["check", "--format", "json", str(desk.folder)]) == 1
    assert [each["message"] for each in json.loads(capsys.readouterr().out)["diagnostics"]] == messages
    (desk.folder / "alarm.sm").unlink()
    desk.raw.tell("workspace/didChangeWatchedFiles", {"changes": []})
    desk.expect("door.sm", "import", "undefined")
    desk.texts["alarm.sm"] = ALARM
    desk.open("alarm.sm")
    desk.ask("hover", "door.sm", "Loud")
    desk.replace("door.sm", "Open", "Ajar")
    desk.expect("door.sm")


def test_a_keystroke_that_changes_no_exported_name_reanalyses_no_other_file(desk):
    """Every analysis of a file ends in its diagnostics being sent."""

    def analysed_after(old, new, name="alarm.sm"):
        def is_of_this_edit(message):
            seen.append(message)
            return (message["params"]["uri"], message["params"].get("version")) == (desk.uri(name), desk.versions[name])

        seen = []
        desk.replace(name, old, new)
        desk.raw.wait(is_of_this_edit)
        desk.raw.send({"id": "end", "method": "workspace/symbol", "params": {"query": "?"}})
        desk.raw.wait(lambda message: seen.append(message) or message.get("id") == "end")
        return {each["params"]["uri"].rpartition("/")[2] for each in seen if "params" in each}

    for name in ("events.sm", "door.sm", "alarm.sm"):
        desk.open(name)
    # Opening a file renews its importers. An edit to each replaces what is left of that work.
    analysed_after("state", " state", "door.sm")
    analysed_after("hurt", "ache")
    for old, new in [("Ears", "\n\n// Ears"), ("pull", "push"), ("Shut;", "Shut"), ("Shut", "Nowhere;")]:
        assert analysed_after(old, new) == {"alarm.sm"}
    desk.replace("alarm.sm", "Loud", "Lou")
    desk.expect("door.sm", "undefined")


def test_rename_changes_every_file_that_means_the_name(desk):
    desk.save({"apart.sm": "event go; state Shut { on go -> Shut; }", "own.sm": 'import "door.sm"; state Shut {}'})
    desk.open("alarm.sm")
    desk.replace("alarm.sm", "}", "on push -> Shut; }")
    expected = {name: desk.texts[name].replace("Shut", "Closed") for name in ("door.sm", "alarm.sm")}
    assert desk.renamed("alarm.sm", "Shut", "Closed") == expected
    desk.open("door.sm")
    assert desk.renamed("door.sm", "Shut", "Closed") == expected
    assert "clash with another `Loud`" in desk.renamed("alarm.sm", "Shut", "Loud")
    assert "In `door.sm`: That would clash" in desk.renamed("alarm.sm", "Shut", "Open")


@pytest.mark.parametrize(
    ("other", "name", "reason"),
    [
        ('import "alarm.sm"; state X { on e -> Shut; }', "Z", "line 1 of `other.sm` may mean this one, but that file"),
        ('import "dor.sm"; state X { on e -> Shut; }', "Z", "the import of `dor.sm` there fails"),
        ('import "door.sm"; state X { on Shut', "Z", "Mend the syntax error on line 1 of `other.sm`"),
        ('import "door.sm"; state X { on e -> Shut; }', "X", "clash with another `X`, on line 1 of `other.sm`"),
        ('import "door.sm"; state X { on e -> start; }', "start", "clash"),
        ('import "door.sm"; import "twin.sm"; state X { on e -> Shut; }', "Z", "another import defines it too"),
    ],
)
def test_rename_does_not_do_half_its_job(desk, other, name, reason):
    desk.save({"other.sm": other, "twin.sm": "state Shut {}"})
    desk.open("door.sm")
    assert reason in desk.renamed("door.sm", "Shut", name)


def test_rename_names_the_setting_that_is_missing(desk):
    text = "event e;\nstate A { on e -> B; }\nstate B { on e -> A; }"
    plain = NAMES[: NAMES.index("check")]
    desk.save(project(plain, one=text, two='import "one.sm"; state C { on f -> A; }'))
    desk.open("one.sm")
    assert 'add `hoisted = ["state after state"]`' in desk.renamed("one.sm", "B {", "Z")
    assert 'add `hoisted = ["state after state"]`' in desk.renamed("one.sm", "B;", "Z")
    assert "Add `imports` to the `names` table" in desk.renamed("one.sm", "A {", "Z")
    desk.close("one.sm")
    desk.save(project(plain + HOISTED))
    desk.open("one.sm")
    assert desk.renamed("one.sm", "B {", "Z") == {"one.sm": text.replace("B", "Z")}


def test_a_file_that_is_open_twice_counts_as_it_was_edited_last(desk):
    (desk.folder / "link.sm").symlink_to("alarm.sm")
    desk.texts["link.sm"] = ALARM
    for name in ("link.sm", "alarm.sm", "door.sm"):
        desk.open(name)
    desk.replace("link.sm", "Loud", "Quiet")
    desk.expect("door.sm", "undefined")
    seen = []
    for _ in range(30):
        desk.raw.send({"id": "end", "method": "workspace/symbol", "params": {"query": "?"}})
        desk.raw.wait(lambda message: seen.append(message) or message.get("id") == "end")
    assert sum("method" in each for each in seen) < 6
    desk.replace("alarm.sm", "hurt", "ache")
    desk.expect("door.sm")


@pytest.mark.parametrize("folder", [".ci", "vendor", "library"])
def test_rename_searches_a_folder_that_is_set_apart_if_the_definition_is_there(desk, folder):
    users = {
        f"{folder}/deep/home.sm": "event e; state Far {}",
        f"{folder}/user.sm": 'import "deep/home"; state U { on e -> Far; }',
        "main.sm": f'import "{folder}/deep/home"; state M {{ on e -> Far; }}',
    }
    desk.save(users | {"parsewright.toml": 'exclude = ["vendor"]\n' + LANGUAGE + NAMES})
    desk.save({"library/parsewright.toml": LANGUAGE + NAMES, "library/sm.lark": desk.texts["sm.lark"]})
    desk.open("main.sm")
    assert desk.renamed("main.sm", "Far", "Near") == {name: text.replace("Far", "Near") for name, text in users.items()}


PLAIN_NAMES = '[languages.sm.names]\ntoken = ["ID", "TYPE"]\nvariable = ["s after var"]\ncheck = true\n'
NEIGHBOURS = """
start: s*
s: "var" ID ";" | "type" TYPE ";" | "say" WORD ";" | "put" ID? STRING ";"
WORD: /[a-z]+!?/
ID: /[a-z]+/
TYPE: /[A-Z]+/
STRING.2: /b?"[^"]*"/
%ignore /\\s+/
"""


@pytest.mark.parametrize(
    ("name", "answer"),
    [
        ("y", {"one.sm": 'var y;\nput y"s";'}),
        ("b", "The grammar would not read `b` as that name on line 2."),
        ("Y", "The grammar would not read `Y` as that name on line 1."),
        ("y!", "`y!` is not a name in this language."),
    ],
)
def test_the_parser_decides_whether_a_new_name_fits(desk, name, answer):
    desk.save(project(PLAIN_NAMES, "// parsewright: parser=lalr" + NEIGHBOURS, one='var x;\nput x"s";'))
    desk.open("one.sm")
    assert desk.renamed("one.sm", "x", name) == answer


def test_rename_with_start_conditions(desk):
    language = LANGUAGE.replace("sm.lark", "it.y") + 'lexer = "it.l"\n'
    rules = '\\" BEGIN(S);\n<S>\\" { BEGIN(0); return TYPE; }\n<S>[^"]+ ;\nvar return VAR;\n[a-z]+ return ID;\n" " ;\n'
    desk.save(
        {
            "it.y": "%token ID TYPE VAR\n%%\nf: s | f s; s: VAR ID | ID TYPE;",
            "it.l": f"%x S\n%%\n{rules}",
            "parsewright.toml": language + PLAIN_NAMES.replace(', "TYPE"', ""),
            "one.sm": 'var x x "x"',
        }
    )
    desk.open("one.sm")
    assert desk.renamed("one.sm", "x", "y") == {"one.sm": 'var y y "x"'}
    assert "would not read `var`" in desk.renamed("one.sm", "x", "var")
