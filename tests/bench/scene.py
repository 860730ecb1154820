"""What the benchmarks start from: an agent, and seeded trees of files."""

import contextlib
import os
import random
from pathlib import Path
from typing import Iterator

from bench.measure import BUILD, MIB, Process
from rig.agent import Agent
from rig.laptop import age
from rig.mounts import is_mounted
from rig.remotes import Sshfs
from rig.wait import wait_until
from rig.world import Word, World

REPOSITORY = Path(__file__).resolve().parents[2]
FILES_PER_FOLDER = 25
FOLDERS_PER_PROJECT = 10

# A part of Hoarder that needs no generated file but config.h.
MAKEFILE = """\
CFLAGS := -O2 -D_GNU_SOURCE -I. $(shell pkg-config --cflags gio-unix-2.0)
all: $(patsubst %.c,%.o,$(wildcard learn/*/*.c))
clean:
\trm -f learn/*/*.o
"""


class UsualSshfs(Sshfs):
    """With the caches that sshfs has by default."""

    options = ()


@contextlib.contextmanager
def running_agent() -> Iterator[Agent]:
    world = World()
    try:
        agent = Agent(world).start()
        agent.run("budget", "20G")
        agent.run("set", "auto_fill", "off")
        yield agent
        agent.stop()
    finally:
        world.close()


def process_of(agent: Agent) -> Process:
    assert agent.process is not None
    return Process(agent.process.pid)


def mount(world: World, name: str, *command: Word) -> Path:
    """`command` stays in the foreground, and takes the mount point last."""
    point = world.folder(name)
    world.spawn(*command, point)
    wait_until(lambda: is_mounted(point), name)
    return point


def write_files(root: Path, count: int, size: int = 4096) -> list[str]:
    """Returns their names below `root`."""
    noise = random.Random(count)
    names = []
    for number in range(count):
        project, part = divmod(number // FILES_PER_FOLDER, FOLDERS_PER_PROJECT)
        folder = f"project-{project}/part-{part}"
        if number % FILES_PER_FOLDER == 0:
            os.makedirs(f"{root}/{folder}")
        names.append(f"{folder}/file-{number}.txt")
        with open(f"{root}/{names[-1]}", "wb", buffering=0) as file:
            file.write(noise.randbytes(size))
    return names


def write_large_file(path: Path, mebibytes: int) -> None:
    piece = random.Random(mebibytes).randbytes(MIB)
    with path.open("wb") as file:
        for _ in range(mebibytes):
            file.write(piece)


def write_program(world: World, root: Path) -> Path:
    world.run("cp", "-r", REPOSITORY / "agent/learn", root)
    world.run("cp", BUILD / "config.h", root)
    (root / "Makefile").write_text(MAKEFILE)
    age(root)
    return root


def build(world: World, root: Path) -> None:
    world.run("make", f"-j{os.cpu_count()}", "CC=/usr/bin/gcc", cwd=root)
