"""Timing things beside their peers, and reading a process's costs."""

import os
import statistics
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Callable, Iterable, Mapping

from rig.world import World

BUILD = Path(os.environ.get("HOARDER_BUILD", "build/release")).resolve()
MIB = 1 << 20


@dataclass
class Row:
    work: str
    figures: str
    target: str
    is_met: bool


def timed(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def medians(runs: int, rivals: Mapping[str, Callable[[], float]]) -> dict[str, float]:
    """The rivals take turns, and a new one leads each run, so that drift falls on all alike."""
    names = list(rivals)
    figures: dict[str, list[float]] = {name: [] for name in names}
    for run in range(runs):
        for name in names[run % len(names):] + names[:run % len(names)]:
            figures[name].append(rivals[name]())
    return {name: statistics.median(values) for name, values in figures.items()}


def open_loop(world: World, root: Path, names: Iterable[str], seconds: float,
              rate: int = 0) -> float:
    """Seconds for one open, read and close."""
    count, taken = world.run(BUILD / "tests/bench/bench-open-loop", str(seconds), str(rate),
                             input="\n".join(names), cwd=root).stdout.split()
    return float(taken) / int(count)


def drop_caches() -> None:
    os.sync()
    Path("/proc/sys/vm/drop_caches").write_text("1")


def field(path: Path, name: str) -> int:
    """From a file of /proc with lines such as "name: 12 kB"."""
    lines = path.read_text().splitlines()
    return next(int(line.split()[1]) for line in lines if line.startswith(f"{name}:"))


class Process:
    def __init__(self, pid: int) -> None:
        self.folder = Path(f"/proc/{pid}")

    def resident_bytes(self) -> int:
        return field(self.folder / "status", "VmRSS") * 1024

    def peak_bytes(self) -> int:
        return field(self.folder / "status", "VmHWM") * 1024

    def written_bytes(self) -> int:
        return field(self.folder / "io", "write_bytes")

    def threads(self) -> dict[str, tuple[int, int]]:
        """For each, the nanoseconds that it has run and the times that it has been run."""
        found = {}
        for thread in (self.folder / "task").iterdir():
            try:
                nanoseconds, _, turns = (thread / "schedstat").read_text().split()
            except OSError:
                continue
            found[thread.name] = (int(nanoseconds), int(turns))
        return found
