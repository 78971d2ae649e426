-- Plays $SCENARIO as a coroutine, so that Neovim's main loop reads keys and fires events as it does for a user.
package.path = vim.env.DRIVER .. "/?.lua;" .. package.path
local user = require("user")

coroutine.wrap(function()
  local has_passed, failure = xpcall(function()
    user.let_neovim_run()
    assert(loadfile(vim.env.DRIVER .. "/" .. vim.env.SCENARIO .. ".lua"))()
    -- An error in a callback is only printed.
    local messages = vim.fn.execute("messages")
    assert(not messages:find("Error") and not messages:find("E%d+:"), messages)
  end, debug.traceback)
  io.stdout:write(has_passed and "passed" or failure .. "\n" .. select(2, pcall(user.describe_screen)))
  vim.cmd(has_passed and "qall!" or "cquit 1")
end)()
