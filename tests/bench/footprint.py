"""How the agent grows with its source, and what it costs when nothing happens."""

import os
import time
from dataclasses import dataclass
from typing import Iterator

from bench import scene
from bench.measure import MIB, Row, timed
from rig.laptop import Laptop
from rig.mounts import is_mounted
from rig.wait import wait_until

# The agent rests after half a minute, and then looks at its source every three.
SETTLING_SECONDS = 45
IDLE_SECONDS = 200
LOOK_SECONDS = 0.1

# After which the agent has given a plan's memory back.
TIDYING_SECONDS = 7


@dataclass
class Indexing:
    seconds: float
    peak_bytes: int
    slowest_listing: float
    restart: float


def index(count: int) -> Indexing:
    with scene.running_agent() as agent:
        world = agent.world
        source, view = world.folder("source"), world.home / "Hoarder/big"
        world.run("mount", "-t", "tmpfs", "-o", "nr_inodes=0", "source", source)
        folders = sorted({os.path.dirname(name) for name in scene.write_files(source, count, 0)})
        start = time.perf_counter()
        adding = world.spawn("hoarder", "add", "big", source)
        wait_until(lambda: is_mounted(view), "the view")
        listings = []
        while adding.poll() is None:
            listings.append(timed(lambda: os.listdir(view / folders.pop())))
            time.sleep(LOOK_SECONDS)
        seconds = time.perf_counter() - start
        assert agent.status()["locations"][0]["files"] == count
        peak_bytes = scene.process_of(agent).peak_bytes()
        agent.stop()
        start = time.perf_counter()
        agent.process = world.spawn("hoarder-agent")
        wait_until(lambda: is_mounted(view) and os.listdir(view / folders[0]), "the view")
        restart = time.perf_counter() - start
        wait_until(lambda: agent.run("status", status=None).returncode == 0, "the agent")
        return Indexing(seconds, peak_bytes, max(listings), restart)


def large_source(runs: int) -> Iterator[Row]:
    small = sorted((index(100_000) for _ in range(3)), key=lambda run: run.seconds)[1]
    large = index(1_000_000)
    longer, larger = large.seconds / small.seconds, large.peak_bytes / small.peak_bytes
    yield Row("indexing 1,000,000 files, beside 100,000",
              f"{longer:.1f}× the time ({large.seconds:.0f} s); {larger:.1f}× the memory "
              f"({large.peak_bytes / MIB:.0f} MiB)", "11×", max(longer, larger) <= 11)
    yield Row("", f"the slowest listing in the view meanwhile: {large.slowest_listing:.2f} s",
              "usable at once", large.slowest_listing < 1)
    yield Row("", f"a restart mounts in {large.restart:.2f} s", "1 s", large.restart <= 1)


def resident(runs: int) -> Iterator[Row]:
    with scene.running_agent() as agent:
        source = agent.world.folder("source")
        names = scene.write_files(source, 100_000, 64)[:20_000]
        agent.add(source)
        for start in range(0, len(names), 10):
            agent.world.run("sh", "-c", 'for name; do read -r _ <"$name" || :; done', "sh",
                            *names[start:start + 10], cwd=source)
        used = sum(project["file_count"] for project in agent.json("projects"))
        agent.run("prepare")
        process = scene.process_of(agent)
        time.sleep(TIDYING_SECONDS)
        size = process.resident_bytes()
        yield Row("the agent, with 20,000 of 100,000 files used",
                  f"{size / 1e6:.0f} MB resident; {process.peak_bytes() / 1e6:.0f} at the peak of "
                  "a `prepare`", "30 MB",
                  size < 30e6 and used >= len(names) * 0.9)


def idle(runs: int) -> Iterator[Row]:
    with scene.running_agent() as agent:
        agent.run("set", "auto_fill", "on")
        remote = scene.UsualSshfs(agent.world).connect()
        scene.write_files(remote.store, 2000)
        Laptop(agent, remote).add({})
        process = scene.process_of(agent)
        time.sleep(SETTLING_SECONDS)
        written = process.written_bytes()
        threads = process.threads()
        nanoseconds = turns = wake_ups = 0
        for _ in range(int(IDLE_SECONDS / LOOK_SECONDS)):
            time.sleep(LOOK_SECONDS)
            before, threads = threads, process.threads()
            wake_ups += threads != before
            for name, (ran, count) in threads.items():
                nanoseconds += ran - before.get(name, (0, 0))[0]
                turns += count - before.get(name, (0, 0))[1]
        share = nanoseconds / 1e9 / IDLE_SECONDS
        written = process.written_bytes() - written
        yield Row(f"idle for {IDLE_SECONDS} s, connected over sshfs",
                  f"{share:.3%} of a core; {written} bytes written", "0.1%; none",
                  share < 0.001 and written == 0)
        yield Row("", f"awake in {wake_ups} tenths of a second, for {turns} turns of its threads",
                  f"{IDLE_SECONDS // 10} wake-ups", wake_ups <= IDLE_SECONDS / 10)
