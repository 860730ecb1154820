"""What is on both sides after the power has failed."""

import os

import pytest

from rig.agent import Agent
from rig.laptop import Laptop
from rig.power import Disk
from rig.trees import read_tree

pytestmark = pytest.mark.as_root


def save(path, content):
    with path.open("wb", buffering=0) as file:
        file.write(content)
        os.fsync(file.fileno())


@pytest.mark.parametrize("name", ["new.txt", "old.txt"])
def test_a_file_that_was_just_sent_is_on_both_sides(world, sshfs, name):
    agent = Agent(world)
    disk = Disk(agent)
    laptop = Laptop(agent.start(), sshfs).add({"old.txt": "first version", "other.txt": "other"})
    expected = read_tree(laptop.store) | {name: b"the second version, which is longer"}
    save(laptop.view / name, expected[name])
    laptop.await_sent()
    disk.cut_power()

    agent.start()
    assert read_tree(laptop.view) == expected
    laptop.sync()
    assert read_tree(laptop.store) == expected
    agent.stop()
