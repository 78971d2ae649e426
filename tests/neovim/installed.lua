local user = require("user")

local grammar = user.open("a.lark", "start: nowhere")
user.expect(vim.bo.commentstring, "// %s")
user.wait_for_problem(grammar, "nowhere")
vim.cmd("noautocmd help :Parsewright-tree") -- The file type of help needs a parser that some builds lack.
user.expect(vim.fn.expand("%:t"), "parsewright.txt")
