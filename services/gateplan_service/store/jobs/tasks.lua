-- The tasks of studies. jobs.lua deletes them when their job ends.
--
--   job:ID:tasks               hash: compressed JSON by name, until the task has ended
--   job:ID:outcomes            hash: the same for what came of each. It is empty if the task kept losing its worker
--   job:ID:losses              hash: how many workers each has lost
--   tasks                      ID:NAME of those that wait, by their job's number

local MOST_LOSSES = 3

local function subject(id, name) return 'task:' .. id .. ':' .. name end
local function job_and_name(entry) return string.match(entry, '(%x+):(%x+)') end
local function job_field(id, field) return redis.call('HGET', key('job', id), field) end
local function is_open(id, name) return redis.call('HEXISTS', key('job', id, 'tasks'), name) == 1 end

local function enqueue(id, name)
  if is_open(id, name) then redis.call('ZADD', key('tasks'), job_field(id, 'number'), id .. ':' .. name) end
end

local function close(id, name, outcome)
  if not is_open(id, name) then return end
  redis.call('HSET', key('job', id, 'outcomes'), name, outcome)
  redis.call('HDEL', key('job', id, 'tasks'), name)
end

function steps.post_task(id, token, name, task)
  if not lease.is_held('job:' .. id, token) then return end
  if is_open(id, name) or redis.call('HEXISTS', key('job', id, 'outcomes'), name) == 1 then return end
  redis.call('HSET', key('job', id, 'tasks'), name, task)
  enqueue(id, name)
end

local function first_waiting(of_job)
  if of_job == '' then return redis.call('ZRANGE', key('tasks'), 0, 0)[1] end
  local number = job_field(of_job, 'number')
  return number and redis.call('ZRANGEBYSCORE', key('tasks'), number, number, 'LIMIT', 0, 1)[1]
end

function steps.claim_task(token, seconds, of_job)
  local entry = lease.find(token) or first_waiting(of_job)
  if not entry then return {} end
  local id, name = job_and_name(entry)
  if not is_open(id, name) then return {} end
  lease.take(subject(id, name), token, seconds)
  redis.call('ZREM', key('tasks'), entry)
  local time_limit = tostring(cjson.decode(job_field(id, 'summary')).time_limit_seconds)
  return {id, name, job_field(id, 'kind'), time_limit, redis.call('HGET', key('job', id, 'tasks'), name)}
end

function steps.renew_task(id, name, token)
  return lease.renew(subject(id, name), token) and is_open(id, name) and not job_field(id, 'cancel_requested')
end

function steps.finish_task(id, name, token, outcome)
  if not lease.is_held(subject(id, name), token) then return end
  close(id, name, outcome)
  lease.release(subject(id, name))
end

function steps.hand_back_task(id, name, token)
  if not lease.is_held(subject(id, name), token) then return end
  lease.release(subject(id, name))
  if not job_field(id, 'cancel_requested') then enqueue(id, name) end
end

function lease.on_lapse.task(entry)
  local id, name = job_and_name(entry)
  if not is_open(id, name) then return end
  count('lost_attempts', 1)
  if redis.call('HINCRBY', key('job', id, 'losses'), name, 1) < MOST_LOSSES then return enqueue(id, name) end
  close(id, name, '')
end
