local user = require("user")
require("tally").define()

local source = user.open("a.tally", 'print "ε→"; print 7;\nrepeat 2 times print 3; done')
local source_window = vim.api.nvim_get_current_win()
user.wait_until_attached(source)
user.press(":Parsewright tree<CR>")
local tree = vim.fn.bufnr("parsewright://tree")

local function wait_for_focus(part)
  user.wait_for(part .. " under the tree's cursor", function()
    return user.has(vim.fn.getbufoneline(tree, vim.fn.line(".", vim.fn.bufwinid(tree))), part)
  end)
end

wait_for_focus("print")
user.press("jf3")
wait_for_focus("NUMBER 3")
user.press("r8")
wait_for_focus("NUMBER 8")

user.press("<C-w>l?NUMBER 7<CR><CR>")
user.expect(vim.api.nvim_get_current_win(), source_window)
user.expect(vim.api.nvim_win_get_cursor(0), { 1, #'print "ε→"; print ' })

user.press(":split<CR>j0fm")
wait_for_focus("times")
user.press(":Parsewright rule<CR>")
user.wait_for("the grammar", function()
  return vim.fn.expand("%:t") == "tally.lark"
end)
user.expect_in(vim.fn.getline("."), "loop:")

-- The source is still in the other window, and its tree follows edits to the grammar.
user.press(":%s/loop/cycle/<CR>")
user.wait_for("the new name in the tree", function()
  return user.has(user.text(tree), "cycle")
end)

user.press("<C-w>j:Parsewright status<CR>")
user.wait_for_notice("tally.lark")

-- In a big file, Enter on a part that was left out shows it.
user.open("big.tally", ("print 1;\n"):rep(5000) .. "print 5;")
user.wait_for("the big file's tree", function()
  return vim.api.nvim_buf_line_count(tree) > 50
end)
user.press("G")
user.wait_for("the end of the big file", function()
  return user.has(user.text(tree), "NUMBER 5")
end)
user.press("<C-w>l2G<CR>")
user.expect(vim.fn.line("."), 1)
user.wait_for("the start of the big file", function()
  return vim.fn.getbufoneline(tree, 2) == "  statement" and not user.has(user.text(tree), "NUMBER 5")
end)

user.press(":Parsewright tree<CR>")
assert(not vim.api.nvim_buf_is_valid(tree))
