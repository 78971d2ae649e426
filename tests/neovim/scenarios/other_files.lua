-- A running server leaves alone the files that are not its own.
local user = require("user")

user.wait_for_problem(user.open("a.lark", "start: nowhere"), "nowhere")
for _, name in ipairs({ "notes.md", "a.py", "README", "Cargo.toml" }) do
  local buffer = user.open(name, "text")
  user.settle()
  user.expect({ name, user.is_attached(buffer) }, { name, false })
  assert(not user.has(vim.fn.maparg("K", "n", false, true).desc or "", "hover"), name)
end
user.press(":Parsewright status<CR>")
user.wait_for_notice("not attached to this file")
