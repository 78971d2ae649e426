local user = require("user")

user.write("parsewright.toml", '[languages.query]\ngrammar = "query.lark"\nfiles = ["*.query"]')
user.write("query.lark", 'start: ("group by" | "limit") NUMBER\nNUMBER: /[0-9]+/\n%ignore /\\s+/')
local source = user.open("a.query", "?")
user.wait_for_problem(source, "`?`")
user.complete("ccgro<C-x><C-o>", "group by")
user.expect(user.text(source):sub(1, #"group by"), "group by")
