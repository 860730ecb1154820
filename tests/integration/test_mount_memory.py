"""`rclone mount` remembers old sizes, to which it cuts newer content, and old paths."""

import os
import signal
import sys
import time
from pathlib import Path

import pytest

import rig
from rig.laptop import Laptop
from rig.remotes import Rclone
from rig.trees import read_tree
from rig.wait import wait_until

FIRST, SECOND = "1st\n", "2nd, and longer\n"


def mount(world, *options):
    remote = Rclone(world)
    remote.options = options
    return remote


@pytest.mark.parametrize("options", [(), ("--dir-cache-time=1s",)], ids=["usual", "brief"])
def test_a_whole_copy_is_not_replaced_by_a_cut_one(world, agent, options):
    remote = mount(world, *options).connect()
    notes = remote.store / "notes.txt"
    notes.write_text(FIRST)
    # A time so fresh that Hoarder will read the file again.
    os.utime(notes, (time.time() + 2,) * 2)
    view = agent.add(remote.path)
    agent.run("pin", view)
    notes.write_text(SECOND)
    agent.run("sync")
    agent.run("offline")
    assert (view / "notes.txt").read_text() in (FIRST, SECOND)

    agent.run("online")
    remote.client.send_signal(signal.SIGHUP)  # makes it forget
    wait_until(lambda: (remote.path / "notes.txt").stat().st_size == len(SECOND), "it to forget")
    agent.run("sync")
    assert agent.status()["hoard_bytes"] == len(SECOND)
    assert (view / "notes.txt").read_text() == SECOND


def test_a_cut_file_is_not_hoarded_where_the_drive_has_checksums(world, agent):
    remote = mount(world, "--webdav-vendor=nextcloud")
    server = Path(rig.__file__).with_name("checksum_dav.py")
    remote.server_command = lambda: [sys.executable, server, str(remote.port), remote.store]
    agent.run("set", "auto_fill", "off")
    laptop = Laptop(agent, remote.connect()).add({"a.txt": FIRST, "b.txt": FIRST}, pinned=False)
    (remote.store / "b.txt").write_text(SECOND)
    assert not agent.json("pin", laptop.view)[0]["ready"]
    laptop.leave()
    assert (laptop.view / "a.txt").read_text() == FIRST
    with pytest.raises(OSError, match="Network is down"):
        (laptop.view / "b.txt").read_text()


def test_work_in_folders_that_have_just_moved(world, agent):
    """rclone 1.60 has the old paths dropped in the background, which on a busy machine is late."""
    numbers = range(6)
    laptop = Laptop(agent, mount(world).connect())
    view = laptop.add({f"old{number}/deep/a.txt": FIRST for number in numbers}).view
    agent.run("offline")
    for number in numbers:
        (view / f"old{number}").rename(view / f"new{number}")
        (view / f"new{number}/deep/a.txt").rename(view / f"new{number}/deep/b.txt")
    for _ in range(2):
        world.spawn("sh", "-c", "while :; do :; done")
    read_tree(laptop.remote.path)
    agent.run("online")
    laptop.sync()
    assert read_tree(laptop.store) == {f"new{number}/deep/b.txt": FIRST.encode()
                                       for number in numbers}


@pytest.mark.parametrize("options, is_advised", [((), True), (("--dir-cache-time", "5s"), False)])
def test_a_long_memory_is_named_with_its_remedy(world, agent, options, is_advised):
    remote = mount(world, *options).connect()
    for words in (["add", "nas", remote.path], ["status"], ["doctor"]):
        assert ("--dir-cache-time" in agent.run(*words, status=None).stdout) == is_advised
    agent.restart()
    agent.await_state("connected")
    assert bool(agent.status()["locations"][0]["advice"]) == is_advised
