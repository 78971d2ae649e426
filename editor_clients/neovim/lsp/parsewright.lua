local language_ids = { yacc = "y", lex = "l", antlr4 = "g4" }

---@type vim.lsp.Config
return {
  cmd = { "parsewright", "serve", "--stdio" },

  -- Only the server knows which files are its own, so we attach after asking it, and never give Neovim a root.
  root_dir = function(buffer)
    require("parsewright.attachment").consider(buffer)
  end,

  get_language_id = function(_, filetype)
    return language_ids[filetype] or filetype
  end,

  handlers = {
    ["parsewright/attachmentsChanged"] = function()
      require("parsewright.attachment").consider_all()
    end,
    ["parsewright/casesChanged"] = function()
      require("parsewright.code_lens").refresh_all()
    end,
    ["parsewright/analysed"] = function(_, params)
      require("parsewright.code_lens").refresh_all()
      require("parsewright.language_mode").refresh_all()
      vim.api.nvim_exec_autocmds("User", { pattern = "ParsewrightAnalysed", modeline = false, data = params })
    end,
  },
}
