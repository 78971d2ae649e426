-- Trying a rule in a scratch buffer.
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

--- The server knows the grammar and the rule by the buffer's name. The buffer keeps its text until Neovim ends.
function M.try_rule(client, buffer, say)
  local params = vim.lsp.util.make_position_params(0, client.offset_encoding)
  requests.send(client, "parsewright/tryRule", params, function(failure, answer)
    if failure then
      return say(failure.message, vim.log.levels.WARN)
    end
    local scratch = scratch_named(vim.uri_to_fname(answer.uri))
    local window = vim.fn.bufwinid(scratch)
    if window == -1 then
      window = vim.api.nvim_open_win(scratch, false, { split = "below" })
    end
    vim.api.nvim_set_current_win(window)
    vim.lsp.buf_attach_client(scratch, client.id)
    require("parsewright.tree").open()
    say(("type a text for `%s`"):format(answer.rule))
  end, buffer)
end

return M
