local user = require("user")

local abnf = user.open("a.abnf", 'word = 1*ALPHA | "-"')
user.wait_for_problem(abnf, "separates alternatives")
user.press("f|r/")
user.wait_for_no_problems(abnf)

user.wait_for_problem(user.open("a.gbnf", 'root ::= root "a" | "b"'), "llama.cpp refuses")
