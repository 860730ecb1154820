"""What is on both sides after the power has failed."""

import os

import pytest

from rig.agent import Agent
from rig.laptop import Laptop
from rig.power import Disk
from rig.trees import read_tree

pytestmark = pytest.mark.as_root

FILES = {"old.txt": b"first version", "other.txt": b"other"}
LONGER = b"the second version, which is longer"


@pytest.fixture
def disk(world):
    disk = Disk(Agent(world))
    disk.agent.start()
    yield disk
    disk.agent.stop()


def save(path, content):
    with path.open("wb", buffering=0) as file:
        file.write(content)
        os.fsync(file.fileno())


def save_by_rename(path, content):
    save(path.with_suffix(".tmp"), content)
    path.with_suffix(".tmp").rename(path)


def brief(tree):
    """Short enough to be shown in a failure."""
    return {name: (content[:40], len(content), hash(content)) for name, content in tree.items()}


def cut_power_and_start_offline(disk, laptop):
    disk.cut_power()
    laptop.remote.disconnect()
    disk.agent.start()


@pytest.mark.parametrize("name, how, content", [
    ("new.txt", save, LONGER),
    ("old.txt", save, LONGER),
    ("old.txt", save_by_rename, LONGER),
    ("new.txt", save, LONGER * 40_000),
], ids=["new", "overwritten", "replaced", "large"])
def test_a_file_that_was_just_sent_is_on_both_sides(disk, sshfs, name, how, content):
    laptop = Laptop(disk.agent, sshfs).add(FILES)
    how(laptop.view / name, content)
    laptop.await_sent()
    cut_power_and_start_offline(disk, laptop)

    assert brief(read_tree(laptop.view)) == brief(FILES | {name: content})
    laptop.come_back()
    assert brief(read_tree(laptop.store)) == brief(FILES | {name: content})
