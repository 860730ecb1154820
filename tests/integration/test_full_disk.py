"""Other programs fill the local disk. Root only makes that disk; an ordinary user does the rest."""

import errno
import os
import re
import shutil
import signal

import pytest

from rig.agent import Agent
from rig.laptop import Laptop
from rig.power import make_image
from rig.privilege import NOBODY, as_nobody
from rig.remotes import Sshfs
from rig.trees import write_tree
from rig.wait import wait_until
from rig.world import World

MIB = 1 << 20
PINNED = {"pinned/notes.txt": b"one\n", "pinned/old.txt": b"old\n", "pinned/film": b"p" * 4 * MIB}
UNPINNED = {f"loose/{number}": bytes([number]) * MIB for number in range(30)}
BLAME = re.compile(r"source (is full|refuses|reports)|may be full", re.IGNORECASE)
CASES = []


def case(function):
    CASES.append(function)
    return function


def add(laptop, unpinned=None):
    files = PINNED | (unpinned or {})
    laptop.agent.run("budget", "50M")
    laptop.add(files)
    laptop.agent.run("unpin", laptop.view)
    laptop.agent.run("pin", laptop.view / "pinned")
    assert laptop.agent.status()["hoard_bytes"] == sum(map(len, files.values()))


def fill_disk(laptop):
    """To the last block. The agent is halted meanwhile, or what it frees would be taken too."""
    laptop.agent.halt()
    with (laptop.world.data.parent / "ballast").open("ab", buffering=0) as ballast:
        for step in (MIB, 4096):
            with pytest.raises(OSError) as failure:
                while True:
                    ballast.write(bytes(step))
            assert failure.value.errno == errno.ENOSPC
            os.fsync(ballast.fileno())
    laptop.agent.process.send_signal(signal.SIGCONT)


def has_a_twentieth_free(laptop):
    usage = shutil.disk_usage(laptop.world.data)
    return usage.free >= usage.total // 20


def check_pins_stayed(laptop):
    laptop.leave()
    assert all((laptop.view / name).read_bytes() == content for name, content in PINNED.items())


def save_among_copies(laptop, is_offline):
    add(laptop, UNPINNED)
    if is_offline:
        laptop.leave()
    fill_disk(laptop)
    (laptop.view / "saved").write_bytes(b"s" * 8 * MIB)
    if is_offline:
        laptop.remote.connect()
    laptop.agent.run("sync")
    assert (laptop.store / "saved").read_bytes().count(b"s") == 8 * MIB
    check_pins_stayed(laptop)


@case
def copies_give_way_to_a_save(laptop):
    save_among_copies(laptop, is_offline=False)


@case
def copies_give_way_to_a_save_offline(laptop):
    save_among_copies(laptop, is_offline=True)


@case
def the_hoard_leaves_a_twentieth_free_unasked(laptop):
    add(laptop, UNPINNED)
    fill_disk(laptop)
    # Asking for the status keeps the agent from resting.
    wait_until(lambda: laptop.agent.status() and has_a_twentieth_free(laptop), "free room")
    assert laptop.agent.status()["hoard_bytes"] > 10 * MIB, "far more was evicted than needed"
    laptop.agent.run("prepare", status=None)
    assert has_a_twentieth_free(laptop)
    check_pins_stayed(laptop)


@case
def a_database_stays_with_its_unsent_log(laptop):
    add(laptop, {"a.db": b"SQLite format 3\0".ljust(3 * MIB), "loose": bytes(MIB)})
    laptop.leave()
    (laptop.view / "a.db-wal").write_text("rows that the database does not have yet")
    fill_disk(laptop)
    with pytest.raises(OSError, match="No space"):
        (laptop.view / "saved").write_bytes(bytes(20 * MIB))
    assert len((laptop.view / "a.db").read_bytes()) == 3 * MIB


@case
def nothing_is_evicted_for_what_cannot_fit(laptop):
    add(laptop, UNPINNED)
    with (laptop.store / "huge").open("wb") as huge:
        huge.truncate(100 * MIB)
    laptop.agent.run("sync")
    before = laptop.agent.status()["hoard_bytes"]
    with pytest.raises(OSError, match="No space"), (laptop.view / "huge").open("ab", 0) as huge:
        huge.write(b"x")
    assert laptop.agent.status()["hoard_bytes"] == before


@case
def the_budget_can_be_lowered(laptop):
    add(laptop, UNPINNED)
    fill_disk(laptop)
    laptop.agent.run("budget", "1M")
    assert laptop.agent.status()["hoard_bytes"] == sum(map(len, PINNED.values()))


@case
def a_file_can_be_deleted(laptop):
    add(laptop)
    fill_disk(laptop)
    (laptop.view / "pinned/old.txt").unlink()
    laptop.sync()
    assert not (laptop.store / "pinned/old.txt").exists()


@case
def a_location_can_be_removed(laptop):
    add(laptop)
    fill_disk(laptop)
    laptop.agent.run("remove", "nas")
    assert laptop.agent.status()["locations"] == []
    assert not (laptop.world.data / "locations/nas").exists()


@case
def an_unsent_edit_is_sent(laptop):
    add(laptop)
    laptop.leave()
    (laptop.view / "pinned/notes.txt").write_text("two\n")
    fill_disk(laptop)
    laptop.come_back()
    assert (laptop.store / "pinned/notes.txt").read_text() == "two\n"


@case
def messages_name_the_local_disk(laptop):
    add(laptop)
    laptop.leave()
    (laptop.view / "pinned/notes.txt").write_text("two\n")
    write_tree(laptop.store, {"pinned/too-large": bytes(40 * MIB)})
    fill_disk(laptop)
    laptop.remote.connect()
    for command in ("sync", "prepare", "changes", "status", "doctor"):
        result = laptop.agent.run(command, status=None)
        said = f"{command}: {result.stdout}{result.stderr}"
        assert not BLAME.search(said), said
        if command == "prepare":
            assert result.returncode != 0, said
        if command in ("sync", "prepare") and result.returncode != 0:
            assert "local disk" in said, said


def play(function, disk):
    world = World()
    try:
        world.env["XDG_DATA_HOME"] = str(disk)
        world.data = disk / "hoarder"
        agent = Agent(world).start()
        try:
            function(Laptop(agent, Sshfs(world).connect()))
            agent.stop()
        except pytest.fail.Exception as failure:  # which cannot pass between processes
            raise AssertionError(str(failure)) from failure
        finally:
            print(agent.log[-3000:], flush=True)
        assert not world.sanitizer_reports()
    finally:
        world.close()


@pytest.mark.as_root
@pytest.mark.parametrize("function", CASES)
def test_on_a_full_disk(world, function):
    disk = world.folder("disk")
    world.run("mount", "-o", "loop", make_image(world, "64M"), disk)
    world.root.chmod(0o711)
    os.chown(disk, NOBODY, NOBODY)
    as_nobody(play, function, disk)


@pytest.mark.as_root
def test_the_source_is_not_blamed_when_the_local_disk_has_no_inodes_left(world, sshfs):
    """The database can still be written then, and so can note a problem."""
    world.data.mkdir(parents=True)
    world.run("mount", "-t", "tmpfs", "-o", "size=256m,nr_inodes=100,mode=0700", "disk", world.data)
    laptop = Laptop(Agent(world).start(), sshfs).add({"notes.txt": "one\n"})
    laptop.leave()
    (laptop.view / "notes.txt").write_text("two\n")
    world.run("touch", *(world.data / f"ballast-{number}" for number in range(100)), status=1)
    laptop.remote.connect()
    laptop.agent.run("sync", status=None)
    assert (laptop.store / "notes.txt").read_text() == "two\n"
    for change in laptop.changes().values():
        assert "local disk" in change["problem"] and not BLAME.search(change["problem"])
    laptop.agent.stop()
