-- Gives a source file the name, comments and brackets of its language.
local requests = require("parsewright.requests")
local server = require("parsewright.server")

local M = {}

-- Neovim takes any unknown file with a `#` near its top for "conf".
local vague_filetypes = { "", "conf", "text" }

local function is_ours(buffer)
  return vim.b[buffer].parsewright_filetype == vim.bo[buffer].filetype
end

--- Without the one that we gave it, which says nothing that the server does not know.
function M.detected_filetype(buffer)
  return is_ours(buffer) and "" or vim.bo[buffer].filetype
end

local function comes_with_neovim(filetype)
  return vim.fn.filereadable(("%s/syntax/%s.vim"):format(vim.env.VIMRUNTIME, filetype)) == 1
end

--- Those in `after/` still run.
local function skip_filetype_plugins(buffer)
  local variables = vim.b[buffer]
  vim.api.nvim_buf_call(buffer, function()
    vim.cmd((variables.undo_ftplugin or "") .. "\n" .. (variables.undo_indent or ""))
  end)
  variables.undo_ftplugin, variables.undo_indent, variables.did_ftplugin, variables.did_indent = nil, nil, 1, 1
end

---@param answer {language: string?, bundled: boolean}? Nothing takes the name away again.
function M.name(buffer, answer)
  local filetype = answer and answer.language and answer.language:gsub("[^%w_-]", "_") or ""
  local current, variables = vim.bo[buffer].filetype, vim.b[buffer]
  local is_vague = filetype ~= "" and vim.list_contains(vague_filetypes, current)
  if not (is_vague or is_ours(buffer)) then
    return
  end
  variables.parsewright_filetype = filetype ~= "" and filetype or nil
  -- Neovim may know another language by this name: its `sm` is for sendmail.
  local is_namesake = answer and not answer.bundled and comes_with_neovim(filetype)
  if filetype ~= current then
    if is_namesake then
      skip_filetype_plugins(buffer)
    end
    vim.bo[buffer].filetype = filetype
  end
  if is_namesake and vim.bo[buffer].syntax == filetype then
    vim.bo[buffer].syntax = ""
  end
end

local function in_list(text)
  return (text:gsub("[\\,]", "\\%0"))
end

local function apply(buffer, configuration)
  local options, line, block = vim.bo[buffer], configuration.comments.lineComment, configuration.comments.blockComment
  options.commentstring = (line and line .. " %s") or (block and block[1] .. " %s " .. block[2]) or ""
  options.comments = line and ":" .. in_list(line) or ""
  local pairs = vim.tbl_map(function(pair)
    return pair[1] .. ":" .. pair[2]
  end, configuration.brackets)
  options.matchpairs = table.concat(pairs, ",")
end

--- Only a configured language needs this: Neovim knows the bundled ones.
function M.refresh(buffer)
  local client = server.client_of(buffer)
  if client and vim.b[buffer].parsewright_is_configured then
    local params = { textDocument = { uri = vim.uri_from_bufnr(buffer) } }
    requests.send(client, "parsewright/languageConfiguration", params, function(_, configuration)
      -- What the user has set since stays, until the grammar says something new.
      local is_new = configuration
        and server.client_of(buffer)
        and not vim.deep_equal(configuration, vim.b[buffer].parsewright_marks)
      if is_new then
        vim.b[buffer].parsewright_marks = configuration
        apply(buffer, configuration)
      end
    end, buffer)
  end
end

--- Once it is attached.
function M.follow(buffer, answer)
  vim.b[buffer].parsewright_is_configured = answer.role == "source" and not answer.bundled
  vim.b[buffer].parsewright_marks = nil
  M.refresh(buffer)
end

function M.refresh_all()
  local client = server.client()
  for buffer in pairs(client and client.attached_buffers or {}) do
    M.refresh(buffer)
  end
end

return M
