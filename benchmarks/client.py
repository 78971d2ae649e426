"""The least that talks to a language server, so that the times are the server's."""

import gc
import json
import subprocess
import sys
from itertools import count

OURS = [sys.executable, "-P", "-m", "parsewright", "serve", "--stdio"]
PULLING = {"textDocument": {"diagnostic": {}}, "workspace": {"diagnostics": {"refreshSupport": True}}}


class Client:
    def __init__(self, command, capabilities):
        self._process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        self._numbers = count(1)
        self.uri, self.version = None, 0
        self.ask("initialize", {"processId": None, "rootUri": None, "capabilities": capabilities})
        self.tell("initialized", {})

    def __enter__(self):
        gc.disable()  # Large answers would start collections of all that earlier benchmarks have left in this process.
        return self

    def __exit__(self, *_):
        gc.enable()
        self._process.kill()
        self._process.wait()

    def open(self, uri, language, text):
        self.uri = uri
        self.tell("textDocument/didOpen", {"textDocument": self._document() | {"languageId": language, "text": text}})

    def edit(self, start, end, text):
        """Between two positions, each a line and a column."""
        start, end = ({"line": line, "character": column} for line, column in (start, end))
        change = {"range": {"start": start, "end": end}, "text": text}
        self.tell("textDocument/didChange", {"textDocument": self._document(), "contentChanges": [change]})

    def ask_about_file(self, method, **params):
        return self.ask(f"textDocument/{method}", {"textDocument": {"uri": self.uri}, **params})

    def pushed(self):
        return self._wait(lambda message: message.get("method") == "textDocument/publishDiagnostics")["params"]

    def ask(self, method, params):
        number = next(self._numbers)
        self._send({"id": number, "method": method, "params": params})
        return self._wait(lambda message: message.get("id") == number and "method" not in message)["result"]

    def tell(self, method, params):
        self._send({"method": method, "params": params})

    def _document(self):
        self.version += 1
        return {"uri": self.uri, "version": self.version}

    def _send(self, message):
        body = json.dumps({"jsonrpc": "2.0", **message}).encode()
        self._process.stdin.write(b"Content-Length: %d\r\n\r\n%b" % (len(body), body))
        self._process.stdin.flush()

    def _wait(self, is_wanted):
        output = self._process.stdout
        while True:
            length = int(output.readline().partition(b":")[2])
            while output.readline().strip():
                pass
            message = json.loads(output.read(length))
            if is_wanted(message):
                return message
            if "id" in message and "method" in message:
                self._send({"id": message["id"], "result": None})
