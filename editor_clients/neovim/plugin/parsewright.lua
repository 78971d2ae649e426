if vim.g.loaded_parsewright then
  return
end
vim.g.loaded_parsewright = true

if vim.fn.has("nvim-0.11.2") == 0 then
  vim.notify("Parsewright needs Neovim 0.11.2 or later.", vim.log.levels.WARN)
  return
end

vim.api.nvim_create_user_command("Parsewright", function(call)
  require("parsewright.commands").run(call.args)
end, {
  nargs = "?",
  bar = true,
  complete = function(typed)
    return require("parsewright.commands").starting_with(typed)
  end,
  desc = "Syntax tree, grammar rule, report, status or restart",
})

-- Not in ftdetect/, so that this one file loads the plugin from a subfolder of any manager's clone.
require("parsewright.filetypes")
require("parsewright.attachment").watch_buffers()
if require("parsewright.options").get().enable then
  vim.lsp.enable("parsewright")
end
