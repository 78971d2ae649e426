local tally = require("tally")
local user = require("user")

user.write("tally.lark", tally.grammar)
user.write("pyproject.toml", '[project]\nname = "other"')
local source = user.open("src/a.tally", "print;")
user.settle()
user.expect(#user.clients(), 0)

user.write("parsewright.toml", tally.configuration)
vim.api.nvim_exec_autocmds("FocusGained", {})
user.wait_for_problem(source, "`;`")
local client = user.clients(source)[1]

local configuration = user.open("parsewright.toml")
user.wait_until_attached(configuration)
user.press(":%s/\\*.tally/*.other/<CR>")
user.wait_until_attached(source, false)
user.wait_for_no_problems(source)

-- Edits made while detached, and after that, must both reach the server.
user.open("src/a.tally")
user.press("ccprint 1 2;<Esc>")
vim.cmd.bdelete({ configuration, bang = true })
user.wait_for_problem(source, "`2`")
user.press("ccprint 1;<Esc>")
user.wait_for_no_problems(source)

os.remove("parsewright.toml")
user.wait_until_attached(source, false)
user.write("pyproject.toml", (tally.configuration:gsub("^%[", "[tool.parsewright.")))
user.wait_until_attached(source)

user.press(":file src/a.txt<CR>")
user.settle()
assert(not user.is_attached(source))
user.press(":enew<CR>iprint;<Esc>:write new.tally<CR>")
user.wait_for_problem(0, "`;`")
user.expect(user.clients(0)[1].id, client.id)
