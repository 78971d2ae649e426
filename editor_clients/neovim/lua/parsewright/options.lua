-- `vim.g.parsewright`, over the defaults.
local M = {}

local defaults =
  { enable = true, also_attach = {}, languages = {}, show_messages = true, code_lens = true, snippets = true }

-- Most people have another server for these, and would see each error twice.
M.opt_in_languages = { "json", "lua" }

local function mistake_in(name, value)
  if defaults[name] == nil then
    return ("`%s` is not an option"):format(name)
  elseif name == "also_attach" then
    local function is_known(language)
      return vim.list_contains(M.opt_in_languages, language)
    end
    if not (vim.islist(value) and vim.iter(value):all(is_known)) then
      return '`also_attach` must be a list that holds "json", "lua" or both'
    end
  elseif name == "languages" then
    local function is_path(path)
      return type(path) == "string"
    end
    if not (vim.islist(value) and vim.iter(value):all(is_path)) then
      return "`languages` must be a list of folders, each with a parsewright.toml"
    end
  elseif type(value) ~= "boolean" and value ~= 0 and value ~= 1 then
    return ("`%s` must be true or false"):format(name)
  end
end

---@return table options
---@return string[] mistakes An option with a mistake keeps its default.
function M.get()
  local options, mistakes, given = vim.deepcopy(defaults), {}, vim.g.parsewright or {}
  if type(given) ~= "table" then
    return options, { "it must be a table" }
  end
  for name, value in pairs(given) do
    local mistake = mistake_in(name, value)
    if mistake then
      table.insert(mistakes, mistake)
    else
      options[name] = value ~= 0 and value -- Vimscript writes false as 0.
    end
  end
  return options, mistakes
end

return M
