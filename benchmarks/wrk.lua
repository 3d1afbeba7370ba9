-- wrk ... -s wrk.lua URL -- PATHS_FILE TEXT SEED
-- Asks for the file's paths at random. An answer is wrong unless it is a 200 whose body holds TEXT.
local threads, requests, text = {}, {}, ""
wrong = 0

function setup(thread)
  table.insert(threads, thread)
end

function init(args)
  for path in io.lines(args[1]) do
    table.insert(requests, wrk.format("GET", path))
  end
  text = args[2]
  math.randomseed(tonumber(args[3]))
end

function request()
  return requests[math.random(#requests)]
end

function response(status, headers, body)
  if status ~= 200 or not string.find(body or "", text, 1, true) then
    wrong = wrong + 1
  end
end

function done(summary, latency)
  local errors = summary.errors
  local failed = errors.connect + errors.read + errors.write + errors.timeout
  for _, thread in ipairs(threads) do
    failed = failed + thread:get("wrong")
  end
  io.write(string.format("\n%d %d %d %d\n",
    summary.requests, summary.duration, latency:percentile(95), failed))
end
