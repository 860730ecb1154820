"""Random work in a view and on its source, and what must be left of it after a crash."""

import errno
import math
import os
import random
import threading
import time
from collections import Counter
from dataclasses import dataclass
from pathlib import Path
from typing import Callable, Optional

from rig.laptop import DAY, Laptop
from rig.trees import read_tree

Files = dict[str, bytes]

BUSY = [f"mine/{folder}/{name}" for folder in "xy" for name in "abc"]
QUIET = "mine/x/quiet-"
MOST_QUIET_FILES = 4
THEIRS = [f"theirs/{name}" for name in "abc"]

# All sizes are multiples of this, so that the kernel never splits an appended record.
RECORD = 64
LARGE = 1_200_000
SIZES = [RECORD, RECORD, 5_120, 5_120, 320_000, LARGE]


def version(noise: random.Random, size: int = 0) -> bytes:
    return noise.randbytes(RECORD) * ((size or noise.choice(SIZES)) // RECORD)


def describe(content: Optional[bytes]) -> str:
    return "absent" if content is None else f"{content[:3].hex()}/{len(content)}"


def read_files(root: Path, folder: str) -> Files:
    return {f"{folder}/{name}": content for name, content in read_tree(root / folder).items()
            if isinstance(content, bytes)}


@dataclass
class Change:
    kind: str
    outcome: dict[str, Optional[bytes]]
    began: float
    acknowledged: float = math.inf

    def apply(self, files: Files) -> Files:
        return {name: data for name, data in (files | self.outcome).items() if data is not None}


class Writer(threading.Thread):
    """Works in the view, and keeps a history. As a thread, it goes on until it is told to stop."""

    def __init__(self, view: Path, files: Files, seed: float) -> None:
        super().__init__()
        self.view = view
        self.noise = random.Random(seed)
        self.first_files = self.files = files
        self.history: list[Change] = []
        self.is_stopping = False
        self.expects_failure = False
        self.failure: Optional[Exception] = None

    def change(self, kind: str, outcome: dict[str, Optional[bytes]],
               action: Callable[[], None]) -> None:
        change = Change(kind, outcome, time.monotonic())
        self.history.append(change)
        action()
        change.acknowledged = time.monotonic()
        self.files = change.apply(self.files)

    def put(self, kind: str, name: str, kept: bytes, added: bytes) -> None:
        syncs = bool(kept) or self.noise.random() < 0.3

        def action() -> None:
            with (self.view / name).open("ab" if kept else "wb", buffering=0) as file:
                for start in range(0, len(added), 100_000):
                    file.write(added[start:start + 100_000])
                if syncs:
                    os.fsync(file.fileno())
                    self.history[-1].acknowledged = time.monotonic()

        self.change(kind, {name: kept + added}, action)

    def write(self, name: str) -> None:
        self.put("overwrite" if name in self.files else "new file", name, b"", version(self.noise))

    def move(self, kind: str, old: str, new: str) -> None:
        self.change(kind, {old: None, new: self.files[old]},
                    lambda: os.rename(self.view / old, self.view / new))

    def delete(self, name: str) -> None:
        self.change("deletion", {name: None}, lambda: os.unlink(self.view / name))

    def write_quiet_file(self) -> None:
        """It is saved once, and left alone until it is the oldest of its kind."""
        quiet = sorted(name for name in self.files if name.startswith(QUIET))
        if len(quiet) >= MOST_QUIET_FILES:
            self.delete(quiet[0])
        self.write(f"{QUIET}{time.monotonic_ns():020}")

    def step(self) -> None:
        name, other = self.noise.sample(BUSY, 2)
        choice = self.noise.random()
        if choice < 0.25 or name not in self.files:
            self.write(name)
        elif choice < 0.35:
            self.write_quiet_file()
        elif choice < 0.5:
            self.put("append", name, self.files[name], version(self.noise, RECORD))
        elif choice < 0.7:
            self.write(f"{name}.tmp")
            self.move("save by rename", f"{name}.tmp", name)
        elif choice < 0.88:
            self.move("rename", name, other)
        else:
            self.delete(name)

    def run(self) -> None:
        try:
            while not self.is_stopping:
                self.step()
                time.sleep(self.noise.random() * 0.02)
        except Exception as error:
            is_agents_end = isinstance(error, OSError) and error.errno in (
                errno.ENOTCONN, errno.ECONNABORTED)
            if not (self.expects_failure and is_agents_end):
                self.failure = error

    def finish(self) -> None:
        self.is_stopping = True
        if self.ident is not None:
            self.join()
        if self.failure is not None:
            raise self.failure

    def was_busy(self, moment: float) -> bool:
        return any(change.began < moment < change.acknowledged for change in self.history)

    def possible_states(self, undoable_since: float) -> list[Files]:
        """What may be missing: the unacknowledged, and renames and deletions since that time.

        No change can stand without an earlier one to the same names.
        """
        states: list[tuple[Files, set[str]]] = [(self.first_files, set())]
        for change in self.history:
            may_be_missing = change.acknowledged == math.inf or (
                change.kind in ("rename", "deletion") and change.acknowledged > undoable_since)
            done = [(change.apply(files), stuck) for files, stuck in states
                    if stuck.isdisjoint(change.outcome)]
            undone = [(files, stuck | set(change.outcome)) for files, stuck in states]
            states = done + undone if may_be_missing else done
        return [files for files, _ in states]

    def explain(self, found: Files) -> str:
        now = time.monotonic()
        lines = [f"{name} is {describe(found.get(name))}, not {describe(self.files.get(name))}; "
                 f"at first {describe(self.first_files.get(name))}"
                 for name in sorted(found | self.files) if found.get(name) != self.files.get(name)]
        for change in self.history[-20:]:
            outcome = {name: describe(content) for name, content in change.outcome.items()}
            lines.append(f"{change.acknowledged - now:7.2f} s: {change.kind} {outcome}")
        return "\n".join(lines)


class Workload:
    """One side changes the folder "mine" and the other "theirs", so there is no conflict."""

    def __init__(self, laptop: Laptop, seed: int) -> None:
        self.noise = random.Random(seed)
        self.laptop = laptop.add({name: version(self.noise) for name in BUSY + THEIRS})
        self.mine = read_files(laptop.store, "mine")
        self.theirs = read_files(laptop.store, "theirs")
        self.former_theirs = set(self.theirs.values())
        self.their_time = int(time.time()) - DAY
        self.counts: Counter[str] = Counter()

    def new_writer(self) -> Writer:
        return Writer(self.laptop.view, self.mine, self.noise.random())

    def change_theirs(self) -> None:
        staged = self.laptop.world.root / "next"
        self.their_time += 1
        for name, size in zip(self.noise.sample(THEIRS, 2), (LARGE, 0)):
            self.former_theirs.add(self.theirs[name])
            self.theirs[name] = version(self.noise, size)
            staged.write_bytes(self.theirs[name])
            os.utime(staged, (self.their_time, self.their_time))
            staged.rename(self.laptop.store / name)

    def is_fetching(self) -> bool:
        return bool(os.listdir(self.laptop.world.data / "locations/nas/partial"))

    def is_sending(self) -> bool:
        return any(name.startswith(".hoarder-") for folder in "xy"
                   for name in os.listdir(self.laptop.store / "mine" / folder))

    def aim_at(self, phase: Callable[[], bool], patience: float) -> None:
        """Transfers are so brief that chance alone would hardly ever hit one."""
        deadline = time.monotonic() + patience
        while not phase() and time.monotonic() < deadline:
            time.sleep(0.001)

    def check_source_is_whole(self, writer: Writer) -> None:
        versions = [*writer.first_files.values(),
                    *(data for change in writer.history for data in change.outcome.values())]
        for name, content in read_files(self.laptop.store, "mine").items():
            assert "/.hoarder-" in name or content in versions, (
                f"{name} is partial on the source: {describe(content)}")

    def check_offline(self, writer: Writer, states: list[Files]) -> Files:
        self.laptop.agent.await_state("offline")
        try:
            survived = read_files(self.laptop.view, "mine")
        except OSError as error:
            raise AssertionError(f"offline, {error}\n{writer.explain(writer.files)}") from None
        assert survived in states, f"offline, a change is lost:\n{writer.explain(survived)}"
        for name in THEIRS:
            content = (self.laptop.view / name).read_bytes()
            assert content == self.theirs[name] or content in self.former_theirs, (
                f"{name} is partial in the view: {describe(content)}")
        return survived

    def check_online(self, writer: Writer, states: list[Files]) -> None:
        self.laptop.come_back()
        self.mine = read_files(self.laptop.store, "mine")
        assert self.mine in states, f"on the source:\n{writer.explain(self.mine)}"
        assert read_files(self.laptop.store, "theirs") == self.theirs, "their files have changed"
        assert self.laptop.conflicts() == {}
        self.former_theirs = set()
        self.counts["rounds"] += 1
        self.counts["acknowledged changes"] += sum(
            change.acknowledged < math.inf for change in writer.history)
