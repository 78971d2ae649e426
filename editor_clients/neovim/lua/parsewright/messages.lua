-- By default Neovim shows only a sign for a diagnostic, and a conflict's example is the part worth reading.
local M = {}

local HANDLER = "parsewright/messages"
local COMFORTABLE_WIDTH = 60
local MARGIN = 8 -- For the "└──── " before the message, and a sign column that may be about to appear.

local function room_for(diagnostic)
  local window = vim.fn.getwininfo(vim.fn.bufwinid(diagnostic.bufnr))[1]
  local width = window and window.width - window.textoff or vim.o.columns
  local line = vim.api.nvim_buf_get_lines(diagnostic.bufnr, diagnostic.lnum, diagnostic.lnum + 1, false)[1] or ""
  return width - vim.fn.strdisplaywidth(line:sub(1, diagnostic.col)) - MARGIN
end

local function wrapped(diagnostic)
  local room, rows = room_for(diagnostic), {}
  for line in vim.gsplit(diagnostic.message, "\n") do
    local row = ""
    for gap, word in line:gmatch("( *)([^ ]+)") do
      if row ~= "" and vim.fn.strdisplaywidth(row .. gap .. word) > room then
        table.insert(rows, row)
        row = line:match("^ *") .. "  " .. word
      else
        row = row .. gap .. word
      end
    end
    table.insert(rows, row)
  end
  return table.concat(rows, "\n")
end

local function moved_left_if_cramped(diagnostic)
  local is_cramped = room_for(diagnostic) < math.min(COMFORTABLE_WIDTH, #diagnostic.message)
  return is_cramped and vim.tbl_extend("force", diagnostic, { col = 0 }) or diagnostic
end

-- Neovim's virtual lines, which it would cut off at the window's edge. Their own handler hides them again.
vim.diagnostic.handlers[HANDLER] = {
  show = function(namespace, buffer, diagnostics, options)
    if not options.virtual_lines and vim.api.nvim_buf_is_loaded(buffer) then
      local placed = vim.tbl_map(moved_left_if_cramped, diagnostics)
      local display = { virtual_lines = { current_line = true, format = wrapped } }
      vim.diagnostic.handlers.virtual_lines.show(namespace, buffer, placed, display)
    end
  end,
}

local function first_line(diagnostic)
  return diagnostic.message:match("[^\n]*")
end

--- Only for our own diagnostics, and only where the user has not turned the same display on for all.
function M.show_for(client)
  local users = vim.diagnostic.config()
  if users.virtual_lines or not require("parsewright.options").get().show_messages then
    return
  end
  local namespace = vim.lsp.diagnostic.get_namespace(client.id)
  local beside_the_text = not users.virtual_text and { format = first_line } or nil
  vim.diagnostic.config({ [HANDLER] = true, virtual_text = beside_the_text }, namespace)
  vim.api.nvim_create_autocmd("WinResized", {
    group = vim.api.nvim_create_augroup("parsewright.messages", {}),
    desc = "Wrap messages to the new width",
    callback = function()
      vim.diagnostic.show(namespace)
    end,
  })
end

return M
