"""Kills the agent or the server in the middle of fetching, writing and sending."""

import argparse
import hashlib
import math
import os
import random
import sys
import threading
import time
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Optional

from rig.agent import Agent
from rig.laptop import Laptop
from rig.remotes import Rclone, Remote, Sshfs
from rig.trees import read_tree
from rig.world import World

MINE = [f"mine/{folder}/{name}" for folder in "xy" for name in "abc"]
THEIRS = [f"theirs/{name}" for name in "abc"]
SIZES = [10, 5_000, 300_000, 2_000_000]
WORLDS_OF_A_KIND = 4
SEAL = hashlib.sha1().digest_size


def version(noise: random.Random) -> bytes:
    """Content that shows whether it is whole."""
    body = noise.randbytes(16) * (noise.choice(SIZES) // 16 + 1)
    return body + hashlib.sha1(body).digest()


def check_whole(root: Path) -> dict[str, bytes]:
    files = {}
    for name, content in read_tree(root).items():
        if isinstance(content, bytes) and not Path(name).name.startswith(".hoarder-"):
            assert hashlib.sha1(content[:-SEAL]).digest() == content[-SEAL:], f"{root}/{name}"
            files[name] = content
    return files


class Writer(threading.Thread):
    """Knows which states the view may be in: the last acknowledged, or the one being made."""

    def __init__(self, view: Path, state: dict[str, bytes], seed: float) -> None:
        super().__init__()
        self.view = view
        self.noise = random.Random(seed)
        self.states = [state]
        self.acknowledged = 0
        self.is_stopping = False

    def attempt(self, changes: dict[str, Optional[bytes]]) -> None:
        merged = self.states[0] | changes
        self.states.append({name: data for name, data in merged.items() if data is not None})

    def acknowledge(self) -> None:
        self.states = self.states[-1:]
        self.acknowledged += 1

    def write(self, name: str) -> None:
        content = version(self.noise)
        self.attempt({name: content})
        file = os.open(self.view / name, os.O_WRONLY | os.O_CREAT | os.O_TRUNC)
        try:
            for start in range(0, len(content), 100_000):
                os.write(file, content[start:start + 100_000])
        finally:
            os.close(file)
        self.acknowledge()

    def move(self, old: str, new: str) -> None:
        self.attempt({old: None, new: self.states[0][old]})
        os.rename(self.view / old, self.view / new)
        self.acknowledge()

    def step(self) -> None:
        name, other = self.noise.sample(MINE, 2)
        choice = self.noise.random()
        if choice < 0.4 or name not in self.states[0]:
            self.write(name)
        elif choice < 0.7:
            self.write(f"{name}.tmp")
            self.move(f"{name}.tmp", name)
        elif choice < 0.9:
            self.move(name, other)
        else:
            self.attempt({name: None})
            os.unlink(self.view / name)
            self.acknowledge()

    def run(self) -> None:
        try:
            while not self.is_stopping:
                self.step()
                time.sleep(self.noise.random() * 0.02)
        except OSError:
            pass


class Crashes:
    def __init__(self, laptop: Laptop, seed: int) -> None:
        self.noise = random.Random(seed)
        self.laptop = laptop.add({name: version(self.noise) for name in MINE + THEIRS})
        self.counts: Counter[str] = Counter()

    def mine(self, root: Path) -> dict[str, bytes]:
        return {f"mine/{name}": data for name, data in check_whole(root / "mine").items()}

    def strike(self, writer: Writer, victim: str) -> None:
        """Starts no process meanwhile: it would close, and so finish, the file being written."""
        laptop = self.laptop
        syncs = laptop.world.spawn("sh", "-c", "while :; do hoarder sync; done >/dev/null 2>&1")
        writer.start()
        partial = laptop.world.data / "locations/nas/partial"
        deadline = time.monotonic() + self.noise.random() * 0.4
        # Downloads are so brief that chance alone would hardly ever hit one.
        aims_at_download = self.noise.random() < 0.3
        while time.monotonic() < deadline + aims_at_download:
            if aims_at_download and os.listdir(partial):
                break
            time.sleep(0.0005)
        self.counts["struck while fetching"] += bool(os.listdir(partial))
        process, server = laptop.agent.process, laptop.remote.server
        assert process is not None and server is not None
        if victim == "agent":
            process.kill()
        else:
            laptop.world.kill(server)
        writer.is_stopping = True
        writer.join()
        laptop.world.kill(syncs)
        self.counts["struck while writing"] += len(writer.states) > 1
        self.counts["struck while sending"] += any(laptop.store.rglob(".hoarder-*"))

    def round(self) -> None:
        laptop = self.laptop
        for name in self.noise.sample(THEIRS, 2):
            (laptop.world.root / "next").write_bytes(version(self.noise))
            (laptop.world.root / "next").rename(laptop.store / name)
        writer = Writer(laptop.view, self.mine(laptop.view), self.noise.random())
        victim = self.noise.choice(["agent", "server"])
        self.strike(writer, victim)
        self.counts[f"kills of the {victim}"] += 1
        self.counts["acknowledged changes"] += writer.acknowledged

        laptop.remote.disconnect()
        check_whole(laptop.store)
        if victim == "agent":
            assert laptop.agent.process is not None
            laptop.agent.process.wait()
            laptop.agent.start()
        laptop.agent.await_state("offline")
        survived = self.mine(laptop.view)
        assert survived in writer.states, "an acknowledged change was lost"
        check_whole(laptop.view / "theirs")
        laptop.come_back()
        assert self.mine(laptop.store) == survived


def run_share(kind: type[Remote], rounds: int, seed: int) -> Counter[str]:
    world = World()
    try:
        crashes = Crashes(Laptop(Agent(world).start(), kind(world).connect()), seed)
        for _ in range(rounds):
            crashes.round()
            print(".", end="", file=sys.stderr, flush=True)
        return crashes.counts + Counter(rounds=rounds)
    finally:
        world.close()


def main() -> None:
    parser = argparse.ArgumentParser(prog="./dev crashes", description=__doc__)
    parser.add_argument("rounds", nargs="?", type=int, default=1000)
    parser.add_argument("seed", nargs="?", type=int, default=1)
    arguments = parser.parse_args()
    rounds = math.ceil(arguments.rounds / (2 * WORLDS_OF_A_KIND))
    seeds = [arguments.seed * WORLDS_OF_A_KIND + world for world in range(WORLDS_OF_A_KIND)]
    with ProcessPoolExecutor(2 * WORLDS_OF_A_KIND) as pool:
        shares = {kind: [pool.submit(run_share, kind, rounds, seed) for seed in seeds]
                  for kind in (Sshfs, Rclone)}
        for kind, results in shares.items():
            counts = sum((result.result() for result in results), Counter[str]())
            told = ", ".join(f"{count} {what}" for what, count in sorted(counts.items()))
            print(f"\n{kind.__name__}: nothing lost; {told}")


if __name__ == "__main__":
    main()
