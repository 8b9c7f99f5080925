"""Times and durations are whole nanoseconds: a float cannot hold today's date that exactly."""

from time import time as unix_time

US = 1_000
MS = 1_000_000
S = 1_000_000_000
FOREVER = 2**63 - 1
NO_TIME = -2**63


def _refuse_seconds(number: float) -> None:
    raise ValueError(f"times are in nanoseconds; for seconds, write {number} * tactus.S")


def nanoseconds(time: float | None) -> int:
    """Takes `0.5 * S`, but not a bare 0.5 or `time.time()`, which are surely seconds."""
    if time is None:
        return NO_TIME
    if isinstance(time, float) and (0 < abs(time) < US
                                    or not time.is_integer() and abs(time - unix_time()) < 1e8):
        _refuse_seconds(time)
    return max(NO_TIME + 1, round(min(time, FOREVER)))


def duration(span: float) -> int:
    """Nor does anybody mean to wait for 5 ns."""
    if 0 < abs(span) < US:
        _refuse_seconds(span)
    return max(NO_TIME + 1, round(min(span, FOREVER)))
