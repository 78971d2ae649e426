-- Requests whose answers read the same in every Neovim. From 0.12 on a JSON null is `vim.NIL`, which counts as true.
local M = {}

local function without_nulls(value)
  if value == vim.NIL then
    return nil
  elseif type(value) == "table" then
    for key, member in pairs(value) do
      value[key] = without_nulls(member)
    end
  end
  return value
end

---@param on_answer fun(failure: lsp.ResponseError?, result: any)
function M.send(client, method, params, on_answer, buffer)
  client:request(method, params, function(failure, result)
    on_answer(without_nulls(failure), without_nulls(result))
  end, buffer)
end

--- Nothing if the request fails or the time runs out.
function M.await(client, method, params, patience_ms, buffer)
  local answer = client:request_sync(method, params, patience_ms, buffer)
  return answer and without_nulls(answer.result)
end

return M
