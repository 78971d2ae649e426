-- Trying a rule in a scratch buffer, and asking what an edit did to the language.
local requests = require("parsewright.requests")

local M = {}

local function scratch_named(name)
  for _, buffer in ipairs(vim.api.nvim_list_bufs()) do
    if vim.api.nvim_buf_get_name(buffer) == name then
      vim.fn.bufload(buffer)
      return buffer
    end
  end
  local buffer = vim.api.nvim_create_buf(false, true)
  vim.api.nvim_buf_set_name(buffer, name)
  return buffer
end

local function window_for(buffer)
  local window = vim.fn.bufwinid(buffer)
  return window ~= -1 and window or vim.api.nvim_open_win(buffer, false, { split = "below" })
end

--- The server knows the grammar and the rule by the buffer's name. The buffer keeps its text until Neovim ends.
function M.try_rule(client, buffer, say)
  local params = vim.lsp.util.make_position_params(0, client.offset_encoding)
  requests.send(client, "parsewright/tryRule", params, function(failure, answer)
    if failure then
      return say(failure.message, vim.log.levels.WARN)
    end
    local scratch = scratch_named(vim.uri_to_fname(answer.uri))
    vim.api.nvim_set_current_win(window_for(scratch))
    vim.lsp.buf_attach_client(scratch, client.id)
    require("parsewright.tree").open()
    say(("type a text for `%s`"):format(answer.rule))
  end, buffer)
end

--- The answer may come while the user types, so its window does not take the cursor.
function M.show_changes(client, buffer, say)
  say("comparing with the last commit")
  local params = { textDocument = { uri = vim.uri_from_bufnr(buffer) } }
  requests.send(client, "parsewright/changes", params, function(failure, answer)
    if failure then
      return say(failure.message, vim.log.levels.WARN)
    end
    local report = scratch_named("parsewright://changes")
    vim.bo[report].modifiable = true
    vim.api.nvim_buf_set_lines(report, 0, -1, false, vim.split(answer.text, "\n", { trimempty = true }))
    vim.bo[report].modifiable = false
    vim.bo[report].path = vim.fn.escape(vim.fs.dirname(vim.uri_to_fname(answer.uri)), " ,") -- For `gF`.
    vim.keymap.set("n", "q", "<Cmd>close<CR>", { buffer = report, desc = "Close the changes" })
    window_for(report)
  end, buffer)
end

return M
