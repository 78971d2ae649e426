"""A client that writes the protocol by hand, so that no library tidies what goes either way."""

import json
import queue
import subprocess
import sys
import threading
from pathlib import Path

COMMAND = Path(sys.executable).with_name("parsewright")
CONFIGURATION = '[languages.calc]\ngrammar = "calc.lark"\nfiles = ["*.calc"]\n'
PATIENCE = 60


class Raw:
    """Fails on any output that is not a well-framed message."""

    def __init__(self, folder, launcher=()):
        self.folder = folder
        self.process = subprocess.Popen(
            [*launcher, COMMAND, "serve"],
            **dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE),
            cwd=folder,
        )
        self.messages = queue.Queue()
        threading.Thread(target=self._read, daemon=True).start()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.process.kill()
        self.process.wait()

    def initialize(self, **params):
        assert self.ask("textDocument/hover", {})["error"]["code"] == -32002
        self.capabilities = self.result("initialize", {"processId": None, "capabilities": {}, **params})["capabilities"]
        self.tell("initialized", {})
        return self

    def _read(self):
        while header := self.process.stdout.readline():
            assert header.startswith(b"Content-Length: ")
            while self.process.stdout.readline().strip():
                pass
            self.messages.put(json.loads(self.process.stdout.read(int(header[16:]))))

    def write(self, data):
        self.process.stdin.write(data)
        self.process.stdin.flush()

    def send(self, *messages):
        bodies = (
            each if isinstance(each, bytes) else json.dumps({"jsonrpc": "2.0", **each}).encode() for each in messages
        )
        self.write(b"".join(b"Content-Length: %d\r\n\r\n%b" % (len(body), body) for body in bodies))

    def tell(self, method, params):
        self.send({"method": method, "params": params})

    def ask(self, method, params):
        self.send({"id": method, "method": method, "params": params})
        return self.wait(lambda message: message.get("id") == method)

    def result(self, method, params):
        answer = self.ask(method, params)
        assert "result" in answer, answer
        return answer["result"]

    def about(self, name, method, line=0, column=0, **more):
        """The result of a request about a place in a file."""
        return self.result(f"textDocument/{method}", {**self.place(name, line, column), **more})

    def place(self, name, line, column):
        position = {"line": line, "character": column}
        return {
            "textDocument": {"uri": self.uri(name)},
            "position": position,
            "range": {"start": position, "end": position},
        }

    def wait(self, is_wanted):
        while not is_wanted(message := self.messages.get(timeout=PATIENCE)):
            pass
        return message

    def uri(self, name):
        return name if ":" in name else (self.folder / name).as_uri()

    def open(self, name, text, language="plaintext"):
        document = {"uri": self.uri(name), "languageId": language, "version": 0, "text": text}
        self.tell("textDocument/didOpen", {"textDocument": document})

    def change(self, name, version, start, end, text):
        start, end = ({"line": line, "character": column} for line, column in (start, end))
        params = {
            "textDocument": {"uri": self.uri(name), "version": version},
            "contentChanges": [{"range": {"start": start, "end": end}, "text": text}],
        }
        return {"method": "textDocument/didChange", "params": params}

    def expect(self, name, *codes):
        def is_wanted(message):
            params = message.get("params") or {}
            return params.get("uri") == self.uri(name) and [each["code"] for each in params["diagnostics"]] == [*codes]

        return self.wait(is_wanted)["params"]

    def tokens(self, name):
        params = {"textDocument": {"uri": self.uri(name)}, "position": {"line": 0, "character": 0}}
        return [
            node["text"] for node in self.ask("parsewright/syntaxTree", params)["result"]["nodes"] if "text" in node
        ]

    def end(self):
        self.ask("shutdown", None)
        assert self.ask("textDocument/hover", {})["error"]["code"] == -32600
        self.tell("exit", None)
        assert (self.process.wait(PATIENCE), self.process.stderr.read()) == (0, b"")
