-- Neovim indents each further line of a snippet by itself.
local user = require("user")

user.write(
  "parsewright.toml",
  [[
[languages.blocks]
grammar = "blocks.lark"
files = ["*.blocks"]
indent = { newline = "_NL", indent = "_IN", dedent = "_OUT" }
]]
)
user.write(
  "blocks.lark",
  [[
start: line+
line: NAME _NL | "if" NAME ":" _NL _IN line+ _OUT
NAME: /[a-z]/
_NL: /(\n *)+/
%declare _IN _OUT
%ignore " "
]]
)
local source = user.open("a.blocks", "if a:\n  b\n  i i")
user.wait_for_problem(source, "`i`")
user.complete("G$hC<C-x><C-o>", "line")
user.wait_for("the placeholder", vim.snippet.active)
user.expect(vim.split(user.text(source), "\n")[4], "    line")
