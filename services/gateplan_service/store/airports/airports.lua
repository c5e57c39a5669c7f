-- Every change to an airport.
--
--   airport:CODE               hash: the record. `version` is the last update that was accepted, and `published` the
--                              last that the plan includes. `failures` counts the re-plans in a row that came to
--                              nothing, and `suspect_version` is the `version` at the last of them
--                              `revision` counts the publications, and `agenda` is the slower pass's
--   airport:CODE:updates       list: the updates that wait, each behind the time of its acceptance
--   airport:CODE:plans         hash: snapshots in compressed JSON by version, as is airport:CODE:states
--   airport:CODE:kept          the versions in those two
--   airport:CODE:snapshots     hash: the revision of each of them
--   airport:CODE:patches       stream by VERSION-REVISION: what each re-plan of a window changed in plan and state.
--                              A version is the snapshot before it with the patches since
--   airport:CODE:changes       the same for followers: what the last revisions changed in the plan
--   airport:CODE:history       compressed JSON, scored by version
--   airport:CODE:undelivered   the same, with whole lists of moves, until the webhook has told of them
--   airport:CODE:published     stream with the newest revision, which waiting readers block on
--   airport:CODE:EPOCH:…       idempotency keys and what-ifs. They expire, and a new airport has a new epoch
--   airport_codes              set
--   airports_due               the codes that nobody works on, by the time of their next re-plan

local HISTORY_VERSIONS = 10000
local LONGEST_PAUSE_SECONDS = 5
-- Of one re-plan, so that its claim is answered within the client's timeout.
local MOST_UPDATES, MOST_BYTES = 500, 16 * 2 ^ 20
local KEPT_CHANGES, MOST_BYTES_OF_CHANGES = 200, 128 * 2 ^ 10

local function subject(code) return 'airport:' .. code end
local function get(code, field) return redis.call('HGET', key('airport', code), field) end
local function set(code, ...) redis.call('HSET', key('airport', code), ...) end
local function unset(code, ...) redis.call('HDEL', key('airport', code), ...) end
local function part(code, name) return key('airport', code, name) end
local function size(code, version)
  return redis.call('HSTRLEN', part(code, 'plans'), version) + redis.call('HSTRLEN', part(code, 'states'), version)
end

local function revision_of(code) return tonumber(get(code, 'revision') or 1) end
local function identity(code) return {get(code, 'epoch'), get(code, 'published'), revision_of(code)} end
local function snapshot_revision(code, version)
  return tonumber(redis.call('HGET', part(code, 'snapshots'), version) or 0)
end
local function snapshot_for(code, version)
  return redis.call('ZREVRANGEBYSCORE', part(code, 'kept'), version, '-inf', 'LIMIT', 0, 1)[1]
end

local function keep(code, version, revision, plan, state)
  local before = size(code, version)
  redis.call('HSET', part(code, 'plans'), version, plan)
  redis.call('HSET', part(code, 'states'), version, state)
  redis.call('HSET', part(code, 'snapshots'), version, revision)
  redis.call('ZADD', part(code, 'kept'), version, version)
  redis.call('HINCRBY', key('airport', code), 'bytes', size(code, version) - before)
  unset(code, 'patches', 'patch_bytes') -- Those since the newest snapshot.
end

local function keep_patch(code, version, revision, patch)
  redis.call('XADD', part(code, 'patches'), version .. '-' .. revision, 'patch', patch)
  for field, amount in pairs({bytes = #patch, patch_bytes = #patch, patches = 1}) do
    redis.call('HINCRBY', key('airport', code), field, amount)
  end
end

local function values_in(stream, first, last)
  local values = {}
  for index, entry in ipairs(redis.call('XRANGE', stream, first, last)) do values[index] = entry[2][2] end
  return values
end

-- Those that the oldest snapshot includes.
local function forget_patches(code)
  local oldest = redis.call('ZRANGE', part(code, 'kept'), 0, 0)[1]
  local last = oldest .. '-' .. snapshot_revision(code, oldest)
  for _, entry in ipairs(redis.call('XRANGE', part(code, 'patches'), '-', last)) do
    redis.call('HINCRBY', key('airport', code), 'bytes', -#entry[2][2])
    redis.call('XDEL', part(code, 'patches'), entry[1])
  end
end

-- The newest snapshot stays, however large it is.
local function forget(code, version, most_bytes)
  local first = version - HISTORY_VERSIONS
  redis.call('ZREMRANGEBYSCORE', part(code, 'history'), '-inf', first)
  redis.call('ZREMRANGEBYSCORE', part(code, 'undelivered'), '-inf', first)
  forget_patches(code)
  while redis.call('ZCARD', part(code, 'kept')) > 1 do
    local oldest = redis.call('ZRANGE', part(code, 'kept'), 0, 0)[1]
    if tonumber(get(code, 'bytes')) <= most_bytes and tonumber(oldest) > first then return end
    redis.call('HINCRBY', key('airport', code), 'bytes', -size(code, oldest))
    for _, name in ipairs({'plans', 'states', 'snapshots'}) do redis.call('HDEL', part(code, name), oldest) end
    redis.call('ZREM', part(code, 'kept'), oldest)
    forget_patches(code)
  end
end

-- Wakes those who wait. Without `changes`, followers get the whole plan.
local function add_revision(code, version, changes)
  local revision = revision_of(code) + 1
  local id = version .. '-' .. revision
  set(code, 'revision', revision, 'published', version, 'published_at', now)
  if #changes > MOST_BYTES_OF_CHANGES then changes = '' end
  redis.call('XADD', part(code, 'changes'), 'MAXLEN', KEPT_CHANGES, id, 'changes', changes)
  redis.call('XADD', part(code, 'published'), 'MAXLEN', 1, id, 'version', version)
  return revision
end

-- The address comes apart from the set-up, since this server's JSON parser refuses some texts that Python accepts.
local function set_setup(code, setup, webhook)
  set(code, 'setup', setup, 'webhook_url', webhook)
  if webhook ~= '' then return end
  unset(code, 'webhook_url', 'webhook_attempts')
  outbox.withdraw(subject(code))
  redis.call('DEL', part(code, 'undelivered'))
end

local function schedule(code, seconds) redis.call('ZADD', key('airports_due'), now + seconds, code) end

-- Until its first update, an airport is simply written anew.
function steps.create_airport(code, epoch, setup, webhook, plan, state, entry)
  local version = get(code, 'version')
  if version and version ~= '0' then return 'in use' end
  if not version then set(code, 'epoch', epoch, 'created_at', now, 'version', 0) end
  set_setup(code, setup, webhook)
  keep(code, 0, add_revision(code, 0, ''), plan, state)
  redis.call('DEL', part(code, 'history'))
  redis.call('ZADD', part(code, 'history'), 0, entry)
  redis.call('SADD', key('airport_codes'), code)
  return version and 'replaced' or 'created'
end

function steps.delete_airport(code)
  local parts = 'updates plans states kept snapshots patches changes history undelivered published'
  for name in string.gmatch(parts, '%a+') do redis.call('DEL', part(code, name)) end
  redis.call('SREM', key('airport_codes'), code)
  redis.call('ZREM', key('airports_due'), code)
  lease.release(subject(code))
  outbox.withdraw(subject(code))
  return redis.call('DEL', key('airport', code))
end

-- If they are given, `base` must be the newest version, and `old_setup` the one that `setup` replaces.
function steps.accept_update(
  code, update, most_pending, idempotency, fingerprint, retention, base, old_setup, setup, webhook, its_now
)
  if not get(code, 'version') then return {'unknown', 0} end
  local once = key('airport', code, get(code, 'epoch'), 'key', idempotency)
  local earlier = idempotency ~= '' and redis.call('GET', once)
  if earlier then
    local version, its = string.match(earlier, '(%d+) (.*)')
    return {its == fingerprint and 'repeated' or 'reused', tonumber(version)}
  end
  if base ~= '' and base ~= get(code, 'version') then return {'moved', tonumber(get(code, 'version'))} end
  if setup ~= '' and old_setup ~= get(code, 'setup') then return {'raced', 0} end
  if redis.call('LLEN', part(code, 'updates')) >= tonumber(most_pending) then return {'full', 0} end
  local waiting = redis.call('RPUSH', part(code, 'updates'), string.format('%.3f ', now) .. update)
  local version = redis.call('HINCRBY', key('airport', code), 'version', 1)
  if setup ~= '' then set_setup(code, setup, webhook) end
  if its_now then set(code, 'now', its_now) end
  if idempotency ~= '' then redis.call('SET', once, version .. ' ' .. fingerprint, 'EX', retention) end
  -- Behind other updates, its re-plan is due already.
  if waiting == 1 then
    unset(code, 'failures') -- They were not this update's fault.
    if not lease.is_taken(subject(code)) then redis.call('ZADD', key('airports_due'), 'LT', now, code) end
  end
  return {'accepted', version}
end

local function first_updates(code)
  local updates, bytes = {}, 0
  while #updates < MOST_UPDATES and bytes < MOST_BYTES do
    local update = redis.call('LINDEX', part(code, 'updates'), #updates)
    if not update then break end
    table.insert(updates, update)
    bytes = bytes + #update
  end
  return updates
end

function steps.claim_airport(token, seconds)
  local code = lease.find(token) or redis.call('ZRANGEBYSCORE', key('airports_due'), '-inf', now, 'LIMIT', 0, 1)[1]
  if not code then return {} end
  lease.take(subject(code), token, seconds)
  redis.call('ZREM', key('airports_due'), code)
  local numbers = redis.call('HMGET', key('airport', code), 'published', 'failures', 'suspect_version')
  local later = redis.call('HMGET', key('airport', code), 'published_at', 'agenda')
  return {code, numbers, tostring(now), later, size(code, snapshot_for(code, numbers[1])), first_updates(code)}
end

function steps.renew_airport(code, token) return lease.renew(subject(code), token) end

local function note_failure(code, fault)
  set(code, 'error', fault, 'suspect_version', get(code, 'version'))
  return redis.call('HINCRBY', key('airport', code), 'failures', 1)
end

-- The updates stay, for the next try. After a fault, that comes after a pause.
function steps.release_airport(code, token, fault)
  if not lease.is_held(subject(code), token) then return end
  local failures = fault == '' and 0 or note_failure(code, fault)
  schedule(code, math.min(failures / 2, LONGEST_PAUSE_SECONDS))
  lease.release(subject(code))
end

function lease.on_lapse.airport(code)
  count('lost_attempts', 1)
  note_failure(code, 'The worker died or stalled.')
  schedule(code, 0)
end

-- An update that is set aside must not leave its set-up in the record, unless a later one has replaced it anyway.
function steps.take_back_setup(code, token, its_setup, setup, webhook)
  if lease.is_held(subject(code), token) and get(code, 'setup') == its_setup then set_setup(code, setup, webhook) end
end

local function add_version(code, version, entry, whole_entry, moves)
  redis.call('ZADD', part(code, 'history'), version, entry)
  redis.call('HINCRBY', key('airport', code), 'moves', moves)
  if get(code, 'webhook_url') then
    redis.call('ZADD', part(code, 'undelivered'), version, whole_entry)
    outbox.post(subject(code))
  end
end

-- `tick` is the time until the next re-plan if no update comes, and empty if there is to be none.
function steps.leave_airport(code, token, tick, agenda)
  if not lease.is_held(subject(code), token) then return end
  set(code, 'agenda', agenda)
  lease.release(subject(code))
  if redis.call('LLEN', part(code, 'updates')) > 0 then
    schedule(code, 0)
  elseif tick ~= '' then
    schedule(code, tick)
  end
end

-- The plan appears and its updates leave the list in one step: so each is applied once, and no plan goes back.
-- It comes as a snapshot of `plan` and `state`, or else as a `patch`. The last arguments are fields for the record.
function steps.publish(
  code, token, applied, plan, state, patch, changes, entry, whole_entry, moves, tick, agenda, most_bytes, amounts, ...
)
  if not lease.is_held(subject(code), token) then return {} end
  local version = get(code, 'published') + applied
  local revision = add_revision(code, version, changes)
  if patch == '' then keep(code, version, revision, plan, state) else keep_patch(code, version, revision, patch) end
  redis.call('LTRIM', part(code, 'updates'), applied, -1)
  set(code, ...)
  unset(code, 'error')
  steps.leave_airport(code, token, tick, agenda)
  if applied ~= '0' then add_version(code, version, entry, whole_entry, moves) end
  forget(code, version, tonumber(most_bytes))
  count_all(amounts)
  return identity(code)
end

-- The size of the newest snapshot, and the bytes and the number of the patches since.
function steps.patch_load(code)
  if not get(code, 'version') then return {0, 0, 0} end
  local load = redis.call('HMGET', key('airport', code), 'patch_bytes', 'patches')
  return {size(code, snapshot_for(code, '+inf')), tonumber(load[1] or 0), tonumber(load[2] or 0)}
end

-- Of a revision that was published as a patch. It needs no lease, since it changes no version.
function steps.keep_snapshot(code, epoch, version, revision, plan, state)
  if string.sub(get(code, 'epoch') or '', 1, #epoch) ~= epoch then return end
  if snapshot_revision(code, snapshot_for(code, '+inf')) < tonumber(revision) then
    keep(code, version, revision, plan, state)
  end
end

-- What could not be delivered stays, and goes out with the next version.
function outbox.on_settled.airport(code, status, version)
  unset(code, 'webhook_attempts')
  if status == 'delivered' then redis.call('ZREMRANGEBYSCORE', part(code, 'undelivered'), '-inf', version) end
  if redis.call('ZCOUNT', part(code, 'undelivered'), '(' .. version, '+inf') > 0 then outbox.post(subject(code)) end
end

-- The record, the time, and when the oldest update that waits was accepted.
function steps.read_airport(code)
  local oldest = redis.call('LINDEX', part(code, 'updates'), 0)
  return {redis.call('HGETALL', key('airport', code)), tostring(now), oldest and string.match(oldest, '[%d.]+') or ''}
end

-- The patches since the snapshot of a version, and then that snapshot's part of each name. Empty if it is not kept.
local function stored_parts(code, version, ...)
  local snapshot = snapshot_for(code, version)
  if not snapshot then return {} end
  local first = snapshot .. '-' .. snapshot_revision(code, snapshot) + 1
  local found = {values_in(part(code, 'patches'), first, version)}
  for _, name in ipairs({...}) do table.insert(found, redis.call('HGET', part(code, name), snapshot)) end
  return found
end

-- The published version, its state, and the updates that wait.
function steps.backlog(code)
  local published = get(code, 'published')
  if not published then return {} end
  return {published, stored_parts(code, published, 'states'), redis.call('LRANGE', part(code, 'updates'), 0, -1)}
end

-- The first version from `version` on or else the newest, the published revision, and that version's parts.
function steps.fetch_version(code, version, ...)
  if not get(code, 'version') then return {} end
  local found = get(code, 'published')
  if version ~= '' then
    local entry = redis.call('ZRANGEBYSCORE', part(code, 'history'), version, '+inf', 'WITHSCORES', 'LIMIT', 0, 1)
    found = version + HISTORY_VERSIONS > tonumber(found) and entry[2] or -1
  end
  return {tonumber(found), identity(code), stored_parts(code, found, ...)}
end

-- The published revision, and the patches from the id `first` on.
function steps.patches_since(code, first)
  if not get(code, 'version') then return {} end
  return {identity(code), values_in(part(code, 'patches'), first, '+')}
end
