-- Workers, and the messages that wake them.
--
--   workers                    names by the time until which they count as alive
--   queue:jobs, queue:replans  Celery's lists of messages

function steps.announce_worker(name, seconds)
  redis.call('ZADD', key('workers'), now + seconds, name)
  redis.call('ZREMRANGEBYSCORE', key('workers'), '-inf', now)
end

-- How many messages the queue lacks, to have one for each piece of work that waits.
function steps.missing_messages(queue)
  local waiting
  if queue == 'queue:replans' then
    waiting = redis.call('ZCOUNT', key('airports_due'), '-inf', now) + redis.call('ZCARD', key('urgent'))
  else
    waiting = redis.call('ZCARD', key('queued')) + redis.call('ZCARD', key('tasks'))
  end
  return waiting - redis.call('LLEN', key(queue))
end

function steps.census()
  local oldest = redis.call('ZRANGE', key('queued'), 0, 0)[1]
  local created_at = oldest and redis.call('HGET', key('job', oldest), 'created_at') or now
  return {
    redis.call('ZCARD', key('queued')),
    redis.call('ZCARD', key('running')),
    redis.call('ZCOUNT', key('workers'), now, '+inf'),
    tostring(math.max(0, now - created_at)),
  }
end
