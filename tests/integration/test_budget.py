"""What the hoard takes, and what it does when there is no room."""

import errno
import os
import shutil
import threading

import pytest

from rig.agent import Agent
from rig.laptop import Laptop
from rig.remotes import Sshfs
from rig.slow_link import SlowLink
from rig.trees import read_tree
from rig.wait import wait_until

MIB = 1 << 20


def test_a_pin_is_a_wish_until_it_is_ready(laptop):
    view = laptop.add({"trip/map": "map"}, pinned=False).view
    laptop.leave()
    laptop.agent.run("pin", view / "trip", status=None)
    assert [(pin["ready"], pin["bytes"], pin["hoarded_bytes"])
            for pin in laptop.agent.json("pin")] == [(False, 3, 0)]
    laptop.remote.connect()
    wait_until(lambda: laptop.agent.json("pin")[0]["ready"])


def test_pins_beyond_the_budget_stay_and_are_told(laptop):
    laptop.add({"film": bytes(2 * MIB)})
    assert "The pins alone need 2.0" in laptop.agent.run("budget", "1M").stdout
    assert laptop.agent.json("prepare", status=None)["needed_budget_bytes"] == 2 * MIB
    laptop.leave()
    assert len((laptop.view / "film").read_bytes()) == 2 * MIB


def test_a_huge_file_streams_and_evicts_nothing(any_laptop):
    with (any_laptop.store / "film").open("wb") as film:
        film.seek(50 << 30)
        film.write(b"The End")
    view = any_laptop.add({"notes.txt": "read\n"}, pinned=False).view
    any_laptop.agent.run("budget", "1G")
    assert (view / "notes.txt").read_text() == "read\n"
    any_laptop.agent.run("sync")
    for mode in ("rb", "r+b"):
        with (view / "film").open(mode, buffering=0) as film:
            assert os.pread(film.fileno(), 99, 50 << 30) == b"The End"
            assert os.pread(film.fileno(), 3, 17 << 30) == bytes(3)
    any_laptop.agent.run("sync")
    assert any_laptop.agent.status()["hoard_bytes"] == len("read\n")
    any_laptop.leave()
    assert (view / "notes.txt").read_text() == "read\n"


def test_open_and_unsent_files_are_not_evicted(laptop):
    view = laptop.add({"open": "open\n", "idle": "idle\n", "edited": "old\n"}).view
    laptop.leave()
    (view / "edited").write_text("new\n")
    with (view / "open").open() as file:
        laptop.agent.run("unpin", view)
        laptop.agent.run("budget", "1")
        assert laptop.agent.status()["hoard_bytes"] == len("open\n" "new\n")
        assert file.read() == "open\n"
    laptop.remote.connect()
    wait_until(lambda: laptop.agent.status()["hoard_bytes"] == 0)
    assert (laptop.store / "edited").read_text() == "new\n"


@pytest.mark.parametrize("mishap", ["interrupted", "changed"])
def test_a_disturbed_download_is_never_served(request, world, agent, mishap):
    remote = Sshfs(world)
    link = SlowLink(remote, MIB, slows_sending=False)
    request.addfinalizer(link.close)
    laptop = Laptop(agent, remote.connect())
    size = 32 * MIB
    view = laptop.add({"film": b"1" * size}, pinned=False).view
    pin = threading.Thread(target=laptop.agent.run, args=["pin", view], kwargs={"status": None})
    pin.start()
    wait_until(lambda: os.listdir(laptop.world.data / "locations/nas/partial"), "the download")
    laptop.remote.freeze()
    link.widen()
    if mishap == "changed":
        (laptop.store / "film").write_bytes(b"2" * size)
        laptop.remote.thaw()
    else:
        laptop.remote.kill_server()
    pin.join()
    laptop.leave()
    try:
        assert len(set((view / "film").read_bytes()[::4096])) == 1
        assert (view / "film").stat().st_size == size
    except OSError as failure:
        assert failure.errno == errno.ENETDOWN
    assert os.listdir(laptop.world.data / "locations/nas/partial") == []


@pytest.mark.as_root
def test_a_full_local_disk(world, sshfs):
    world.data.mkdir(parents=True)
    world.run("mount", "-t", "tmpfs", "-o", "size=24m,mode=0700", "disk", world.data)
    laptop = Laptop(Agent(world).start(), sshfs).add({"notes.txt": "one\n", "keep.txt": "keep\n"})
    view = laptop.view
    with pytest.raises(OSError) as failure:
        (view / "notes.txt").write_bytes(bytes(32 * MIB))
    assert failure.value.errno == errno.ENOSPC
    wait_until(lambda: (view / "notes.txt").read_bytes() == b"one\n", "the old content")
    wait_until(lambda: shutil.disk_usage(world.data).free > 12 * MIB, "the room to come back")

    # Now it is another program that takes the last byte.
    world.run("dd", "if=/dev/zero", f"of={world.data}/ballast", status=1)
    with pytest.raises(OSError) as failure:
        (view / "keep.txt").write_text("changed\n")
    assert failure.value.errno == errno.ENOSPC
    laptop.agent.run("sync", status=None)
    (world.data / "ballast").unlink()
    (view / "new.txt").write_text("new\n")
    laptop.sync()
    assert read_tree(laptop.store) == {"notes.txt": b"one\n", "keep.txt": b"keep\n",
                                       "new.txt": b"new\n"}
    laptop.agent.stop()
    for name in ("hoard.db", "history.db"):
        assert world.run("sqlite3", world.data / name, "PRAGMA integrity_check").stdout == "ok\n"
