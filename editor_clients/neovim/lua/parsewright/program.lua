-- Finds the server's executable.
local M = {}

local plugin_folder = vim.fs.normalize(debug.getinfo(1, "S").source:sub(2)):gsub("/lua/parsewright/program%.lua$", "")

local function is_absolute(path)
  return path:match("^[/\\]") or path:match("^%a:[/\\]")
end

--- A bare name is never looked for in the current folder, whatever $PATH says: that may be anyone's checkout.
---@return string? path
function M.locate(name)
  local candidates = { name }
  if not name:find("[/\\]") then
    local folders = vim.split(vim.env.PATH or "", vim.fn.has("win32") == 1 and ";" or ":")
    candidates = vim.tbl_map(function(folder)
      return vim.fs.joinpath(folder, name)
    end, vim.tbl_filter(is_absolute, folders))
  end
  for _, candidate in ipairs(candidates) do
    if vim.fn.executable(candidate) == 1 then
      return vim.fn.exepath(candidate)
    end
  end
end

--- The plugin comes in a clone of the whole project, so the server's source is usually at hand.
function M.install_command()
  local clone = vim.fs.dirname(vim.fs.dirname(vim.uv.fs_realpath(plugin_folder) or plugin_folder))
  local is_at_hand = vim.uv.fs_stat(vim.fs.joinpath(clone, "server", "parsewright"))
  return "pip install " .. (is_at_hand and vim.fn.shellescape(clone) or "/path/to/your/clone")
end

return M
