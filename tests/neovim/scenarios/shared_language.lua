-- A three-file project with no configuration, in a language that was exported as an extension.
local user = require("user")

local example = vim.env.PLUGIN .. "/../../examples/machines/"
-- The door is in a folder of its own, so that imports and the renaming must leave that.
local function original(name)
  local text = table.concat(vim.fn.readfile(example .. vim.fs.basename(name)), "\n")
  return (text:gsub('"door', '"front/door'):gsub('import "', name == "front/door.sm" and "%0../" or "%0"))
end
local function run(...)
  local outcome = vim.system({ ... }):wait()
  assert(outcome.code == 0, outcome.stderr)
end

run("parsewright", "export", example .. "sm.lark", "--to", "vsix", "-o", "../sm.vsix")
run("python", "-m", "zipfile", "--extract", "../sm.vsix", "../sm")
vim.g.parsewright = { languages = { vim.fs.abspath("../sm/extension/language") } }
local names = { "front/door.sm", "alarm.sm", "events.sm" }
for _, name in ipairs(names) do
  user.write(name, original(name))
end

local door = user.open(names[1], (original(names[1]):gsub("> Ringing", "> Ringin")))
user.expect(user.wait_for_problem(door, "did you mean `Ringing`").lnum, 6)
user.expect(vim.bo.filetype, "sm")
user.wait_for_colours(door)

vim.o.completeopt = "menuone,noselect"
user.press("/Ringin<CR>cw<C-x><C-o>")
local words = user.wait_for("the menu", function()
  local items = vim.fn.complete_info({ "items" }).items
  return #items > 0 and vim.tbl_map(function(item)
    return item.word
  end, items)
end)
user.expect(vim.fn.sort(words), { "Closed", "Open", "Ringing" })
user.press("<C-e>Ringing<Esc>")
user.wait_for_no_problems(door)

user.press("/on pull<CR>w:lua vim.lsp.buf.rename('drag')<CR>")
user.wait_for("the renaming", function()
  return user.has(user.text(door), "drag")
end)
for _, name in ipairs(names) do
  user.expect(user.text(vim.fn.bufnr(name)), (original(name):gsub("pull", "drag")))
end

local tidy = user.text(door)
user.press(":setlocal expandtab shiftwidth=4 | %left<CR>")
assert(user.text(door) ~= tidy)
user.press("gggqG")
user.expect(user.text(door), tidy)
