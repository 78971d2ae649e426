-- Neovim knows .y, .yy, .l, .lex, .lxx and .g4 itself.
vim.filetype.add({
  extension = {
    lark = "lark",
    bnf = "bnf",
    ebnf = "ebnf",
    abnf = "abnf",
    gbnf = "gbnf",
    cases = "cases",
    ypp = "yacc",
    lpp = "lex",
    flex = "lex",
  },
  pattern = {
    -- LLVM uses this extension too. With no answer from us, Neovim's own holds.
    [".*%.ll"] = function(_, buffer)
      if buffer and vim.list_contains(vim.api.nvim_buf_get_lines(buffer, 0, 2000, false), "%%") then
        return "lex"
      end
    end,
  },
})
