-- Types as a person does. A faster script outruns the completion menu, and never sees what the menu does to a key.
local user = require("user")

local M = {}

local KEY_MS = 150
local BEFORE_ENTER_MS = 400

local keys_with_menu = 0

--- A command of Normal mode goes in one piece, as no timer runs while Neovim waits for the rest of one.
local function strike(key, pause_ms)
  user.let_neovim_run(pause_ms or KEY_MS)
  keys_with_menu = keys_with_menu + vim.fn.pumvisible()
  vim.api.nvim_input(key)
end

local function type_text(text)
  for character in text:gmatch(".") do
    if character == "\n" then
      strike("<CR>", BEFORE_ENTER_MS)
    else
      strike(character == "<" and "<LT>" or character)
    end
  end
end

local function leave_insert_mode()
  strike("<Esc>")
  user.wait_for("Normal mode", function()
    return vim.fn.mode() == "n"
  end)
end

local function unindented(text)
  return (vim.trim(text):gsub("\n[ \t]+", "\n"))
end

function M.types_a_program(program)
  local buffer = vim.api.nvim_get_current_buf()
  user.wait_until_attached(buffer)
  type_text("i" .. unindented(program))
  leave_insert_mode()
  user.expect(unindented(user.text(buffer)), unindented(program))
  user.expect(vim.api.nvim_buf_line_count(buffer), 20)
  user.expect(keys_with_menu > 20, vim.o.autocomplete)
  user.wait_for_no_problems(buffer)
end

--- Adds a wrong line, sees the message there and nowhere else, and takes the line out again.
function M.makes_a_mistake(mistake)
  strike(("%dGo"):format(mistake.line - 1))
  type_text(mistake.text)
  leave_insert_mode()
  user.wait_for(("one error, on line %d"):format(mistake.line), function()
    local problems = vim.diagnostic.get(0)
    return #problems == 1 and problems[1].lnum + 1 == mistake.line and user.has(problems[1].message, mistake.message)
  end)
  user.wait_to_see(mistake.text .. " ■ " .. vim.diagnostic.get(0)[1].message:sub(1, 20))
  strike("dd")
  user.wait_for_no_problems(0)
end

local function place_in_menu(word)
  local items = vim.fn.complete_info({ "items" }).items
  for place, item in ipairs(vim.fn.pumvisible() == 1 and items or {}) do
    if user.has(item.abbr, word) then
      return place
    end
  end
end

local function choose_from_menu(word)
  local place = user.wait_for(word .. " in the menu", function()
    return place_in_menu(word)
  end)
  for _ = vim.fn.complete_info({ "selected" }).selected + 2, place do
    strike("<C-n>")
  end
  strike("<C-y>")
end

--- Starts a statement on a new last line, accepts the snippet with a word in it, and fills its placeholders.
function M.finishes_a_statement(statement)
  local before = user.text(0)
  strike("Go")
  type_text(statement.start)
  if not vim.o.autocomplete then
    strike("<C-x><C-o>")
  end
  choose_from_menu(statement.word)
  for number, filling in ipairs(statement.fillings) do
    if number > 1 then
      strike("<Tab>")
    end
    user.let_neovim_run(KEY_MS)
    user.wait_for("placeholder " .. number, vim.snippet.active)
    type_text(filling)
  end
  leave_insert_mode()
  user.expect(vim.trim(user.text(0):sub(#before + 1):gsub("%s+", " ")), statement.result)
  user.wait_for_no_problems(0)
end

return M
