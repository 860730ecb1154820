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
    wait_until(lambda: agent.run("sync") and agent.status()["hoard_bytes"] == len(SECOND))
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


def test_a_file_saved_in_a_folder_that_has_just_moved(world, agent):
    """For a moment, rclone 1.60 takes what lies in such a folder to be at its old path."""
    laptop = Laptop(agent, mount(world).connect()).add({"old/deep/a.txt": FIRST})
    agent.run("offline")
    (laptop.view / "old").rename(laptop.view / "new")
    (laptop.view / "new/deep/b.txt").write_text(SECOND)
    agent.run("online")
    laptop.sync()
    assert sorted(read_tree(laptop.store)) == ["new/deep/a.txt", "new/deep/b.txt"]


@pytest.mark.parametrize("options, is_advised", [((), True), (("--dir-cache-time", "5s"), False)])
def test_a_long_memory_is_named_with_its_remedy(world, agent, options, is_advised):
    remote = mount(world, *options).connect()
    for words in (["add", "nas", remote.path], ["status"], ["doctor"]):
        assert ("--dir-cache-time" in agent.run(*words, status=None).stdout) == is_advised
    agent.restart()
    agent.await_state("connected")
    assert bool(agent.status()["locations"][0]["advice"]) == is_advised
