local user = require("user")
require("tally").define()
for _, words in ipairs({ "init", "add .", "-c user.name=test -c user.email=test@example.invalid commit -m first" }) do
  user.expect(vim.system(vim.split("git " .. words, " ")):wait().code, 0)
end

local cases = user.open("tally.cases", "===\nPrinting\n===\nprint 7;\n---\n(start (statement (value)))")
user.wait_to_see("Printing ◆ passed")
user.wait_for("colours", function()
  local tokens = vim.lsp.semantic_tokens.get_at_pos(cases, 3, 0) or {}
  return tokens[1] and tokens[1].type == "keyword"
end)

user.press(":split tally.lark<CR>")
user.wait_until_attached(vim.api.nvim_get_current_buf())
user.press(":%s/print/say/<CR>")
user.wait_for_problem(cases, "`Printing` has a syntax error")
user.wait_to_see("Printing ◆ failed")

user.press(":Parsewright changes<CR>")
local changes = user.wait_for("the changes", function()
  return vim.fn.bufexists("parsewright://changes") == 1 and vim.fn.bufnr("parsewright://changes")
end)
assert(user.text(changes):match("Only the new grammar accepts:%s+say"), user.text(changes))
user.press("<C-w>j/^  \\zstally<CR>gF")
user.expect({ vim.fn.expand("%:t"), vim.fn.line(".") }, { "tally.lark", 2 })
user.press(":close<CR>:wincmd t<CR>")

user.press("4Gft:Parsewright try<CR>")
user.wait_for_notice("type a text for `loop`")
local scratch = vim.api.nvim_get_current_buf()
user.press("isay 1;<Esc>")
user.wait_for_problem(scratch, "repeat")
user.press("Irepeat 2 times <Esc>A done<Esc>")
user.wait_for_no_problems(scratch)
user.wait_for("the tree", function()
  return user.text(vim.fn.bufnr("parsewright://tree")):match("^loop\n.*NUMBER 2.*done")
end)
