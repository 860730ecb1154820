"""Sources that go away, hang or turn into something else."""

import errno
import os
import shutil
import subprocess

import pytest

from rig.laptop import Laptop
from rig.remotes import Sshfs
from rig.trees import read_tree, write_tree
from rig.wait import wait_until

FILES = {"kept/notes.txt": "one\n", "kept/more.txt": "more\n", "far/a.txt": "a\n",
         "far/b.txt": "b\n", "top.txt": "top\n"}


def names(root):
    return sorted(str(path.relative_to(root)) for path in root.rglob("*") if path.is_file())


def hoard_some(laptop):
    laptop.add(FILES, pinned=False)
    laptop.agent.run("pin", laptop.view / "kept")
    return laptop.view


def problem_of(laptop):
    return laptop.agent.status()["locations"][0]["problem"]


@pytest.mark.any_user
def test_a_reboot_while_offline(any_laptop):
    view = hoard_some(any_laptop)
    any_laptop.leave()
    (view / "kept/notes.txt").write_text("two\n")
    any_laptop.agent.kill()
    any_laptop.agent.start()
    assert names(view) == sorted(FILES)
    assert (view / "kept/notes.txt").read_text() == "two\n"
    assert list(any_laptop.changes()) == ["kept/notes.txt"]
    any_laptop.remote.connect()
    any_laptop.await_sent()
    assert (any_laptop.store / "kept/notes.txt").read_text() == "two\n"


def test_a_look_up_that_fails_changes_nothing(laptop):
    view = hoard_some(laptop)
    (laptop.store / "kept").chmod(0)
    laptop.agent.run("sync")
    assert names(view) == sorted(FILES)
    assert (view / "kept/notes.txt").read_text() == "one\n"


def test_a_server_that_stops_answering(world, any_laptop):
    view = hoard_some(any_laptop)
    other = Laptop(any_laptop.agent, Sshfs(world, "other").connect()).add({"x": "x"})
    any_laptop.remote.freeze()
    stuck = [world.spawn("cat", view / "far/a.txt", stderr=subprocess.PIPE) for _ in range(20)]
    # Had any of these waited for the server, they would wait for ever.
    assert (view / "kept/notes.txt").read_text() == "one\n"
    (view / "kept/new.txt").write_text("new\n")
    assert names(view) == sorted([*FILES, "kept/new.txt"])
    world.run("df", view)
    any_laptop.agent.status()
    for reader in stuck:
        assert b"Network is down" in reader.communicate()[1]
    assert [(place["name"], place["state"]) for place in any_laptop.agent.status()["locations"]] \
        == [("nas", "offline"), ("other", "connected")]
    (other.view / "y").write_text("y")
    wait_until(lambda: (other.store / "y").exists())

    any_laptop.remote.thaw()
    any_laptop.await_sent()
    assert (view / "far/a.txt").read_text() == "a\n"


def test_the_agent_ends_while_a_transfer_is_stuck(laptop):
    view = hoard_some(laptop)
    content = os.urandom(32 << 20)
    (view / "film").write_bytes(content)
    wait_until(lambda: len(os.listdir(laptop.store)) > 3, "the upload")
    laptop.remote.freeze()
    laptop.agent.process.terminate()
    laptop.world.run("flock", laptop.world.data / "agent.lock", "true")
    wait_until(lambda: laptop.agent.run("status", status=None).returncode != 0)
    laptop.agent.start()
    assert (view / "film").read_bytes() == content
    laptop.remote.disconnect()
    laptop.come_back()
    assert names(laptop.store) == sorted([*FILES, "film"])


@pytest.mark.parametrize("how", ["unmounted", "exported empty"])
def test_an_empty_source_is_offline_and_not_deleted(any_laptop, how):
    view = hoard_some(any_laptop)
    shelf = any_laptop.world.folder("shelf")
    if how == "unmounted":
        any_laptop.remote.unmount()
    else:
        any_laptop.agent.run("offline")
        for path in list(any_laptop.store.iterdir()):
            path.rename(shelf / path.name)
        wait_until(lambda: not os.listdir(any_laptop.remote.path), "the mount's own cache")
        any_laptop.agent.run("online", status=None)
    (view / "new.txt").write_text("new\n")
    any_laptop.agent.run("sync", status=1)
    any_laptop.agent.run("prepare", status=1)
    assert any_laptop.agent.status()["state"] == "offline"
    assert os.listdir(any_laptop.remote.path) == []
    assert names(view) == sorted([*FILES, "new.txt"])
    assert (view / "kept/notes.txt").read_text() == "one\n"

    for path in list(shelf.iterdir()):
        path.rename(any_laptop.store / path.name)
    if how == "unmounted":
        any_laptop.remote.mount()
    any_laptop.await_sent()
    assert names(any_laptop.store) == sorted([*FILES, "new.txt"])


@pytest.mark.parametrize("is_same_share", [False, True])
def test_something_else_at_the_sources_path_gets_nothing(world, laptop, is_same_share):
    view = hoard_some(laptop)
    laptop.leave()
    (view / "kept/notes.txt").write_text("two\n")
    (view / "top.txt").unlink()
    stranger = laptop.remote if is_same_share else Sshfs(world, "stranger")
    stranger.path = laptop.remote.path
    shutil.rmtree(stranger.store)
    write_tree(stranger.store, {"holiday.jpg": "sun"} if is_same_share else FILES)
    before = read_tree(stranger.store)
    stranger.connect()
    laptop.agent.run("sync", status=1)
    assert "Something else is mounted" in problem_of(laptop)
    assert read_tree(stranger.store) == before
    assert sorted(laptop.changes()) == ["kept/notes.txt", "top.txt"]


def test_deleting_everything_is_not_an_outage(any_laptop):
    view = hoard_some(any_laptop)
    any_laptop.world.shell("rm -r ./*", view)
    any_laptop.sync()
    (view / "fresh").write_text("start\n")
    any_laptop.sync()
    assert names(any_laptop.store) == ["fresh"]


def test_the_source_can_be_unmounted_while_a_file_streams(world, laptop):
    view = laptop.add({"film": os.urandom(4 << 20)}, pinned=False).view
    laptop.agent.run("budget", "1M")
    with (view / "film").open("rb", buffering=0) as film:
        assert film.read(10)
        wait_until(lambda: world.run("fusermount3", "-u", laptop.remote.path,
                                     status=None).returncode == 0, "the source to be let go")
        with pytest.raises(OSError) as failure:
            os.pread(film.fileno(), 10, 3 << 20)
    assert failure.value.errno in (errno.ENETDOWN, errno.EIO)


def test_an_unmounted_share_inside_the_source_is_not_deleted(world, agent):
    photos = Sshfs(world, "photos")
    source = world.folder("mnt")
    write_tree(source, {f"notes/{number}.txt": "note" for number in range(20)})
    write_tree(photos.store, {"cat.jpg": "cat"})
    photos.connect()
    view = agent.add(source)
    agent.run("pin", view)
    photos.unmount()
    (view / "photos/dog.jpg").write_text("dog")
    agent.run("sync", status=1)
    assert (view / "photos/cat.jpg").read_text() == "cat" and os.listdir(photos.path) == []
    assert "not mounted" in agent.json("changes")[0]["problem"]
    photos.mount()
    agent.run("sync")
    assert read_tree(photos.store) == {"cat.jpg": b"cat", "dog.jpg": b"dog"}


@pytest.mark.parametrize("rest", [{}, {"other": "theirs\n"}], ids=["empty", "different"])
def test_adding_again_is_believed_although_only_changed_files_were_known(laptop, rest):
    view = laptop.add({"a": "old\n", "b": "old\n"}).view
    laptop.leave()
    for name in ("a", "b", *rest):
        (view / name).write_text("mine\n")
    for name in ("a", "b"):
        (laptop.store / name).unlink()
    write_tree(laptop.store, rest)
    laptop.remote.connect()
    laptop.agent.run("sync", status=1)
    laptop.agent.add(laptop.remote.path)
    laptop.agent.run("sync")
    assert (laptop.store / "a").read_text() == (laptop.store / "b").read_text() == "mine\n"
