import io
import os
from pathlib import Path

import pytest

from parsewright.cli import main
from support.commands import write

UNTIDY, TIDY = "do\nx() -- é\nend\n", "do\n    x() -- é\nend\n"


@pytest.fixture(autouse=True)
def in_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_a_folder_is_checked_and_then_formatted(capsys):
    others = {"src/fine.lua": TIDY, ".git/a.lua": UNTIDY, "notes.txt": UNTIDY, "it.lark": '   start: "a"'}
    write({"src/a.lua": UNTIDY, **others})
    before = os.stat("src/fine.lua")
    assert main(["format", "--check", "src", "."]) == 1
    assert capsys.readouterr() == (f"{Path('src/a.lua')}\n", "1 file would change, 1 already in order\n")
    assert Path("src/a.lua").read_bytes() == UNTIDY.encode()
    assert main(["format", "."]) == 0
    assert main(["format", "--check", "."]) == 0
    assert all(Path(name).read_bytes() == text.encode() for name, text in {"src/a.lua": TIDY, **others}.items())
    assert os.stat("src/fine.lua").st_ino == before.st_ino


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-32-be", "latin-1"])
@pytest.mark.parametrize("line_end", ["\r\n", "\r"])
def test_encodings_and_line_ends_stay(encoding, line_end):
    write({"a.lua": UNTIDY.replace("\n", line_end).encode(encoding)})
    assert main(["format", "a.lua"]) == 0
    assert Path("a.lua").read_bytes() == TIDY.replace("\n", line_end).encode(encoding)


def test_a_file_keeps_its_own_step_unless_one_is_given():
    write({"a.json": "[\n  [\n  1\n  ]\n]"})
    main(["format", "a.json"])
    assert Path("a.json").read_text() == "[\n  [\n    1\n  ]\n]"
    main(["format", "--indent", "tab", "a.json"])
    assert Path("a.json").read_text() == "[\n\t[\n\t\t1\n\t]\n]"


@pytest.mark.parametrize(
    ("name", "status", "message"),
    [("bad.lua", 1, "[syntax]"), ("it.lark", 0, "not a source file"), ("a.txt", 2, "no language"), ("no.lua", 2, "no")],
)
def test_what_is_left_alone_is_named_and_the_rest_is_done(name, status, message, capsys):
    files = {"bad.lua": "do\nx(\nend", "it.lark": '  start: "a"', "a.txt": " a"}
    write({**files, "good.lua": UNTIDY})
    assert main(["format", name, "good.lua"]) == status
    assert message in capsys.readouterr().err
    assert all(Path(name).read_bytes() == text.encode() for name, text in {**files, "good.lua": TIDY}.items())


def test_a_failed_write_leaves_the_file_whole(monkeypatch, capsys):
    def fail(_):
        raise OSError(28, "No space left on device")

    write({"a.lua": UNTIDY})
    monkeypatch.setattr(os, "fsync", fail)
    assert main(["format", "a.lua"]) == 2
    assert "no space left" in capsys.readouterr().err
    assert [(path.name, path.read_bytes()) for path in Path().iterdir()] == [("a.lua", UNTIDY.encode())]


@pytest.mark.parametrize(
    ("options", "text", "status", "output"),
    [
        (["--language", "lua"], UNTIDY, 0, TIDY),
        (["--stdin-name", "a.lua"], "do\nx(", 1, "do\nx("),
        ([], UNTIDY, 2, UNTIDY),
        (["--language", "lua", "--check"], UNTIDY, 1, "<stdin>\n"),
    ],
)
def test_standard_input(options, text, status, output, monkeypatch, capsys):
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(text.encode())))
    assert main(["format", *options, "-"]) == status
    assert capsys.readouterr().out == output
    assert not list(Path().iterdir())


def test_a_link_out_of_a_folder_is_followed_only_if_it_is_named(capsys):
    write({"src/a.lua": UNTIDY, "vendor/b.lua": UNTIDY})
    os.symlink("../vendor/b.lua", "src/b.lua")
    assert main(["format", "src"]) == 0
    assert "a link to a file outside the folder" in capsys.readouterr().err
    assert (Path("src/a.lua").read_bytes(), Path("vendor/b.lua").read_bytes()) == (TIDY.encode(), UNTIDY.encode())
    assert main(["format", "src/b.lua"]) == 0
    assert Path("vendor/b.lua").read_bytes() == TIDY.encode()
