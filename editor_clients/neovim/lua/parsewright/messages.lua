-- By default Neovim shows only a sign for a diagnostic, and a conflict's example is the part worth reading.
local M = {}

local NARROWEST = 30
local MARGIN = 8 -- For the "└──── " before the message, and a sign column that may be about to appear.

local function room_for(diagnostic)
  local window = vim.fn.getwininfo(vim.fn.bufwinid(diagnostic.bufnr))[1]
  local width = window and window.width - window.textoff or vim.o.columns
  local line = vim.api.nvim_buf_get_lines(diagnostic.bufnr, diagnostic.lnum, diagnostic.lnum + 1, false)[1] or ""
  return math.max(NARROWEST, width - vim.fn.strdisplaywidth(line:sub(1, diagnostic.col)) - MARGIN)
end

--- Virtual lines are cut off at the window's edge.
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
  vim.diagnostic.config({
    virtual_lines = { current_line = true, format = wrapped },
    virtual_text = not users.virtual_text and { format = first_line } or nil,
  }, namespace)
  vim.api.nvim_create_autocmd("WinResized", {
    group = vim.api.nvim_create_augroup("parsewright.messages", {}),
    desc = "Wrap messages to the new width",
    callback = function()
      vim.diagnostic.show(namespace)
    end,
  })
end

return M
