-- Problems stay current in a buffer that no window shows, whatever capabilities the user passes.
local user = require("user")
require("tally").define()
vim.lsp.config("parsewright", { capabilities = vim.lsp.protocol.make_client_capabilities() })

local hidden = user.open("a.tally", "print 1;")
user.wait_until_attached(hidden)
user.wait_for_problem(user.open("b.tally", "print;"), "`;`")

vim.api.nvim_buf_set_lines(hidden, 0, -1, false, { "print 1 2;" })
user.wait_for_problem(hidden, "`2`")
user.press(":Parsewright restart<CR>")
user.wait_for_notice("restarted")
user.wait_to_see(user.wait_for_problem(0, "`;`").message)
local problem = user.wait_for_problem(hidden, "`2`")

vim.cmd.buffer(hidden)
user.wait_to_see(problem.message)
