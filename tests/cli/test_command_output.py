"""Where the commands write: files that must survive, streams that may fail, and SARIF."""

import json
import os
import re
import stat
import subprocess

import pytest

from parsewright.cli.output.codes import DESCRIPTIONS
from support import ROOT, slow_but_first
from support.raw_editor import COMMAND, CONFIGURATION, PATIENCE

resource = pytest.importorskip("resource", reason="needs a POSIX system")

FILES = {
    "calc.lark": 'start: "a"+\n',
    "expr.bnf": "E -> E + T | T\nT -> id\n",
    "parsewright.toml": CONFIGURATION + '[languages.page]\ngrammar = "calc.lark"\nfiles = ["pages/*.html"]\n',
    "a.calc": "a",
    "a.json": '{"a": 1',
    "scan.l": "%%\n",
    "empty.y": "",
    "notes.txt": "Keep this.",
    "pages/a.html": "aa",
    "other/pyproject.toml": "[project]\n",
}


@pytest.fixture
def folder(tmp_path):
    for name, text in FILES.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(text)
    return tmp_path


@pytest.fixture
def shell(folder):
    """Runs the command with the shell's redirections, and perhaps with a limit on the size of what it writes."""

    def shell(line, room=None, **variables):
        def limit():
            resource.setrlimit(resource.RLIMIT_FSIZE, (room, room))

        environment = os.environ | {"PYTHONUNBUFFERED": "", "PYTHONDONTWRITEBYTECODE": "1"} | variables
        outcome = subprocess.run(
            ["sh", "-c", f'exec "$0" {line}', COMMAND],
            cwd=folder,
            env=environment,
            capture_output=True,
            preexec_fn=limit if room else None,
            timeout=PATIENCE,
        )
        return outcome.returncode, outcome.stdout.decode(), outcome.stderr.decode()

    return shell


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.mark.parametrize("name", slow_but_first(FILES))
def test_a_report_replaces_no_other_work_directly_or_through_a_link(shell, folder, name):
    (folder / "link.html").symlink_to(name)
    before = contents(folder)
    for output in (name, "link.html"):
        status, _, errors = shell(f"report calc.lark -o {output}")
        assert status == 2 and errors.startswith(f"parsewright: {output}: the report would overwrite a")
    assert contents(folder) == before


def test_a_report_leaves_a_files_other_name_alone(shell, folder):
    (folder / "twin.html").hardlink_to(folder / "expr.bnf")
    assert shell("report calc.lark -o twin.html")[0] == 0
    assert (folder / "expr.bnf").read_text() == FILES["expr.bnf"]


@pytest.mark.parametrize(("name", "old"), [("old.html", "<p>Old</p>"), ("made-by-mktemp", "")])
def test_a_report_replaces_a_page_or_an_empty_file_and_then_itself(shell, folder, name, old):
    page = folder / name
    page.write_text(old)
    page.chmod(0o640)
    (folder / "link").symlink_to(name)
    for grammar, output in [("calc.lark", name), ("expr.bnf", "link")]:
        assert shell(f"report {grammar} -o {output}") == (0, "", "")
        assert f"<title>{grammar}" in page.read_text(encoding="utf-8")
    assert (folder / "link").is_symlink() and stat.S_IMODE(page.stat().st_mode) == 0o640


def test_a_report_can_go_to_standard_output(shell, folder):
    status, page, _ = shell("report calc.lark -o /dev/stdout")
    assert status == 0 and page.startswith("<!DOCTYPE html>")
    assert shell("report calc.lark -o /dev/stdout >>notes.txt")[0] == 0
    assert (folder / "notes.txt").read_text(encoding="utf-8") == FILES["notes.txt"] + page


@pytest.mark.parametrize(
    ("line", "named"),
    [
        ("report calc.lark -o old.html", "old.html"),
        ("report calc.lark -o new.html", "new.html"),
        ("init expr.bnf", "parsewright.toml"),
    ],
)
def test_a_write_that_fails_half_way_changes_nothing(shell, folder, line, named):
    (folder / "old.html").write_text("<p>Old</p>")
    before = contents(folder)
    status, _, errors = shell(line, room=len(FILES["parsewright.toml"]) + 10)
    assert status == 2 and errors.endswith(f"{named}: file too large\n")
    assert contents(folder) == before


def test_init_adds_to_a_linked_configuration(shell, folder):
    (folder / "parsewright.toml").rename(folder / "shared.toml")
    (folder / "parsewright.toml").symlink_to("shared.toml")
    assert shell("init expr.bnf")[0] == 0
    assert (folder / "parsewright.toml").is_symlink()
    assert (folder / "shared.toml").read_text().startswith(FILES["parsewright.toml"] + "\n[languages.expr]")


def test_transform_does_not_write_into_its_grammar(shell, folder):
    status, _, errors = shell("transform expr.bnf --to ll >>expr.bnf")
    assert status == 2 and "the output goes to the grammar itself" in errors
    assert (folder / "expr.bnf").read_text() == FILES["expr.bnf"]


def test_redirected_output_is_utf8_under_any_code_page(shell):
    assert "──" in shell("analyze expr.bnf --table", PYTHONIOENCODING="cp1252")[1]
    assert "日本" in shell("check --language 日本 a.calc", PYTHONIOENCODING="cp1252")[2]


@pytest.mark.parametrize("redirection", [">&-", "1<notes.txt"])
@pytest.mark.parametrize("line", ["check a.json", "analyze expr.bnf", "parse a.calc", "transform expr.bnf --to ll"])
def test_output_that_cannot_be_written_ends_with_one_line(shell, line, redirection):
    status, _, errors = shell(f"{line} {redirection}")
    assert status == 2 and re.match("parsewright: .*output", errors.splitlines()[-1])
    assert "Traceback" not in errors and "Exception" not in errors


def test_other_closed_streams(shell, folder):
    assert shell("serve <&-") == (2, "", "parsewright: standard input is closed\n")
    assert shell("serve >&-") == (2, "", "parsewright: standard output is closed\n")
    assert shell("--version 1<notes.txt")[0] == 2
    assert shell("check a.json 2>&-")[:2] == shell("check a.json")[:2]
    assert shell("check absent.json 2<notes.txt") == (2, "", "")
    assert shell("report calc.lark -o a.html >&- 2>&-")[0] == 0 and (folder / "a.html").stat().st_size


def test_sarif_doubles_braces_and_describes_its_rules(shell):
    (plain,) = json.loads(shell("check --format json a.json")[1])["diagnostics"]
    log = json.loads(shell("check --format sarif a.json")[1])
    assert log["$schema"].endswith("/sarif-schema-2.1.0.json")
    (run,) = log["runs"]
    (result,) = run["results"]
    texts = [each["message"]["text"] for each in (result, *result["relatedLocations"])]
    assert "}}" in texts[0]
    assert [text.format() for text in texts] == [each["message"] for each in (plain, *plain["related"])]
    (rule,) = run["tool"]["driver"]["rules"]
    assert (rule["id"], rule["shortDescription"]) == ("syntax", {"text": "A source file does not fit its grammar."})


def test_quoted_text_is_no_link_in_sarif(shell, folder):
    (folder / "a.json").write_text('1 "[a](1)"')
    (result,) = json.loads(shell("check --format sarif a.json")[1])["runs"][0]["results"]
    assert "[a] (1)" in result["message"]["text"]


def test_every_code_in_the_manual_has_a_description():
    table = (ROOT / "docs" / "commands.md").read_text(encoding="utf-8").partition("## Diagnostic codes")[2]
    codes = re.findall("`(.*?)`", "".join(re.findall(r"^\|(.*?)\|", table, re.MULTILINE)))
    assert "syntax" in codes and set(codes) - set(DESCRIPTIONS) == set()
