"""What a long job says when it has no progress callback."""

import sys
import time

# Work that takes less than this in all says nothing.
LONG_SECONDS = 45


class Notice:
    """Says on standard error how long a job has left, and again only when that proves wrong."""

    def __init__(self) -> None:
        self.started = time.monotonic()
        self.next_line = 0.0

    def __call__(self, stage: str, remaining: float | None) -> None:
        elapsed = time.monotonic() - self.started
        end = elapsed + (remaining or 0)
        if remaining is None or remaining < 1 or elapsed < self.next_line or end < LONG_SECONDS:
            return
        self.next_line = 1.5 * end
        left = f"{remaining:.0f} s" if remaining < 120 else f"{remaining / 60:.0f} min"
        print(f"tmotive: {stage}, about {left} left", file=sys.stderr, flush=True)
