-- Plays $SCENARIO as a coroutine, so that Neovim's main loop reads keys and fires events as it does for a user.
package.path = vim.env.DRIVER .. "/?.lua;" .. package.path
local user = require("user")

-- Some builds come without the tree-sitter parsers that Neovim's own file types start.
if #vim.api.nvim_get_runtime_file("parser/lua.*", false) == 0 then
  vim.treesitter.start = function() end
end

-- Neovim itself is silent about a function until shortly before it goes.
local deprecated = {}
vim.deprecate = function(name)
  local caller = debug.getinfo(3, "S")
  if caller and user.has(caller.source, "parsewright") and not user.has(caller.source, vim.env.VIMRUNTIME) then
    table.insert(deprecated, name)
  end
end

coroutine.wrap(function()
  local has_passed, failure = xpcall(function()
    user.let_neovim_run()
    assert(loadfile(vim.env.DRIVER .. "/" .. vim.env.SCENARIO .. ".lua"))()
    -- An error in a callback is only printed.
    local messages = vim.fn.execute("messages")
    assert(not messages:find("Error") and not messages:find("E%d+:") and not messages:find("traceback"), messages)
    user.expect(deprecated, {})
  end, debug.traceback)
  io.stdout:write(has_passed and "passed" or failure .. "\n" .. select(2, pcall(user.describe_screen)))
  vim.cmd(has_passed and "qall!" or "cquit 1")
end)()
