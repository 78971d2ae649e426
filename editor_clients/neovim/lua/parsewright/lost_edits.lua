-- Works around a fault in Neovim 0.11 and 0.12. If a buffer is edited while it has no LSP client, Neovim stops
-- listening to it, but still has it down as listened to. A server that attaches later gets the text once, and no edit.
local M = {}

local function upvalue(closure, wanted)
  for index = 1, closure and debug.getinfo(closure, "u").nups or 0 do
    local name, value = debug.getupvalue(closure, index)
    if name == wanted then
      return value
    end
  end
end

local watched = {}

--- Corrects Neovim's private record at the edit that makes it wrong. No public function resets it.
function M.prevent_in(buffer)
  local listened_to = upvalue(upvalue(vim.lsp.buf_attach_client, "buf_attach"), "attached_buffers")
  if watched[buffer] or not listened_to then
    return
  end
  watched[buffer] = true
  vim.api.nvim_buf_attach(buffer, false, {
    on_lines = function()
      if #vim.lsp.get_clients({ bufnr = buffer, _uninitialized = true }) == 0 then
        listened_to[buffer] = nil
      end
    end,
    on_reload = function() end, -- Without one, a reload would detach us.
    on_detach = function()
      watched[buffer] = nil
    end,
  })
end

return M
