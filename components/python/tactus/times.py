"""Times and durations are whole nanoseconds: a float cannot hold today's date that exactly."""

US = 1_000
MS = 1_000_000
S = 1_000_000_000
FOREVER = 2**63 - 1
NO_TIME = -2**63


def nanoseconds(time: float | None) -> int:
    """Takes `0.5 * S`, but not a bare 0.5, which was surely meant as seconds."""
    if time is None:
        return NO_TIME
    if isinstance(time, float) and 0 < abs(time) < US:
        raise ValueError(f"times are in nanoseconds; for seconds, write {time} * tactus.S")
    return max(NO_TIME + 1, round(min(time, FOREVER)))
