-- What a user does and sees.
local M = {}

local PATIENCE_MS = 40000

M.notices = {}
vim.notify = function(message)
  table.insert(M.notices, message)
end

function M.let_neovim_run(milliseconds)
  local scenario = coroutine.running()
  vim.defer_fn(function()
    assert(coroutine.resume(scenario))
  end, milliseconds or 5)
  coroutine.yield()
end

function M.wait_for(what, condition)
  local deadline = vim.uv.now() + PATIENCE_MS
  repeat
    M.let_neovim_run()
    local result = condition()
    if result then
      return result
    end
  until vim.uv.now() > deadline
  error("waited in vain for " .. what, 2)
end

function M.expect(found, wanted)
  if not vim.deep_equal(found, wanted) then
    error(("expected %s, found %s"):format(vim.inspect(wanted), vim.inspect(found)), 2)
  end
end

function M.has(text, part)
  return text:find(part, 1, true) ~= nil
end

function M.expect_in(text, part)
  if not M.has(text, part) then
    error(("expected %q in:\n%s"):format(part, text), 2)
  end
end

function M.write(name, text)
  vim.fn.mkdir(vim.fs.dirname(name), "p")
  vim.fn.writefile(vim.split(text, "\n", { trimempty = true }), name)
end

function M.open(name, text)
  if text then
    M.write(name, text)
  end
  vim.cmd.edit(name)
  return vim.api.nvim_get_current_buf()
end

function M.press(keys)
  vim.g.keys_were_read = false
  vim.api.nvim_input(keys .. "<Cmd>let g:keys_were_read = v:true<CR>")
  M.wait_for("the keys " .. keys, function()
    return vim.g.keys_were_read
  end)
end

function M.text(buffer)
  return table.concat(vim.api.nvim_buf_get_lines(buffer, 0, -1, false), "\n")
end

function M.clients(buffer)
  return vim.lsp.get_clients({ name = "parsewright", bufnr = buffer, _uninitialized = true })
end

function M.is_attached(buffer)
  return #M.clients(buffer) > 0
end

function M.wait_until_attached(buffer, wanted)
  M.wait_for(wanted == false and "detachment" or "attachment", function()
    return M.is_attached(buffer) == (wanted ~= false)
  end)
end

--- Returns when the plugin has had its answers, so that "nothing happened" can be asserted.
function M.settle()
  local quiet_turns = 0
  M.wait_for("all answers", function()
    local is_busy = vim.iter(M.clients()):any(function(client)
      return not client.initialized or next(client.requests) ~= nil
    end)
    quiet_turns = is_busy and 0 or quiet_turns + 1
    return quiet_turns > 2
  end)
end

function M.wait_for_problem(buffer, part)
  return M.wait_for("a problem with " .. part, function()
    return vim.iter(vim.diagnostic.get(buffer)):find(function(problem)
      return M.has(problem.message, part)
    end)
  end)
end

function M.wait_for_no_problems(buffer)
  M.wait_for("no problems", function()
    return #vim.diagnostic.get(buffer) == 0
  end)
end

function M.wait_for_notice(part)
  M.wait_for("a notice with " .. part, function()
    return M.has(table.concat(M.notices, "\n"), part)
  end)
end

--- The rows of the screen, with virtual text and lines.
function M.screen()
  vim.cmd.redraw()
  local rows = {}
  for row = 1, vim.o.lines do
    local cells = {}
    for column = 1, vim.o.columns do
      cells[column] = vim.fn.screenstring(row, column)
    end
    rows[row] = table.concat(cells):gsub(" +$", "")
  end
  return table.concat(rows, "\n")
end

function M.wait_to_see(part)
  M.wait_for(part .. " on the screen", function()
    return M.has(M.screen():gsub("%s+", " "), part)
  end)
end

function M.wait_for_colours(buffer)
  M.wait_for("colours", function()
    M.screen()
    return vim.iter(vim.api.nvim_buf_get_extmarks(buffer, -1, 0, -1, { details = true })):any(function(mark)
      return vim.startswith(mark[4].hl_group or "", "@lsp.type.")
    end)
  end)
end

function M.health()
  vim.cmd.checkhealth("parsewright")
  local report = M.text(0)
  vim.cmd.bwipeout()
  return report
end

function M.describe_screen()
  local problems = vim.tbl_map(function(problem)
    return problem.message
  end, vim.diagnostic.get())
  local _, log = pcall(vim.fn.readfile, vim.lsp.log.get_filename(), "", -5)
  return M.screen() .. "\n" .. vim.inspect({ problems = problems, notices = M.notices, log = log })
end

--- Presses keys that open the completion menu, and accepts the first item whose label has a word.
function M.complete(keys, word)
  vim.o.completeopt = "menuone,noinsert"
  M.press(keys)
  local place = M.wait_for("the statement in the menu", function()
    for place, item in ipairs(vim.fn.complete_info({ "items" }).items) do
      if M.has(item.abbr, word) then
        return place
      end
    end
  end)
  M.press(("<Down>"):rep(place - 1) .. "<C-y>")
end

return M
