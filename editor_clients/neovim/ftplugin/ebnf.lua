if vim.b.did_ftplugin then
  return
end
vim.b.did_ftplugin = 1

-- The W3C dialect writes rules with `::=` and has the comments of C; ISO 14977 has those of Pascal.
local is_w3c = vim.fn.search("::=", "cnw") > 0
vim.bo.commentstring = is_w3c and "/* %s */" or "(* %s *)"
vim.bo.comments = is_w3c and "s1:/*,mb:*,ex:*/" or "s1:(*,mb:*,ex:*)"
vim.b.undo_ftplugin = "setlocal commentstring< comments<"
