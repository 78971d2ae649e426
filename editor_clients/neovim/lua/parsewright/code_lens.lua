-- Shows the label with a grammar's class. Neovim asks for code lenses only when told to.
local requests = require("parsewright.requests")
local server = require("parsewright.server")

local M = {}

local METHOD = "textDocument/codeLens"

-- Answers can come out of order, and only that to a buffer's last question counts.
local last_question = {}

local namespace = vim.api.nvim_create_namespace("parsewright.code_lens")

--- Neovim's own display may come after a diagnostic's text, and so off the screen. A low priority comes first.
local function show(buffer, lenses)
  vim.api.nvim_buf_clear_namespace(buffer, namespace, 0, -1)
  for _, lens in ipairs(lenses) do
    local label = { { "◆ " .. lens.command.title, "LspCodeLens" } }
    local mark = { virt_text = label, hl_mode = "combine", priority = 100, strict = false }
    vim.api.nvim_buf_set_extmark(buffer, namespace, lens.range.start.line, 0, mark)
  end
end

vim.api.nvim_create_autocmd("LspDetach", {
  group = vim.api.nvim_create_augroup("parsewright.code_lens", {}),
  callback = function(event)
    local client = vim.lsp.get_client_by_id(event.data.client_id)
    if client and client.name == "parsewright" then
      show(event.buf, {})
    end
  end,
})

function M.refresh(buffer)
  local client = server.client_of(buffer)
  if not (client and client:supports_method(METHOD) and require("parsewright.options").get().code_lens) then
    return
  end
  local params = { textDocument = { uri = vim.uri_from_bufnr(buffer) } }
  last_question[buffer] = params
  requests.send(client, METHOD, params, function(failure, lenses)
    if not failure and server.client_of(buffer) == client and last_question[buffer] == params then
      show(buffer, lenses or {})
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
