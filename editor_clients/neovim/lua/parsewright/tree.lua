-- The window with the live syntax tree.
local requests = require("parsewright.requests")
local server = require("parsewright.server")
local tree_text = require("parsewright.tree_text")

local M = {}

local DELAY_MS = 60 -- Keeps a held key from sending a request for each step.
local WIDEST = 50

local selection = vim.api.nvim_create_namespace("parsewright.tree.selection")

---@class parsewright.TreeView
---@field window integer
---@field buffer integer
---@field timer uv.uv_timer_t
---@field source_window integer
---@field source integer? The buffer that `nodes` are about
---@field last_parsed integer? The last buffer that had a tree
---@field nodes table[]
---@field encoding string?
---@field request_count integer
---@type parsewright.TreeView?
local view

local function set_title(title)
  vim.wo[view.window][0].winbar = title:gsub("%%", "%%%%") .. "%=%<Enter: go  q: close"
end

local function clear_selection()
  if view.source and vim.api.nvim_buf_is_valid(view.source) then
    vim.api.nvim_buf_clear_namespace(view.source, selection, 0, -1)
  end
end

local function show_notice(lines)
  view.nodes = {}
  tree_text.write_lines(view.buffer, lines)
end

local function show_focus(row)
  local column = tree_text.INDENT * view.nodes[row].depth
  local left = math.max(0, column - math.floor(vim.api.nvim_win_get_width(view.window) / 2))
  vim.api.nvim_win_call(view.window, function()
    vim.fn.winrestview({ lnum = row, col = column, leftcol = left })
  end)
end

--- For when the window that we follow closes or turns to a grammar, as after `:split | Parsewright rule`.
local function move_to_last_parsed()
  local window = view.last_parsed and vim.fn.bufwinid(view.last_parsed) or -1
  local is_elsewhere = window ~= -1 and window ~= view.source_window
  view.source_window = is_elsewhere and window or view.source_window
  return is_elsewhere
end

local function refresh()
  if not (view and (vim.api.nvim_win_is_valid(view.source_window) or move_to_last_parsed())) then
    return
  end
  clear_selection()
  local asking, source = view, vim.api.nvim_win_get_buf(view.source_window)
  local client = server.client_of(source)
  view.request_count = view.request_count + 1
  set_title(vim.fs.basename(vim.api.nvim_buf_get_name(source)))
  if not client then
    return show_notice({ "Parsewright is not attached to this file." })
  end
  if source ~= view.source then
    show_notice({ "Parsing…" }) -- A big file takes a while, and the last file's tree would pass for its own.
  end
  local number = view.request_count
  local params = vim.lsp.util.make_position_params(view.source_window, client.offset_encoding)
  requests.send(client, "parsewright/syntaxTree", params, function(failure, tree)
    if view ~= asking or view.request_count ~= number or not vim.api.nvim_buf_is_valid(source) then
      return
    end
    view.source = source
    if failure then
      show_notice(vim.split(failure.message, "\n"))
    elseif not tree and source ~= view.last_parsed and move_to_last_parsed() then
      refresh()
    elseif not tree or #tree.nodes == 0 then
      show_notice({ "No syntax tree. Source files have", "one once their grammar is ready." })
    else
      view.last_parsed, view.nodes, view.encoding = source, tree.nodes, client.offset_encoding
      tree_text.write_nodes(view.buffer, tree.nodes)
      if vim.api.nvim_get_current_win() ~= view.window then
        show_focus(tree.focus + 1)
      end
    end
  end, source)
end

local function refresh_soon()
  view.timer:start(DELAY_MS, 0, vim.schedule_wrap(refresh))
end

--- In a grammar the tree stays with the last source file, so that it shows what each edit of the grammar does.
local function follow_cursor()
  local window, buffer = vim.api.nvim_get_current_win(), vim.api.nvim_get_current_buf()
  local client = server.client_of(buffer)
  if window == view.source_window then
    refresh_soon()
  elseif client then
    require("parsewright.attachment").ask(client, buffer, function(answer)
      if view and answer.role == "source" and window == vim.api.nvim_get_current_win() then
        view.source_window = window
        refresh_soon()
      end
    end)
  end
end

local function node_under_cursor()
  return view.source and vim.api.nvim_buf_is_loaded(view.source) and view.nodes[vim.fn.line(".")]
end

local function in_bytes(position)
  local line = vim.api.nvim_buf_get_lines(view.source, position.line, position.line + 1, false)[1] or ""
  return { position.line, vim.str_byteindex(line, view.encoding, position.character, false) }
end

local function select_node()
  clear_selection()
  local node = node_under_cursor()
  if node then
    local start, stop = in_bytes(node.range.start), in_bytes(node.range["end"])
    local mark = { end_row = stop[1], end_col = stop[2], hl_group = "Visual", strict = false }
    vim.api.nvim_buf_set_extmark(view.source, selection, start[1], start[2], mark)
  end
end

local function jump_to_node()
  local node = node_under_cursor()
  if node and vim.api.nvim_win_is_valid(view.source_window) then
    vim.api.nvim_set_current_win(view.source_window)
    vim.lsp.util.show_document({ uri = vim.uri_from_bufnr(view.source), range = node.range }, view.encoding)
    refresh_soon()
  end
end

local function listen()
  local group = vim.api.nvim_create_augroup("parsewright.tree", {})
  local function on(events, filter, callback)
    vim.api.nvim_create_autocmd(events, vim.tbl_extend("error", filter, { group = group, callback = callback }))
  end
  on({ "BufEnter", "WinEnter", "LspAttach" }, {}, follow_cursor)
  on({ "CursorMoved", "CursorMovedI", "TextChanged", "TextChangedI" }, {}, function()
    if vim.api.nvim_get_current_win() == view.source_window then
      refresh_soon()
    end
  end)
  on({ "LspAttach", "LspDetach" }, {}, refresh_soon)
  on("User", { pattern = "ParsewrightAnalysed" }, function()
    follow_cursor()
    refresh_soon()
  end)
  on("CursorMoved", { buffer = view.buffer }, select_node)
  on("WinLeave", { buffer = view.buffer }, clear_selection)
  on("BufWipeout", { buffer = view.buffer }, function()
    clear_selection()
    view.timer:close()
    view = nil
    vim.api.nvim_del_augroup_by_id(group)
  end)
  -- So that `:quit` in the source does not leave a tree of nothing.
  on("QuitPre", {}, function()
    if vim.api.nvim_get_current_win() == view.source_window then
      M.close()
    end
  end)
end

--- In this tab page.
function M.is_open()
  return view ~= nil and vim.fn.bufwinid(view.buffer) ~= -1
end

function M.close()
  if view then
    vim.api.nvim_buf_delete(view.buffer, { force = true })
  end
end

function M.open()
  M.close()
  local buffer = vim.api.nvim_create_buf(false, true)
  local width = math.min(WIDEST, math.floor(vim.api.nvim_win_get_width(0) * 0.45))
  view = {
    buffer = buffer,
    source_window = vim.api.nvim_get_current_win(),
    window = vim.api.nvim_open_win(buffer, false, { split = "right", width = width, style = "minimal" }),
    timer = assert(vim.uv.new_timer()),
    nodes = {},
    request_count = 0,
  }
  for name, value in pairs({ wrap = false, cursorline = true, winfixwidth = true, winfixbuf = true, scrolloff = 5 }) do
    vim.wo[view.window][0][name] = value
  end
  vim.api.nvim_buf_set_name(buffer, "parsewright://tree")
  vim.bo[buffer].bufhidden = "wipe"
  vim.bo[buffer].undolevels = -1
  vim.keymap.set("n", "<CR>", jump_to_node, { buffer = buffer, desc = "Go to this node in the source" })
  vim.keymap.set("n", "q", M.close, { buffer = buffer, desc = "Close the syntax tree" })
  vim.bo[buffer].filetype = "parsewright-tree"
  listen()
  refresh()
end

return M
