-- The one server. Unsaved edits to a grammar reach its source files only if the same process has both.
local program = require("parsewright.program")

local M = {}

--- Whether it ran and ended, by a crash or by the user's wish.
M.has_exited = false

--- The client that is running or starting.
---@return vim.lsp.Client?
function M.client()
  return vim.iter(vim.lsp.get_clients({ name = "parsewright", _uninitialized = true })):find(function(client)
    return not client:is_stopped()
  end)
end

---@return vim.lsp.Client?
function M.client_of(buffer)
  local client = M.client()
  return client and client.initialized and client.attached_buffers[buffer] and client or nil
end

local function add_callback(config, name, callback)
  local given = config[name]
  config[name] = type(given) == "table" and given or { given }
  table.insert(config[name], callback)
end

local function report_missing(name)
  local message = "Parsewright: `%s` was not found. To install it:\n  %s\nThen run :Parsewright restart"
  vim.notify_once(message:format(name, program.install_command()), vim.log.levels.WARN)
end

--- Neovim 0.12 would pull diagnostics, but only for buffers in a window: one that is attached or edited while
--- hidden would keep the wrong ones. The server pushes them to a client that cannot be asked to pull again.
local function have_diagnostics_pushed(config)
  local no_refresh = { workspace = { diagnostics = { refreshSupport = false } } }
  config.capabilities = vim.tbl_deep_extend("force", config.capabilities or {}, no_refresh)
end

--- Their files have no configuration to say how far imports and renames reach, so the server needs a workspace.
local function share_languages(config, languages)
  if #languages > 0 then
    local root = vim.fs.root(vim.fn.getcwd(), ".git") or vim.fn.getcwd()
    config.workspace_folders = config.workspace_folders or { { uri = vim.uri_from_fname(root), name = root } }
    config.init_options = vim.tbl_extend("keep", config.init_options or {}, { languages = languages })
  end
end

--- Neovim 0.11 would cut a plain completion, such as the keyword `group by`, at its first space.
local function with_whole_text(item)
  local is_plain = item.textEdit and item.insertTextFormat ~= vim.lsp.protocol.InsertTextFormat.Snippet
  return { word = is_plain and item.textEdit.newText:match("[^\r\n]*") or nil }
end

--- Our callbacks are added here because one in lsp/parsewright.lua would be replaced by the user's.
---@param on_ready fun()
function M.start(on_ready)
  local config = vim.deepcopy(vim.lsp.config.parsewright)
  if type(config.cmd) == "table" then
    local path = program.locate(config.cmd[1])
    if not path then
      return report_missing(config.cmd[1])
    end
    config.cmd[1] = path
  end
  local options, mistakes = require("parsewright.options").get()
  for _, mistake in ipairs(mistakes) do
    vim.notify_once("Parsewright: in vim.g.parsewright, " .. mistake, vim.log.levels.WARN)
  end

  config.root_dir = nil
  share_languages(config, options.languages)
  have_diagnostics_pushed(config)
  add_callback(config, "on_init", function(client)
    -- Neovim 0.11 fails on a delta that arrives after a reload, and rebuilds all highlights from one anyway.
    local tokens = client.server_capabilities.semanticTokensProvider
    if tokens and vim.fn.has("nvim-0.12") == 0 then
      tokens.full = true
    end
    require("parsewright.messages").show_for(client)
    on_ready()
  end)
  add_callback(config, "on_attach", function(client, buffer)
    require("parsewright.lost_edits").prevent_in(buffer)
    require("parsewright.code_lens").refresh(buffer)
    -- Without this, CTRL-X CTRL-O in Neovim 0.11 inserts only the first word of a snippet. Neovim 0.12 does not need
    -- it, and with it would fail on reloading a buffer after the server's restart.
    if require("parsewright.options").get().snippets and vim.fn.has("nvim-0.12") == 0 then
      vim.lsp.completion.enable(true, client.id, buffer, { convert = with_whole_text })
    end
  end)
  add_callback(config, "on_exit", function()
    M.has_exited = true
  end)
  M.has_exited = false
  vim.lsp.start(config, {
    attach = false,
    reuse_client = function()
      return false
    end,
  })
end

local PATIENCE_MS = 2000

--- Returns when it has ended, so that no buffer ever has two of us.
function M.stop()
  local client = M.client()
  if not client then
    return
  end
  local function has_ended()
    return vim.lsp.get_client_by_id(client.id) == nil
  end
  client:stop()
  if not vim.wait(PATIENCE_MS, has_ended, 10) then
    client.rpc.terminate()
    vim.wait(PATIENCE_MS, has_ended, 10)
  end
end

return M
