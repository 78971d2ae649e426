local user = require("user")

local opened, failure = {}, nil
vim.ui.open = function(path)
  table.insert(opened, path)
  return nil, failure
end

local function report()
  local count = #opened
  user.press(":Parsewright report<CR>")
  local path = user.wait_for("the report", function()
    return opened[count + 1]
  end)
  user.expect(vim.fs.basename(path), "sum.y.html")
  return table.concat(vim.fn.readfile(path), "\n")
end

user.wait_until_attached(user.open("sum.y", "%token N\n%%\ne: e '+' e | N ;"))
user.expect_in(report(), "1 conflict")

-- It is made from the unsaved text, and with no browser the user is told where it is.
failure = "no handler found"
user.press("o%left '+'<Esc>")
user.expect_in(report(), "no conflicts")
user.wait_for_notice("the report is in " .. opened[2])
