local user = require("user")

local grammar = user.open("sum.y", "%token N\n%%\ne: e '+' e | N ;")
local conflict = user.wait_for_problem(grammar, "Example")
user.wait_to_see("shift-reduce conflict")
assert(not user.has(user.screen(), "Example"))

user.press("]d")
user.wait_to_see("N + N • + N")
-- Nothing is cut off at the window's edge.
user.wait_to_see((conflict.message:gsub("%s+", " ")))

vim.ui.select = function(choices, options, on_choice)
  on_choice(vim.iter(choices):find(function(choice)
    return user.has(options.format_item(choice), "%left")
  end))
end
user.press("gra")
user.wait_for_no_problems(grammar)
user.expect_in(user.text(grammar), "%left '+'")
user.wait_to_see("states")
assert(not user.has(user.screen(), "conflict:"))
