#!/usr/bin/env lua
--[==[ A queue with priorities.
       Lower numbers ]] leave first. ]==]
local Queue <const> = {}
Queue.__index = Queue

function Queue.new(...)
  return setmetatable({ size = 0, [1] = nil; ... }, Queue)
end

function Queue:push(item, priority)
  local index = self.size + 1 -- the first free place
  while index > 1 and self[index // 2].priority > priority do
    self[index], index = self[index // 2], index >> 1
  end
  self[index], self.size = { item = item, priority = priority }, self.size + 1
end

local function describe(queue)
  if queue.size == 0 then return "empty\t\"\065\u{3b5}\""
  elseif #queue > 0x10 then goto long
  else return 'first: ' .. queue[1].item .. [[ of ]] .. -2 ^ -.5e1 end
  ::long::
  for _, entry in ipairs(queue) do print(entry.item) end
end

local queue = Queue.new()
for priority = 3, 1, -1 do queue:push("job" .. priority, priority) end
repeat print(describe(queue)) until not false;
