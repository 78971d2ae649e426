local user = require("user")

local grammar = user.open("a.lark", "start: nowhere")
user.expect(vim.bo.commentstring, "// %s")
user.wait_for_problem(grammar, "nowhere")
vim.cmd.help(":Parsewright-tree")
user.expect(vim.fn.expand("%:t"), "parsewright.txt")
