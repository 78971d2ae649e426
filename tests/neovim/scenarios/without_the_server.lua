local user = require("user")
vim.lsp.enable("parsewright", false)

for _, case in ipairs({
  { "a.lark", "x", "lark", "// x" },
  { "a.bnf", "x", "bnf", "# x" },
  { "a.ypp", "x", "yacc", "// x" },
  { "a.y", "x", "yacc", "// x" },
  { "a.flex", "x", "lex", "// x" },
  { "flex.ll", "x\n%%", "lex", "// x" },
  { "ir.ll", "; ModuleID = 'x'", "llvm", "ModuleID = 'x'" },
  { "a.g4", "x", "antlr4", "// x" },
  { "iso.ebnf", "x = y ;", "ebnf", "(* x = y ; *)" },
  { "w3c.ebnf", "x ::= y", "ebnf", "/* x ::= y */" },
  { "a.abnf", ";x = y", "abnf", "x = y" },
  { "a.gbnf", "x ::= y", "gbnf", "# x ::= y" },
}) do
  local name, text, filetype, after_toggling_a_comment = unpack(case)
  user.open(name, text)
  user.press("gcc")
  user.expect({ name, vim.bo.filetype, vim.fn.getline(1) }, { name, filetype, after_toggling_a_comment })
end

user.expect(vim.fn.getcompletion("Parsewright r", "cmdline"), { "report", "restart", "rule" })
vim.cmd.Parsewright("three")
user.wait_for_notice("choose changes, report, restart, rule, status, tree, try")

vim.g.parsewright = { also_attach = "lua", code_lenses = false }
local report = user.health()
user.expect_in(report, "`also_attach` must be a list")
user.expect_in(report, "`code_lenses` is not an option")

-- The tags are committed, because plugin managers do not build those of a subfolder.
local help = vim.fn.readfile(vim.env.PLUGIN .. "/doc/parsewright.txt")
user.write("doc/parsewright.txt", table.concat(help, "\n"))
vim.cmd.helptags("doc")
user.expect(vim.fn.readfile(vim.env.PLUGIN .. "/doc/tags"), vim.fn.readfile("doc/tags"))
for link in table.concat(help, "\n"):gmatch("|(%S-)|") do
  assert(vim.list_contains(vim.fn.getcompletion(link, "help"), link), "no help for " .. link)
end
