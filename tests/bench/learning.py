"""The learner and the planner alone, on the generated work of workload.c."""

import statistics
import subprocess
from typing import Iterator

from bench.measure import BUILD, Row


def learn(runs: int, *words: str) -> list[float]:
    """The median of each figure that bench-learner prints."""
    lines = [subprocess.check_output([BUILD / "tests/bench/bench-learner", *words]).split()
             for _ in range(runs)]
    return [statistics.median(map(float, figures)) for figures in zip(*lines)]


def replay(runs: int) -> Iterator[Row]:
    rate, = learn(min(runs, 3), "replay", "10000000")
    yield Row("the learner, replaying 10 million references",
              f"{round(rate, -3):,.0f} a second on one core, "
              f"{35e-6 * rate:.0f}× SEER's tracing alone", "500,000", rate >= 500_000)


def plan(runs: int) -> Iterator[Row]:
    for files, most, repeats in ((20_000, 0.05, runs), (1_000_000, 3, min(runs, 3))):
        seconds, size = learn(repeats, "plan", str(files))
        yield Row(f"clustering and planning {files:,} used files", f"{seconds:.3g} s", f"{most} s",
                  seconds <= most)
        yield Row("", f"{size:.0f} bytes for each", "350 bytes", size <= 350)
