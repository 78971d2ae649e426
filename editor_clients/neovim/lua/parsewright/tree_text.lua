-- Writes the nodes of a syntax tree into a buffer, one to a line.
local M = {}

M.INDENT = 2

local namespace = vim.api.nvim_create_namespace("parsewright.tree")

local highlights = {
  rule = "Function",
  token = "Type",
  comment = "Comment",
  missing = "DiagnosticError",
  skipped = "DiagnosticError",
  elided = "NonText",
}

local function label(node)
  if node.kind == "missing" or node.kind == "skipped" then
    return node.name == node.kind and node.name or node.kind .. " " .. node.name
  end
  return node.name
end

--- Nothing for a keyword or a sign, whose name is its text in quotes.
local function spelling(node)
  local is_in_name = node.text and (node.name == node.text or node.name:match("^[\"'`](.*).$") == node.text)
  return node.text and not is_in_name and " " .. node.text or ""
end

local function one_line(text)
  return (text:gsub("[\n\r\t]", { ["\n"] = "\\n", ["\r"] = "\\r", ["\t"] = "\\t" }))
end

function M.write_lines(buffer, lines)
  vim.api.nvim_buf_clear_namespace(buffer, namespace, 0, -1)
  vim.bo[buffer].modifiable = true
  vim.api.nvim_buf_set_lines(buffer, 0, -1, false, lines)
  vim.bo[buffer].modifiable = false
end

function M.write_nodes(buffer, nodes)
  local heads, lines = {}, {}
  for row, node in ipairs(nodes) do
    heads[row] = (" "):rep(M.INDENT * node.depth) .. one_line(label(node))
    lines[row] = heads[row] .. one_line(spelling(node))
  end
  M.write_lines(buffer, lines)
  for row, node in ipairs(nodes) do
    local mark = { end_col = #heads[row], hl_group = highlights[node.kind] }
    vim.api.nvim_buf_set_extmark(buffer, namespace, row - 1, 0, mark)
  end
end

return M
