-- The subcommands of `:Parsewright`.
local attachment = require("parsewright.attachment")
local requests = require("parsewright.requests")
local server = require("parsewright.server")

local M = {}

local function say(message, level)
  vim.notify("Parsewright: " .. message, level or vim.log.levels.INFO)
end

local function explain_absence(buffer)
  local client = server.client()
  if not vim.lsp.is_enabled("parsewright") then
    say("disabled; see :help parsewright-disable")
  elseif not client then
    say("the server is not running; see :checkhealth parsewright")
  elseif not client.initialized then
    say("the server is still starting")
  else
    attachment.ask(client, buffer, function(answer)
      if attachment.lacks_opt_in(answer) then
        say(("%s files need an opt-in; see :help parsewright-also_attach"):format(answer.language))
      else
        say("not attached to this file; see :help parsewright-languages")
      end
    end)
  end
end

local function when_attached(action)
  return function()
    local buffer = vim.api.nvim_get_current_buf()
    local client = server.client_of(buffer)
    if client then
      action(client, buffer)
    else
      explain_absence(buffer)
    end
  end
end

local subcommands = {}

subcommands.rule = when_attached(function(client, buffer)
  local params = vim.lsp.util.make_position_params(0, client.offset_encoding)
  requests.send(client, "textDocument/typeDefinition", params, function(failure, found)
    local location = found and (found.uri and found or found[1])
    if failure then
      say(failure.message, vim.log.levels.ERROR)
    elseif not location then
      say("no rule here; this works in a source file, on text that was parsed")
    elseif vim.api.nvim_get_current_buf() == buffer then
      vim.lsp.util.show_document(location, client.offset_encoding, { reuse_win = true })
    end
  end, buffer)
end)

subcommands.status = when_attached(function(client, buffer)
  local params = { textDocument = { uri = vim.uri_from_bufnr(buffer) } }
  requests.send(client, "parsewright/status", params, function(_, status)
    say(status and status.detail or "attached")
  end, buffer)
end)

local function open_report(report)
  local folder = vim.fn.tempname() -- Neovim removes it when it exits.
  local path = vim.fs.joinpath(folder, vim.fs.basename(vim.uri_to_fname(report.uri)) .. ".html")
  local is_written, reason = pcall(function()
    vim.fn.mkdir(folder, "p")
    vim.fn.writefile(vim.split(report.html, "\n"), path, "b")
  end)
  if not is_written then
    return say("the report could not be written: " .. reason, vim.log.levels.ERROR)
  end
  local _, failure = vim.ui.open(path)
  if failure then
    say(("%s; the report is in %s"):format(failure, path), vim.log.levels.WARN)
  else
    say("opened " .. path)
  end
end

subcommands.report = when_attached(function(client, buffer)
  say("making the report")
  local params = { textDocument = { uri = vim.uri_from_bufnr(buffer) } }
  requests.send(client, "parsewright/report", params, function(failure, report)
    if failure then
      say(failure.message, vim.log.levels.ERROR)
    elseif not report then
      say("this file has no grammar")
    else
      open_report(report)
    end
  end, buffer)
end)

subcommands.try = when_attached(function(client, buffer)
  require("parsewright.testing").try_rule(client, buffer, say)
end)

subcommands.changes = when_attached(function(client, buffer)
  require("parsewright.testing").show_changes(client, buffer, say)
end)

function subcommands.tree()
  local tree = require("parsewright.tree")
  if tree.is_open() then
    tree.close()
  else
    when_attached(tree.open)()
  end
end

function subcommands.restart()
  if not vim.lsp.is_enabled("parsewright") then
    return explain_absence()
  end
  server.stop()
  server.start(function()
    attachment.consider_all()
    say("restarted")
  end)
end

function M.starting_with(typed)
  local names = vim.tbl_filter(function(name)
    return vim.startswith(name, typed)
  end, vim.tbl_keys(subcommands))
  table.sort(names)
  return names
end

function M.run(argument)
  local name = vim.trim(argument)
  local subcommand = subcommands[name == "" and "status" or name]
  if subcommand then
    subcommand()
  else
    say(("there is no `%s`; choose %s"):format(name, table.concat(M.starting_with(""), ", ")), vim.log.levels.ERROR)
  end
end

return M
