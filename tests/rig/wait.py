"""Waiting for something to happen, not for a time to pass."""

import time
from typing import Callable, TypeVar

Value = TypeVar("Value")

# Only ever reached by a test that fails.
PATIENCE = 60.0


def wait_until(probe: Callable[[], Value], what: str = "", patience: float = PATIENCE) -> Value:
    """Returns the first true value that `probe` gives."""
    deadline = time.monotonic() + patience
    pause = 0.005
    while not (value := probe()):
        if time.monotonic() > deadline:
            raise TimeoutError(f"still waiting for {what or probe}")
        time.sleep(pause)
        pause = min(pause * 1.5, 0.1)
    return value
