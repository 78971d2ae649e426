-- Shows the label with a grammar's class. Neovim 0.11 asks for code lenses only when told to.
local server = require("parsewright.server")

local M = {}

local METHOD = "textDocument/codeLens"

-- Answers can come out of order, and only that to a buffer's last question counts.
local last_question = {}

--- Not `vim.lsp.codelens.refresh`: it asks other servers too, and drops a call made while one is under way.
function M.refresh(buffer)
  local client = server.client_of(buffer)
  if not (client and client:supports_method(METHOD) and require("parsewright.options").get().code_lens) then
    return
  end
  local params = { textDocument = { uri = vim.uri_from_bufnr(buffer) } }
  last_question[buffer] = params
  client:request(METHOD, params, function(failure, lenses, context)
    for _, lens in ipairs(lenses or {}) do
      -- Neovim puts it right after the line, where it would read as more of the rule.
      lens.command.title = "◆ " .. lens.command.title
    end
    if server.client_of(buffer) == client and last_question[buffer] == params then
      vim.lsp.codelens.on_codelens(failure, lenses, context)
    end
  end, buffer)
end

--- All, since a grammar's class can change with a file that it imports.
function M.refresh_all()
  local client = server.client()
  for buffer in pairs(client and client.attached_buffers or {}) do
    M.refresh(buffer)
  end
end

return M
