local user = require("user")

local real = vim.fn.exepath("parsewright")
user.write("parsewright", "#!/bin/sh\n: > was-run")
vim.fn.setfperm("parsewright", "rwx------")
vim.env.PATH = "."

local grammar = user.open("a.lark", "start: nowhere")
user.settle()
user.open("b.y", "%%\ne: ;")
user.settle()
user.expect(#user.notices, 1)
local install = "pip install " .. vim.fn.shellescape(vim.uv.fs_realpath(vim.env.PLUGIN .. "/../.."))
user.expect_in(user.notices[1], install)
user.expect_in(user.health(), install)
user.expect(vim.fn.filereadable("was-run"), 0)

local users_callbacks = 0
vim.lsp.config("parsewright", {
  cmd = { real, "serve" },
  on_attach = function()
    users_callbacks = users_callbacks + 1
  end,
})
user.press(":Parsewright restart<CR>")
user.wait_for_problem(grammar, "nowhere")
user.settle()
user.expect(users_callbacks, 2)
local report = user.health()
user.expect_in(report, real)
user.expect_in(report, "a.lark")
assert(not user.has(report, "ERROR") and not user.has(report, "WARNING"), report)

-- After the server has gone, an edit and a restart.
user.open("a.lark")
user.clients()[1]:stop(true)
user.wait_for_no_problems(grammar)
user.expect_in(user.health(), "It has stopped")
user.press("ccstart: elsewhere<Esc>:Parsewright restart<CR>")
user.wait_for_problem(grammar, "elsewhere")
user.press('ccstart: "a"<Esc>')
user.wait_for_no_problems(grammar)

-- A file that changes on disk is still followed by the second server.
user.press(":write<CR>")
user.write("a.lark", "start: somewhere_else")
vim.cmd.checktime()
user.wait_for_problem(grammar, "somewhere_else")
