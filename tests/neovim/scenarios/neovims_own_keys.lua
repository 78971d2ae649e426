-- The keys that our help lists, where Neovim itself reads the server's answers.
local user = require("user")

local function wait_for_list(read, part)
  user.wait_for(part .. " in the list", function()
    return user.has(vim.inspect(read()), part)
  end)
  user.press(":cclose | lclose<CR>")
end

local function try_keys(name, text, symbol)
  local buffer = user.open(name, text)
  user.wait_until_attached(buffer)
  user.wait_for_colours(buffer)
  local to_the_use = ("G$?%s<CR>"):format(symbol)

  user.press(to_the_use .. "<C-]>")
  user.expect({ name, vim.fn.line(".") }, { name, 1 })
  user.press("grr")
  wait_for_list(vim.fn.getqflist, symbol)
  user.press("gO")
  wait_for_list(function()
    return vim.fn.getloclist(0)
  end, symbol)

  user.press(":setlocal foldmethod=expr foldexpr=v:lua.vim.lsp.foldexpr() foldlevel=9<CR>")
  user.wait_for("a fold", function()
    return vim.fn.foldlevel(2) > 0
  end)
  user.press(to_the_use .. ":lua vim.lsp.buf.rename('other')<CR>")
  user.wait_for("the renaming", function()
    return user.text(buffer) == text:gsub(symbol, "other")
  end)
  user.press(":edit!<CR>")
  user.settle()
  user.press(to_the_use)
end

vim.g.parsewright = { also_attach = { "lua" } }
try_keys("a.lua", "local function twice(n)\n  local m = n\n  return m * 2\nend\nprint(twice(1))", "twice")
try_keys("a.lark", 'item: "a"\n    | "b"\n    | "c"\nstart: item "."', "item")
user.press("K")
user.wait_to_see("FOLLOW")
