-- A language with no semicolons: most lines end in a name, and some of those look like the start of a keyword.
local typist = require("typist")
local user = require("user")

user.write("parsewright.toml", '[languages.machine]\ngrammar = "machine.lark"\nfiles = ["*.machine"]')
user.write(
  "machine.lark",
  [[
start: (event | state | timer)*
event: "event" NAME
state: "state" NAME (NAME "=>" NAME)* "end"
timer: "after" NUMBER "send" NAME
NAME: /[a-z]+/
NUMBER: /[0-9]+/
%ignore /\s+/
]]
)
user.open("new.machine")

typist.types_a_program([[
event go
event stop
event e
state red
  go => blue
  stop => red
end
state blue
  go => en
  stop => st
end
state en
  e => ending
end
state st
end
state ending
  go => red
end
after 5 send go
]])
typist.makes_a_mistake({ line = 6, text = "e => => red", message = "`=>`" })
typist.finishes_a_statement({ start = "aft", word = "send", fillings = { "9", "stop" }, result = "after 9 send stop" })
