local user = require("user")

local grammar = user.open("sum.y", "%token N\n%%\ne: e '+' e | N ;")
local conflict = user.wait_for_problem(grammar, "Example")
user.wait_to_see("1 conflict ■ shift-reduce")
assert(not user.has(user.screen(), "Example"))

user.press("]d")
user.wait_to_see("N + N • + N")
-- Nothing is cut off at the window's edge.
local whole_message = conflict.message:gsub("%s+", " ")
user.wait_to_see(whole_message)
user.press(("I%s<Esc>w"):format((" "):rep(65)))
user.wait_for("the conflict to move right", function()
  return vim.diagnostic.get(grammar)[1].col > 65
end)
user.wait_to_see(whole_message)
user.press("0dw")
user.wait_for("the conflict to move back", function()
  return vim.diagnostic.get(grammar)[1].col == conflict.col
end)
user.press("0]d")

vim.ui.select = function(choices, options, on_choice)
  on_choice(vim.iter(choices):find(function(choice)
    return user.has(options.format_item(choice), "%left")
  end))
end
user.press("gra")
user.wait_for_no_problems(grammar)
user.expect_in(user.text(grammar), "%left '+'")
user.wait_for("a code lens with no conflict", function()
  return user.has(user.screen(), "states") and not user.has(user.screen(), "conflict")
end)
