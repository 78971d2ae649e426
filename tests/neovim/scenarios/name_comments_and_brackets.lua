local tally = require("tally")
local user = require("user")

local function wait_for_comments(commentstring)
  user.wait_for("comments like " .. commentstring, function()
    return vim.bo.commentstring == commentstring
  end)
end

-- Neovim takes this file for "conf", and knows `sm` as the name of another language.
user.write("tally.lark", tally.grammar .. 'loop2: "(" ")"\n%extend statement: loop2\n%ignore /#[^\\n]*/')
user.write("parsewright.toml", (tally.configuration:gsub("languages.tally", "languages.sm")))
local source = user.open("a.tally", "# A note\nprint 1;")
user.wait_for("the language's name", function()
  return vim.bo.filetype == "sm" and vim.bo.matchpairs == "(:)"
end)
user.expect(vim.bo.syntax, "")
user.press("Ggcc")
user.expect(user.text(source), "# A note\n# print 1;")

user.open("tally.lark")
user.press([[Gcc%ignore /<lt>!--.*?-->/s<Esc>]])
user.open("a.tally")
wait_for_comments("<!-- %s -->")

os.remove("parsewright.toml")
user.wait_until_attached(source, false)
user.expect(vim.bo.filetype, "")
