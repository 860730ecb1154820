"""Filling the hoard over sshfs, beside the tools that people copy files with."""

import itertools
import sys
from pathlib import Path
from typing import Iterator

from bench import scene
from bench.measure import Row, medians, timed
from rig.agent import Agent
from rig.laptop import age
from rig.remotes import LOOPBACK, free_port, is_listening
from rig.wait import wait_until
from rig.world import Word

ROUND_TRIP_MS = 30
SMALL_FILES = 5000

# One file after another, rsync would take a quarter of an hour for them all.
PEERS_SHARE = 10


class DistantSshfs(scene.UsualSshfs):
    def client_command(self) -> list[Word]:
        port = free_port()
        self.world.spawn(sys.executable, Path(__file__).with_name("delay.py"), str(port),
                         str(self.port), str(ROUND_TRIP_MS))
        wait_until(lambda: is_listening(port), "the proxy")
        return ["sshfs", "-f", f"-odirectport={port}", f"{LOOPBACK}:{self.store}", self.path]

    def forget(self) -> None:
        """So that no rival finds what another has fetched."""
        self.unmount()
        self.mount()


def hoard(agent: Agent, remote: DistantSshfs, name: str) -> float:
    """Indexing counts, as the peers' look-ups do."""
    remote.forget()
    took = timed(lambda: agent.run("pin", agent.add(remote.path) / name, timeout=1200))
    assert agent.json("pin")[0]["ready"]
    agent.run("remove", "nas")
    return took


def small_files(runs: int) -> Iterator[Row]:
    with scene.running_agent() as agent:
        world = agent.world
        remote = DistantSshfs(world).connect()
        names = scene.write_files(remote.store / "work", SMALL_FILES)
        age(remote.store)
        (world.root / "list").write_text("\n".join(names[:SMALL_FILES // PEERS_SHARE]))
        copies = (f"copy-{number}" for number in itertools.count())

        def copy(*command: Word) -> float:
            remote.forget()
            return PEERS_SHARE * timed(lambda: world.run(
                *command, "--files-from=list", f"{remote.path}/work/", next(copies), timeout=1200))

        took = medians(min(runs, 3), {"hoarder": lambda: hoard(agent, remote, "work"),
                                      "rclone": lambda: copy("rclone", "copy", "--config="),
                                      "rsync": lambda: copy("rsync", "-a")})
        yield Row(f"hoarding {SMALL_FILES:,} small files, {ROUND_TRIP_MS} ms away",
                  f"{took['hoarder']:.0f} s; `rclone copy` {took['rclone']:.0f} s; "
                  f"`rsync` {took['rsync']:.0f} s", "faster than both",
                  took["hoarder"] < min(took["rclone"], took["rsync"]))


def large_file(runs: int) -> Iterator[Row]:
    with scene.running_agent() as agent:
        remote = DistantSshfs(agent.world).connect()
        scene.write_large_file(remote.store / "film", 64)
        age(remote.store)

        def copy() -> float:
            remote.forget()
            return timed(lambda: agent.world.run("cp", remote.path / "film", "copy"))

        took = medians(min(runs, 3), {"hoarder": lambda: hoard(agent, remote, "film"), "cp": copy})
        share = took["cp"] / took["hoarder"]
        yield Row(f"hoarding a 64 MiB file, {ROUND_TRIP_MS} ms away",
                  f"{share:.0%} of the speed of `cp` ({took['cp']:.1f} s)", "90%", share >= 0.9)


def nothing_changed(runs: int) -> Iterator[Row]:
    with scene.running_agent() as agent:
        world = agent.world
        remote = scene.UsualSshfs(world).connect()
        scene.write_files(remote.store, 100_000, 64)
        age(remote.store)
        world.run("cp", "-a", remote.store, "mirror")
        agent.add(remote.path)
        agent.run("budget", "1M")
        agent.run("prepare")

        def afresh(*command: Word) -> float:
            remote.unmount()
            remote.mount()
            agent.await_state("connected")
            return timed(lambda: world.run(*command))

        took = medians(min(runs, 3), {
            "hoarder": lambda: afresh("hoarder", "prepare"),
            "rsync": lambda: afresh("rsync", "-n", "-a", f"{remote.path}/", "mirror")})
        yield Row("`prepare` with nothing changed, 100,000 files on sshfs",
                  f"{took['hoarder']:.1f} s; `rsync -n -a` {took['rsync']:.1f} s", "faster",
                  took["hoarder"] < took["rsync"])
