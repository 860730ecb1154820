"""What being watched costs other programs."""

import threading
import time
from pathlib import Path
from typing import Iterator

from bench import scene
from bench.measure import MIB, Row, medians, open_loop, timed
from rig.wait import wait_until

FLOOD_RATE = 50_000
FLOOD_SECONDS = 30


def watched_build(runs: int) -> Iterator[Row]:
    with scene.running_agent() as agent:
        world = agent.world
        watched, plain = (scene.write_program(world, world.folder(name))
                          for name in ("watched", "plain"))
        agent.run("watch", watched)

        def build(root: Path) -> float:
            world.run("make", "clean", cwd=root)
            return timed(lambda: scene.build(world, root))

        took = medians(2 * runs, {"watched": lambda: build(watched), "plain": lambda: build(plain)})
        observer = agent.status()["observer"]
        assert observer["events"] > 0
        ratio = took["watched"] / took["plain"]
        yield Row("a parallel build in a watched folder",
                  f"{ratio:.2f}× unwatched ({took['plain']:.1f} s); {observer['dropped']} dropped",
                  "1.03×; none dropped", ratio <= 1.03 and observer["dropped"] == 0)


def watched_loop(runs: int) -> Iterator[Row]:
    with scene.running_agent() as agent:
        world = agent.world
        watched, plain = world.folder("watched"), world.folder("plain")
        names = scene.write_files(watched, 2000)
        scene.write_files(plain, 2000)
        agent.run("watch", watched)

        def under_hoarder() -> float:
            took = open_loop(world, watched, names, 1)
            agent.run("status")
            return took

        def under_fatrace() -> float:
            log = world.root / "fatrace.out"
            fatrace = world.spawn("fatrace", "--current-mount", "--output", log)
            wait_until(lambda: (plain / names[0]).read_bytes() and log.exists()
                       and log.stat().st_size, "fatrace")
            took = open_loop(world, plain, names, 1)
            world.kill(fatrace)
            log.unlink()
            return took

        took = medians(runs, {"hoarder": under_hoarder, "fatrace": under_fatrace,
                              "plain": lambda: open_loop(world, plain, names, 1)})
        yield Row("a tight open loop in a watched folder",
                  f"{took['hoarder'] * 1e6:.1f} µs; under fatrace {took['fatrace'] * 1e6:.1f}; "
                  f"unwatched {took['plain'] * 1e6:.1f}",
                  "no slower than under fatrace", took["hoarder"] <= took["fatrace"])


def flood(runs: int) -> Iterator[Row]:
    with scene.running_agent() as agent:
        watched = agent.world.folder("watched")
        names = scene.write_files(watched, 2000)
        agent.run("watch", watched)
        process = scene.process_of(agent)
        early = []

        def look_early() -> None:
            time.sleep(FLOOD_SECONDS / 3)
            early.append(process.resident_bytes())

        looker = threading.Thread(target=look_early)
        looker.start()
        rate = 1 / open_loop(agent.world, watched, names, FLOOD_SECONDS, FLOOD_RATE)
        late = process.resident_bytes()
        looker.join()
        dropped = agent.status()["observer"]["dropped"]
        yield Row(f"{FLOOD_RATE:,} opens a second for {FLOOD_SECONDS} s",
                  f"{dropped} dropped at {rate:,.0f} a second; {early[0] / MIB:.1f} MiB after "
                  f"{FLOOD_SECONDS // 3} s, {late / MIB:.1f} at the end",
                  "none dropped; memory flat",
                  dropped == 0 and rate > 0.99 * FLOOD_RATE and late < 1.1 * early[0])
