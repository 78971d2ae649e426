local user = require("user")
require("tally").define()

local source = user.open("a.tally", "print 1;\nprint -2;")
user.expect(user.wait_for_problem(source, "`-`").lnum, 1)

local grammar = user.open("tally.lark")
user.wait_until_attached(grammar)
user.press('/^value<CR>A | "-" value<Esc>')
user.wait_for_no_problems(source)
assert(vim.bo[grammar].modified)
user.expect(#user.clients(), 1)

user.open("a.tally")
user.complete("Gorep<C-x><C-o>", "times")
user.wait_for("the first placeholder", function()
  return vim.snippet.active() and vim.fn.mode() == "s"
end)
user.press("3<Tab>")
user.wait_for("the second placeholder", function()
  return vim.fn.mode() == "s"
end)
user.press("print 4;<Esc>")
user.expect(user.text(source):gsub("%s+", " "), "print 1; print -2; repeat 3 times print 4; done")
