"""What Redis holds: signs of life, which lapse, and the passes that wait for a worker."""

from contextlib import suppress
from functools import cache

import redis
from django.conf import settings

PARTS = ("worker", "scheduler", "timers")
LAPSES_AFTER = 10
QUEUE = "celery"
# Over twice what the scheduler sends before its commonest passes expire.
MOST_QUEUED = 40


@cache
def _client(url: str) -> redis.Redis:
    return redis.Redis.from_url(url, socket_timeout=0.5, socket_connect_timeout=0.5)


def send(part: str) -> None:
    with suppress(redis.RedisError):
        _client(settings.REDIS_URL).set(f"vigie:pulse:{part}", 1, ex=LAPSES_AFTER)


def read() -> dict[str, str]:
    try:
        pulses = _client(settings.REDIS_URL).mget(f"vigie:pulse:{part}" for part in PARTS)
        alive = dict(zip(PARTS, pulses, strict=True))
    except (redis.RedisError, ValueError):
        return {"broker": "down", **dict.fromkeys(PARTS, "unknown")}
    return {"broker": "ok", **{part: "ok" if alive[part] else "down" for part in PARTS}}


def queue_length() -> int | None:
    """How many passes wait in Celery's queue. None if the broker does not answer."""
    try:
        return _client(settings.REDIS_URL).llen(QUEUE)
    except (redis.RedisError, ValueError):
        return None


def drop_old_passes() -> None:
    """Celery drops an expired pass only by consuming it, which would keep the timers waiting.

    Nothing is lost, since every pass finds its work in PostgreSQL. The newest are on the left.
    """
    with suppress(redis.RedisError):
        _client(settings.REDIS_URL).ltrim(QUEUE, 0, MOST_QUEUED - 1)
