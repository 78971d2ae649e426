local user = require("user")

local grammar = user.open("a.lark", "start: nowhere")
user.settle()
user.expect(#user.clients(), 0)
user.expect_in(user.health(), "Disabled")

vim.lsp.enable("parsewright")
user.wait_for_problem(grammar, "nowhere")

vim.lsp.enable("parsewright", false)
user.wait_for_no_problems(grammar)
user.open("b.lark", "start: nowhere")
user.settle()
user.expect(#user.clients(), 0)
