-- Attaches and detaches buffers as the server says.
local language_mode = require("parsewright.language_mode")
local options = require("parsewright.options")
local requests = require("parsewright.requests")
local server = require("parsewright.server")

local M = {}

local function is_file(buffer)
  local name = vim.api.nvim_buf_is_loaded(buffer) and vim.api.nvim_buf_get_name(buffer) or ""
  return name ~= "" and vim.bo[buffer].buftype == "" and not name:match("^%a[%w+.-]+://")
end

local function is_eligible(buffer)
  if not (vim.lsp.is_enabled("parsewright") and is_file(buffer)) then
    return false
  end
  local only = vim.lsp.config.parsewright.filetypes
  return not only or vim.list_contains(only, vim.bo[buffer].filetype)
end

function M.lacks_opt_in(answer)
  return answer.bundled == true
    and vim.list_contains(options.opt_in_languages, answer.language)
    and not vim.list_contains(options.get().also_attach, answer.language)
end

---@param on_answer fun(answer: {role: string?, language: string?, bundled: boolean})
function M.ask(client, buffer, on_answer)
  local uri = vim.uri_from_bufnr(buffer)
  local language_id = client.get_language_id(buffer, language_mode.detected_filetype(buffer))
  local params = { textDocument = { uri = uri }, languageId = language_id }
  requests.send(client, "parsewright/attachment", params, function(failure, answer)
    if failure then
      vim.notify_once("Parsewright: the server may be older than the plugin: " .. failure.message, vim.log.levels.WARN)
    elseif vim.api.nvim_buf_is_loaded(buffer) and vim.uri_from_bufnr(buffer) == uri and not client:is_stopped() then
      on_answer(answer)
    end
  end, buffer)
end

local function detach(buffer)
  local client = server.client_of(buffer)
  if client then
    vim.lsp.buf_detach_client(buffer, client.id)
  end
end

local function update(buffer)
  if not is_eligible(buffer) then
    return
  end
  local client = server.client()
  if not client then
    if require("parsewright.relevance").needs_server(buffer) then
      server.start(M.consider_all)
    end
  elseif client.initialized then
    M.ask(client, buffer, function(answer)
      if answer.role and not M.lacks_opt_in(answer) then
        language_mode.name(buffer, answer)
        vim.lsp.buf_attach_client(buffer, client.id)
        language_mode.follow(buffer, answer)
      else
        detach(buffer)
        language_mode.name(buffer, nil)
      end
    end)
  end
end

local waiting = {}

--- Opening a file fires several events; they make one question, asked when its filetype is known.
function M.consider(buffer)
  if not waiting[buffer] then
    waiting[buffer] = true
    vim.schedule(function()
      waiting[buffer] = nil
      update(buffer)
    end)
  end
end

function M.consider_all()
  vim.iter(vim.api.nvim_list_bufs()):filter(is_file):each(M.consider)
end

function M.watch_buffers()
  local group = vim.api.nvim_create_augroup("parsewright.attachment", {})
  local function on(events, action)
    vim.api.nvim_create_autocmd(events, {
      group = group,
      callback = function(event)
        action(event.buf)
      end,
    })
  end

  -- Neovim's own LSP start waits for a filetype, which a file in a new language lacks.
  on({ "BufReadPost", "BufNewFile", "BufFilePost", "FileType" }, M.consider)
  -- The server must hear the old name close.
  on("BufFilePre", detach)
  on("BufWritePost", function(buffer)
    if server.client() and not server.client_of(buffer) then
      M.consider(buffer) -- `:write NAME` names a new buffer with no other event.
    end
  end)
  -- A running server watches the disk. Until there is one, these are the times when a configuration may have appeared.
  on({ "BufEnter", "BufWritePost", "FocusGained", "ShellCmdPost", "TermLeave", "CursorHold" }, function(buffer)
    if not server.client() and not server.has_exited then
      M.consider(buffer)
    end
  end)
  M.consider_all() -- A plugin manager may load us late.
end

return M
