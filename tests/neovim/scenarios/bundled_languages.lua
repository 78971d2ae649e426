local tally = require("tally")
local user = require("user")

local lua = user.open("a.lua", "local x = 1\ndo local x = x; print(x) end\nprint(x, t.x)")
local json = user.open("a.json", "[1 2]")
user.settle()
user.expect(#user.clients(), 0)

user.wait_until_attached(user.open("a.pas", "program p; begin end."))
user.settle()
user.expect({ user.is_attached(lua), user.is_attached(json) }, { false, false })
user.open("a.lua")
user.press(":Parsewright tree<CR>")
user.wait_for_notice("also_attach")

-- The user's own language needs no opt-in, whatever it is called.
user.write("own/tally.lark", tally.grammar)
user.write("own/parsewright.toml", (tally.configuration:gsub("s%.tally", "s.json"):gsub("%*%.tally", "*.json")))
user.wait_until_attached(user.open("own/b.json", "print 1;"))

vim.g.parsewright = { also_attach = { "lua" } }
user.press(":Parsewright restart<CR>")
user.wait_until_attached(lua)
user.settle()
assert(not user.is_attached(json))

user.open("a.lua")
user.press("ggfx:lua vim.lsp.buf.rename('outer')<CR>")
user.wait_for("the renaming", function()
  return vim.bo[lua].modified
end)
user.expect(user.text(lua), "local outer = 1\ndo local x = outer; print(x) end\nprint(outer, t.x)")
