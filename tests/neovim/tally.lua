-- A language that only a grammar and a configuration define.
local user = require("user")

local M = {}

M.configuration = '[languages.tally]\ngrammar = "tally.lark"\nfiles = ["*.tally"]'

M.grammar = [[
start: statement*
statement: "print" value ";"
         | loop
loop: "repeat" value "times" statement "done"
value: NUMBER | STRING
NUMBER: /[0-9]+/
STRING: /"[^"]*"/
%ignore /\s+/
]]

function M.define()
  user.write("tally.lark", M.grammar)
  user.write("parsewright.toml", M.configuration)
end

return M
