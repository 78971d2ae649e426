local user = require("user")

local grammar = user.open("a.lark", "start: first")
user.wait_for_problem(grammar, "first")
local client = user.clients(grammar)[1]

for _, name in ipairs({ "second", "third" }) do
  vim.lsp.buf_detach_client(grammar, client.id)
  user.press("ccstart: " .. name .. "<Esc>")
  vim.lsp.buf_attach_client(grammar, client.id)
  user.wait_for_problem(grammar, name)
  -- An edit that is lost, or sent twice, gives another name.
  user.press("A_x<Esc>")
  user.wait_for_problem(grammar, ("`%s_x`"):format(name))
end

if vim.fn.exists(":lsp") == 2 then
  user.press(":lsp restart<CR>")
  user.wait_for("a new server", function()
    local new = user.clients(grammar)[1]
    return new and new.id ~= client.id and new.initialized
  end)
  user.press("Ay<Esc>")
  user.wait_for_problem(grammar, "`third_xy`")
  user.wait_to_see("`third_xy`")
  user.expect(#user.clients(), 1)
end
