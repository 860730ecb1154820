"""Kills the agent or the server, and cuts the power, in the middle of work."""

import argparse
import itertools
import math
import random
import sys
import time
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from typing import Callable

from rig.agent import Agent
from rig.laptop import Laptop
from rig.power import Disk
from rig.power_cuts import AIMS, PHASES, PowerCuts
from rig.remotes import Rclone, Remote, Sshfs
from rig.workload import Workload, Writer
from rig.world import World

KINDS = (Sshfs, Rclone)

# Most of a round is waiting, so there are more worlds than processors.
WORLDS_OF_A_KIND = 6
KILL_PHASES = ["struck while writing", "struck while fetching", "struck while sending"]


class Crashes(Workload):
    def strike(self, writer: Writer, victim: str) -> None:
        """Starts no process meanwhile: it would close, and so finish, the file being written."""
        laptop = self.laptop
        syncs = laptop.world.spawn("sh", "-c", "while :; do hoarder sync; done >/dev/null 2>&1")
        writer.start()
        aim = self.noise.choice([None, None, self.is_fetching, self.is_sending])
        if aim is None:
            time.sleep(self.noise.random() * 0.4)
        else:
            self.aim_at(aim, 1.5)
        moment = time.monotonic()
        self.counts["struck while fetching"] += self.is_fetching()
        process, server = laptop.agent.process, laptop.remote.server
        assert process is not None and server is not None
        if victim == "agent":
            writer.expects_failure = True
            process.kill()
        else:
            laptop.world.kill(server)
        writer.finish()
        laptop.world.kill(syncs)
        self.counts["struck while writing"] += writer.was_busy(moment)
        self.counts["struck while sending"] += self.is_sending()

    def round(self) -> None:
        laptop = self.laptop
        self.change_theirs()
        writer = self.new_writer()
        victim = self.noise.choice(["agent", "server"])
        self.strike(writer, victim)
        self.counts[f"kills of the {victim}"] += 1

        laptop.remote.disconnect()
        self.check_source_is_whole(writer)
        if victim == "agent":
            laptop.agent.await_end()
            laptop.agent.start()
        survived = self.check_offline(writer, writer.possible_states(math.inf))
        self.check_online(writer, [survived])


def run_world(kind: type[Remote], cuts_power: bool, aims: list[str], seed: int) -> Counter[str]:
    """Stops at its first failure, since later rounds would start from a wrong state."""
    world = World()
    try:
        agent = Agent(world)
        disk = Disk(agent) if cuts_power else None
        laptop = Laptop(agent.start(), kind(world).connect())
        workload: Workload
        rounds: list[Callable[[], None]]
        if disk is not None:
            workload = cuts = PowerCuts(laptop, disk, seed)
            rounds = [partial(cuts.round, aim) for aim in aims]
        else:
            workload = kills = Crashes(laptop, seed)
            rounds = [kills.round] * len(aims)
        for number, play in enumerate(rounds):
            try:
                play()
            except (AssertionError, OSError) as error:
                aim = f" ({aims[number]})" if cuts_power else ""
                print(f"\n{kind.__name__}, world {seed}, round {number}{aim}: {error}\n"
                      f"{agent.log[-1000:]}", flush=True)
                return workload.counts + Counter(failures=1)
            print(".", end="", file=sys.stderr, flush=True)
        return workload.counts
    finally:
        world.close()


def deal(rounds: int, seed: int) -> list[list[str]]:
    """The aims of each world. All get as many of the slow ones."""
    aims = sorted(itertools.islice(itertools.cycle(AIMS), rounds))
    hands = [aims[world::WORLDS_OF_A_KIND] for world in range(min(WORLDS_OF_A_KIND, rounds))]
    noise = random.Random(seed)
    return [noise.sample(hand, len(hand)) for hand in hands]


def run_series(cuts_power: bool, rounds: int, seed: int) -> bool:
    hands = deal(math.ceil(rounds / len(KINDS)), seed)
    seeds = itertools.count(seed * len(KINDS) * WORLDS_OF_A_KIND)
    with ProcessPoolExecutor(len(KINDS) * WORLDS_OF_A_KIND) as pool:
        worlds = {kind: [pool.submit(run_world, kind, cuts_power, aims, next(seeds))
                         for aims in hands] for kind in KINDS}
    is_good = True
    for kind, results in worlds.items():
        counts = sum((result.result() for result in results), Counter[str]())
        faults = ["FAILED"] if counts["failures"] else []
        faults += [f"NEVER {phase}" for phase in (PHASES if cuts_power else KILL_PHASES)
                   if not counts[phase]]
        is_good &= not faults
        print(f"\n{'Power cuts' if cuts_power else 'Kills'}, {kind.__name__}:",
              ", ".join(faults) or "nothing lost")
        for what, count in sorted(counts.items()):
            print(f"{count:8} {what}")
    return is_good


def main() -> None:
    parser = argparse.ArgumentParser(prog="./dev crashes", description=__doc__)
    parser.add_argument("rounds", nargs="?", type=int, default=1000, help="of each series")
    parser.add_argument("seed", nargs="?", type=int, default=1)
    parser.add_argument("--only", choices=["kills", "cuts"])
    arguments = parser.parse_args()
    outcomes = [run_series(series == "cuts", arguments.rounds, arguments.seed)
                for series in ("kills", "cuts") if arguments.only in (None, series)]
    sys.exit(0 if all(outcomes) else 1)


if __name__ == "__main__":
    main()
