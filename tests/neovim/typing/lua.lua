local typist = require("typist")
local user = require("user")

vim.g.parsewright = { also_attach = { "lua" } }
user.open("new.lua")

typist.types_a_program([[
local total = 0
local to = total
local function add(n)
  total = total + n
  return total
end
for i = 1, 3 do
  add(i)
end
if to < total then
  to = nil
else
  to = "en"
end
local t = {
  e = to,
}
local b = t.e
local d = b
print(d)
]])
typist.makes_a_mistake({ line = 3, text = "to = = 2", message = "`=`" })
typist.finishes_a_statement({ start = "whi", word = "end", fillings = { "b", "add(1)" }, result = "while b do add(1) end" })
