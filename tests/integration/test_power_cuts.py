"""What is on both sides after the power has failed."""

import os
import subprocess
import time

import pytest

from rig.agent import Agent
from rig.laptop import Laptop
from rig.power import Disk
from rig.power_cuts import GRACE, PHASES, PowerCuts
from rig.remotes import Sshfs
from rig.slow_link import SlowLink
from rig.trees import read_tree
from rig.wait import wait_until

pytestmark = pytest.mark.as_root

FILES = {"old.txt": b"first version", "other.txt": b"other"}
LONGER = b"the second version, which is longer"
MOST_TRIES = 20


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


def test_a_save_by_rename_is_safe_once_it_returns(disk, sshfs):
    laptop = Laptop(disk.agent, sshfs).add(FILES)
    laptop.leave()
    save_by_rename(laptop.view / "old.txt", LONGER)
    cut_power_and_start_offline(disk, laptop)

    assert read_tree(laptop.view) == FILES | {"old.txt": LONGER}
    laptop.come_back()
    assert read_tree(laptop.store) == FILES | {"old.txt": LONGER}


def test_a_rename_and_a_deletion_are_safe_in_time_while_the_sender_is_busy(request, world, disk):
    remote = Sshfs(world)
    link = SlowLink(remote, 80_000)
    request.addfinalizer(link.close)
    laptop = Laptop(disk.agent, remote.connect()).add(FILES)
    # Just too small to be uploaded beside the other changes.
    slow = bytes(1_000_000)
    save(laptop.view / "slow", slow)
    wait_until(lambda: list(laptop.store.glob(".hoarder-*")), "the upload")
    (laptop.view / "old.txt").rename(laptop.view / "renamed.txt")
    (laptop.view / "other.txt").unlink()
    time.sleep(GRACE)  # what is promised is a time
    cut_power_and_start_offline(disk, laptop)

    expected = {"renamed.txt": FILES["old.txt"], "slow": slow}
    assert sorted(os.listdir(laptop.view)) == sorted(expected)
    link.widen()
    laptop.come_back()
    assert brief(read_tree(laptop.store)) == brief(expected)


def test_random_cuts_in_each_phase(disk, remote):
    """A short run of what `./dev crashes` does. A round that misses its aim is checked too."""
    cuts = PowerCuts(Laptop(disk.agent, remote), disk, seed=1, latest=GRACE + 1)
    for phase in PHASES:
        for _ in range(MOST_TRIES):
            cuts.round(phase)
            if cuts.counts[phase] > 0:
                break
        assert cuts.counts[phase] > 0, phase


def test_a_second_save_does_not_take_a_new_file_with_it(world, disk, sshfs):
    """The second replaces the content and cannot sync its commit, as if the power failed then."""
    agent = disk.agent
    laptop = Laptop(agent, sshfs).add(FILES)
    laptop.leave()
    save(laptop.view / "new.txt", b"first")
    tracer = world.spawn("strace", "-f", "-o/dev/null", f"-p{agent.process.pid}",
                         f"-P{world.data}/hoard.db-wal", "-etrace=fsync,fdatasync",
                         "-einject=fsync,fdatasync:error=EIO", stderr=subprocess.PIPE, text=True)
    while "attached" not in tracer.stderr.readline():
        assert tracer.poll() is None
    with pytest.raises(OSError):
        save(laptop.view / "new.txt", b"second")
    tracer.terminate()
    tracer.wait()
    disk.cut_power()

    agent.start()
    assert (laptop.view / "new.txt").read_bytes() in (b"first", b"second")
