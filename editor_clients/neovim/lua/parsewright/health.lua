-- `:checkhealth parsewright`
local program = require("parsewright.program")
local requests = require("parsewright.requests")
local server = require("parsewright.server")

local M = {}

local PATIENCE_MS = 10000

local function check_options()
  local options, mistakes = require("parsewright.options").get()
  for _, mistake in ipairs(mistakes) do
    vim.health.error("In vim.g.parsewright, " .. mistake, "See :help parsewright-options")
  end
  if not vim.g.loaded_parsewright then
    vim.health.error("The plugin is on 'runtimepath', but was not loaded", "See :help parsewright-install")
  elseif vim.lsp.is_enabled("parsewright") then
    vim.health.ok("Enabled")
  else
    vim.health.warn("Disabled", 'To enable it: :lua vim.lsp.enable("parsewright")')
  end
  for _, language in ipairs(require("parsewright.options").opt_in_languages) do
    local is_on = vim.list_contains(options.also_attach, language)
    vim.health.info(("Bundled %s: %s"):format(language, is_on and "on" or "off; see |parsewright-also_attach|"))
  end
end

local function check_program(command)
  if type(command) ~= "table" then
    return vim.health.info("`cmd` is a function, so it was not checked")
  end
  local path = program.locate(command[1])
  if not path then
    return vim.health.error(("`%s` was not found"):format(command[1]), {
      "With Python 3.11 or later: " .. program.install_command(),
      "If it is installed outside $PATH, see :help parsewright-cmd",
    })
  end
  -- What stands before `serve` runs the program, as in `python -m parsewright serve`.
  local serve = vim.fn.index(command, "serve")
  if serve < 0 then
    return vim.health.ok("Found " .. path)
  end
  local asking = vim.list_extend({ path }, command, 2, serve)
  table.insert(asking, "--version")
  local has_run, outcome = pcall(function()
    return vim.system(asking, { text = true }):wait(PATIENCE_MS)
  end)
  if has_run and outcome and outcome.code == 0 then
    vim.health.ok(("%s at %s"):format(vim.trim(outcome.stdout), path))
  else
    local reason = has_run and outcome and outcome.stderr or tostring(outcome)
    vim.health.error(("`%s` failed\n%s"):format(table.concat(asking, " "), vim.trim(reason)))
  end
end

local function check_client()
  local client = server.client()
  if not client and server.has_exited then
    vim.health.warn("It has stopped", { "Run :Parsewright restart", "Its log is in " .. vim.lsp.log.get_filename() })
  elseif not client then
    vim.health.info("Not running. It starts with the first file that concerns it; see |parsewright-languages|")
  else
    vim.health.ok(client.initialized and "Running" or "Starting")
    for buffer in vim.spairs(client.attached_buffers) do
      local params = { textDocument = { uri = vim.uri_from_bufnr(buffer) } }
      local status = requests.await(client, "parsewright/status", params, 1000, buffer)
      local name = vim.fn.fnamemodify(vim.api.nvim_buf_get_name(buffer), ":~:.")
      vim.health.info(status and ("%s: %s"):format(name, status.detail) or name)
    end
  end
end

function M.check()
  vim.health.start("Plugin")
  if vim.fn.has("nvim-0.11.2") == 0 then
    return vim.health.error("Neovim 0.11.2 or later is needed")
  end
  check_options()
  vim.health.start("Server")
  check_program(vim.lsp.config.parsewright.cmd)
  check_client()
end

return M
