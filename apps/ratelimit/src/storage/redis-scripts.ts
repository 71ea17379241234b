// A subject is one hash. Each field is a window's length in seconds, and holds "used closesAt hitAt", with
// times in milliseconds by the server's clock, so that replicas agree. The hash expires with its last window.
const PRELUDE = `
  local time = redis.call('TIME')
  local now = time[1] * 1000 + math.floor(time[2] / 1000)
  local function open(stored)
    local used, closesAt, hitAt = string.match(stored or '', '(%d+) (%d+) (%d+)')
    if used and tonumber(closesAt) > now then
      return { used = tonumber(used), closesAt = tonumber(closesAt), hitAt = tonumber(hitAt) }
    end
  end`;

/** Takes a key for each charge, and the charges as JSON. Gives `[granted, [used, resetMs]…]` for each. */
export const CHARGE = `${PRELUDE}
  local receipts = {}
  for place, charge in ipairs(cjson.decode(ARGV[1])) do
    local key, granted, windows = KEYS[place], charge.hits, {}
    for index, limit in ipairs(charge.limits) do
      windows[index] = open(redis.call('HGET', key, limit.seconds))
        or { used = 0, closesAt = now + limit.seconds * 1000, hitAt = now }
      granted = math.max(math.min(granted, limit.hits - windows[index].used), 0)
    end

    local receipt, lifeMs = { granted }, redis.call('PTTL', key)
    for index, window in ipairs(windows) do
      local used, resetMs = window.used + granted, window.closesAt - now
      local stored = string.format('%.0f %.0f %.0f', used, window.closesAt, granted > 0 and now or window.hitAt)
      redis.call('HSET', key, charge.limits[index].seconds, stored)
      receipt[index + 1] = { used, resetMs }
      lifeMs = math.max(lifeMs, resetMs)
    end
    redis.call('PEXPIRE', key, string.format('%.0f', lifeMs))
    receipts[place] = receipt
  end
  return receipts`;

/** Takes a subject's key, a number of hits, and how many milliseconds ago they were charged. */
export const REFUND = `${PRELUDE}
  local fields = redis.call('HGETALL', KEYS[1])
  for at = 1, #fields, 2 do
    local window = open(fields[at + 1])
    if window and window.closesAt - fields[at] * 1000 <= now - ARGV[2] then
      local used = math.max(window.used - ARGV[1], 0)
      redis.call('HSET', KEYS[1], fields[at], string.format('%.0f %.0f %.0f', used, window.closesAt, window.hitAt))
    end
  end`;

/** Gives `[place of the key, seconds, used, hitAt]` for each open window. */
export const READ = `${PRELUDE}
  local readings = {}
  for place, key in ipairs(KEYS) do
    local fields = redis.call('HGETALL', key)
    for at = 1, #fields, 2 do
      local window = open(fields[at + 1])
      if window then table.insert(readings, { place - 1, tonumber(fields[at]), window.used, window.hitAt }) end
    end
  end
  return readings`;
