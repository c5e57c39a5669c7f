-- Every change to a job.
--
--   job:ID                     hash: the record
--   job:ID:request             compressed JSON, as are job:ID:remarks and job:ID:result
--   job:ID:detail              compressed JSON: the part of a study's result that is only for downloads
--   job:ID:best                compressed JSON: the best assignments so far, until the job ends
--   job:ID:ended               stream with one entry, which waiting readers block on
--   jobs, queued, running      ids by order of arrival
--   studies:KIND               the same for the jobs that have a `kind`, which are not in `jobs`
--   urgent                     the queued ones that go first
--   jobs:STATUS:AIRPORT        the same for a filter. The airport is in JSON, and either may be empty for any
--   last_number                the newest job's number
--   ended                      ids by the time at which they ended
--   idempotency:KEY            the id of the job
--   airports                   hash: the figures of each airport's last plan

local MOST_ATTEMPTS = 3
-- Longer than the week that the alert looks back, and than the pause of a weekly job.
local LABEL_SECONDS = 8 * 86400

local function subject(id) return 'job:' .. id end
local function get(id, field) return redis.call('HGET', key('job', id), field) end
local function set(id, ...) redis.call('HSET', key('job', id), ...) end
local function record(id) return redis.call('HGETALL', key('job', id)) end

-- The fields are those of tally.py.
local function observe(name, seconds)
  local bucket = '+Inf'
  for _, bound in ipairs(BUCKETS) do
    if seconds <= bound then bucket = bound break end
  end
  count(name .. '|' .. bucket, 1)
  count(name .. '|sum', seconds)
end

-- `filed` is the status under which the job is indexed.
local function indexes(id)
  local status, airport = get(id, 'filed'), get(id, 'airport')
  return status and {key('jobs', status, ''), key('jobs', '', airport), key('jobs', status, airport)} or {}
end

local function unfile(id)
  for _, index in ipairs(indexes(id)) do redis.call('ZREM', index, id) end
end

-- A what-if is somebody's draft, and only they know its id. Studies have lists of their own.
local function is_listed(id) return get(id, 'origin') ~= 'what-if' and not get(id, 'kind') end

local function file(id)
  if not is_listed(id) then return end
  unfile(id)
  set(id, 'filed', get(id, 'status'))
  for _, index in ipairs(indexes(id)) do redis.call('ZADD', index, get(id, 'number'), id) end
end

local function set_status(id, ...)
  set(id, 'status', ...)
  file(id)
end

local function enqueue(id)
  redis.call('ZADD', key('queued'), get(id, 'number'), id)
  if get(id, 'urgent') then redis.call('ZADD', key('urgent'), get(id, 'number'), id) end
end

-- Afterwards the job neither waits nor runs.
local function dequeue(id)
  for _, name in ipairs({'queued', 'urgent', 'running'}) do redis.call('ZREM', key(name), id) end
  lease.release(subject(id))
end

-- The keys are those of tasks.lua.
local function drop_tasks(id)
  local number = get(id, 'number')
  if number then redis.call('ZREMRANGEBYSCORE', key('tasks'), number, number) end
  for _, part in ipairs({'tasks', 'outcomes', 'losses'}) do redis.call('DEL', key('job', id, part)) end
end

-- It only deletes, so it also runs on a server that is out of memory.
local function erase(id)
  unfile(id)
  dequeue(id)
  drop_tasks(id)
  outbox.withdraw(subject(id))
  if get(id, 'kind') then redis.call('ZREM', key('studies', get(id, 'kind')), id) end
  local idempotency = get(id, 'idempotency')
  if idempotency then redis.call('DEL', key('idempotency', idempotency)) end
  for _, part in ipairs({'request', 'remarks', 'best', 'result', 'detail', 'ended'}) do
    redis.call('DEL', key('job', id, part))
  end
  for _, name in ipairs({'jobs', 'ended'}) do redis.call('ZREM', key(name), id) end
  return redis.call('DEL', key('job', id))
end

local function conclude(id, status)
  dequeue(id)
  drop_tasks(id)
  redis.call('DEL', key('job', id, 'best'))
  set_status(id, status, 'finished_at', now)
  redis.call('ZADD', key('ended'), now, id)
  redis.call('XADD', key('job', id, 'ended'), '1-1', 'status', status)
  if get(id, 'webhook_url') then outbox.post(subject(id)) end
  count('jobs|' .. status, 1)
  return status
end

-- The job keeps its place, so it runs before those that came after it.
local function requeue(id)
  if get(id, 'cancel_requested') then return conclude(id, 'cancelled') end
  dequeue(id)
  redis.call('HDEL', key('job', id), 'progress')
  set_status(id, 'queued')
  enqueue(id)
  return 'queued'
end

-- A label in use never makes way, or a burst of trial names would blind the alert on a real airport.
local function make_room(most_airports)
  local named, idlest, since = 0, nil, now - LABEL_SECONDS
  local stored = redis.call('HGETALL', key('airports'))
  for index = 1, #stored, 2 do
    if stored[index] ~= 'other' then
      named = named + 1
      local time = tonumber(string.match(stored[index + 1], '[%d.]+'))
      if time < since then idlest, since = stored[index], time end
    end
  end
  if named < most_airports then return true end
  if idlest then redis.call('HDEL', key('airports'), idlest) end
  return idlest ~= nil
end

local function note_airport(airport, figures, most_airports)
  local is_new = airport ~= 'other' and redis.call('HEXISTS', key('airports'), airport) == 0
  if is_new and not make_room(tonumber(most_airports)) then airport = 'other' end
  redis.call('HSET', key('airports'), airport, string.format('[%.6f,%s]', now, figures))
end

-- A migration changes a request, and so drops its fingerprint. Its summary is then what a repetition has in common.
local function is_repetition(earlier, fingerprint, summary)
  local stored = get(earlier, 'fingerprint')
  if stored then return stored == fingerprint end
  return get(earlier, 'summary') == summary
end

function steps.create_job(id, request, remarks, most_queued, idempotency, fingerprint, summary, ...)
  local earlier = idempotency ~= '' and redis.call('GET', key('idempotency', idempotency))
  if earlier then return {is_repetition(earlier, fingerprint, summary) and 'repeated' or 'reused', record(earlier)} end
  if redis.call('ZCARD', key('queued')) >= tonumber(most_queued) then return {'full', {}} end
  local number = redis.call('INCR', key('last_number'))
  set_status(id, 'queued', 'id', id, 'number', number, 'created_at', now, 'attempts', 0, 'summary', summary, ...)
  redis.call('MSET', key('job', id, 'request'), request, key('job', id, 'remarks'), remarks)
  if is_listed(id) then redis.call('ZADD', key('jobs'), number, id) end
  if get(id, 'kind') then redis.call('ZADD', key('studies', get(id, 'kind')), number, id) end
  enqueue(id)
  if idempotency ~= '' then
    redis.call('SET', key('idempotency', idempotency), id)
    set(id, 'idempotency', idempotency, 'fingerprint', fingerprint)
  end
  return {'created', record(id)}
end

function steps.list_as_replan(id, summary)
  if get(id, 'origin') ~= 'what-if' then return end
  set(id, 'origin', 'replan', 'summary', summary)
  redis.call('ZADD', key('jobs'), get(id, 'number'), id)
  file(id)
end

function steps.cancel_job(id, result, figures)
  local status = get(id, 'status')
  if status == 'queued' or status == 'running' then set(id, 'cancel_requested', 1) end
  if status ~= 'queued' then return end
  if result then
    redis.call('SET', key('job', id, 'result'), result)
    set(id, 'figures', figures)
  end
  conclude(id, 'cancelled')
end

-- A worker that runs the job finds its lease lost, and stops.
function steps.delete_job(id)
  local status = get(id, 'status')
  local deleted = erase(id)
  if status == 'queued' or status == 'running' then count('jobs|cancelled', 1) end
  return deleted
end

function steps.claim_job(token, seconds, only_urgent)
  local held = lease.find(token)
  if held then return record(held) end
  local id = redis.call('ZRANGE', key('urgent'), 0, 0)[1]
  if not id and only_urgent ~= '1' then id = redis.call('ZRANGE', key('queued'), 0, 0)[1] end
  if not id then return {} end
  -- First a write that takes memory, so that a full server refuses the whole step.
  set_status(id, 'running', 'attempts', get(id, 'attempts') + 1)
  dequeue(id)
  lease.take(subject(id), token, seconds)
  redis.call('ZADD', key('running'), get(id, 'number'), id)
  if not get(id, 'started_at') then
    observe('queue_wait', math.max(0, now - get(id, 'created_at')))
    set(id, 'started_at', now)
  end
  return record(id)
end

function steps.renew_job(id, token, progress)
  if not lease.renew(subject(id), token) then return 'lost' end
  if progress ~= '' then set(id, 'progress', progress) end
  return get(id, 'cancel_requested') and 'cancel' or 'held'
end

function steps.keep_best(id, token, assignments)
  if not lease.is_held(subject(id), token) then return 'lost' end
  redis.call('SET', key('job', id, 'best'), assignments)
  return 'held'
end

function steps.finish_job(id, token, status, result, figures, progress, seconds, airport, most_airports, stage)
  if not lease.is_held(subject(id), token) then return get(id, 'ended_by') == token and status or 'lost' end
  redis.call('SET', key('job', id, 'result'), result)
  set(id, 'figures', figures, 'progress', progress, 'ended_by', token)
  observe('solve', tonumber(seconds))
  if stage ~= '' then count('found_by|' .. stage, 1) end
  if status == 'succeeded' and get(id, 'origin') ~= 'what-if' then note_airport(airport, figures, most_airports) end
  return conclude(id, status)
end

function steps.finish_study(id, token, result, detail, figures)
  if not lease.is_held(subject(id), token) then return get(id, 'ended_by') == token and 'succeeded' or 'lost' end
  redis.call('MSET', key('job', id, 'result'), result, key('job', id, 'detail'), detail)
  set(id, 'figures', figures, 'ended_by', token)
  redis.call('HDEL', key('job', id), 'progress')
  return conclude(id, 'succeeded')
end

function steps.fail_job(id, token, reason)
  if not lease.is_held(subject(id), token) then return get(id, 'ended_by') == token and 'failed' or 'lost' end
  set(id, 'error', reason, 'ended_by', token)
  return conclude(id, 'failed')
end

-- A worker that is told to stop is not the job's fault, so the attempt does not count.
function steps.hand_back_job(id, token)
  if not lease.is_held(subject(id), token) then return 'lost' end
  set(id, 'attempts', get(id, 'attempts') - 1)
  return requeue(id)
end

function lease.on_lapse.job(id)
  count('lost_attempts', 1)
  if tonumber(get(id, 'attempts')) < MOST_ATTEMPTS or get(id, 'cancel_requested') then return requeue(id) end
  local message = 'The worker died or stalled in each of ' .. MOST_ATTEMPTS .. ' attempts. '
    .. 'The job may need more memory than the workers have.'
  set(id, 'error', cjson.encode({code = 'worker_lost', message = message}))
  conclude(id, 'failed')
end

-- A job with a pending webhook stays.
function steps.expire_jobs(retention)
  local most = redis.call('ZCARD', key('outbox')) + 200
  for _, id in ipairs(redis.call('ZRANGEBYSCORE', key('ended'), '-inf', now - retention, 'LIMIT', 0, most)) do
    if not outbox.has(subject(id)) then erase(id) end
  end
end
