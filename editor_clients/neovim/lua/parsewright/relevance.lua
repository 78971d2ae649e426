-- Whether a buffer is reason enough to start the server. Once it runs, the server says which files are its own.
local M = {}

local filetypes = { "lark", "yacc", "lex", "bnf", "ebnf", "abnf", "gbnf", "antlr4", "pascal", "cases" }

local function has_our_table(lines)
  return vim.iter(lines):any(function(line)
    return line:match("^%s*%[*%s*tool%s*%.%s*[\"']?parsewright[\"']?%s*[.%]=]") ~= nil
  end)
end

local function is_configured(folder)
  local pyproject = vim.fs.joinpath(folder, "pyproject.toml")
  return vim.fn.filereadable(vim.fs.joinpath(folder, "parsewright.toml")) == 1
    or (vim.fn.filereadable(pyproject) == 1 and has_our_table(vim.fn.readfile(pyproject)))
end

function M.needs_server(buffer)
  local path, filetype = vim.api.nvim_buf_get_name(buffer), vim.bo[buffer].filetype
  local options = require("parsewright.options").get()
  return vim.list_contains(filetypes, filetype)
    or vim.list_contains(options.also_attach, filetype)
    or #options.languages > 0
    or vim.fs.basename(path) == "parsewright.toml"
    or vim.iter(vim.fs.parents(path)):any(is_configured)
end

return M
