"""The view as a file system, the same online and offline."""

import errno
import fcntl
import mmap
import os
import shutil
import subprocess

import pytest

from rig.trees import read_tree
from rig.wait import wait_until

FILES = {"notes.txt": "one\n", "old.txt": "old\n", "docs/a.txt": "a\n", "docs/deep/b.txt": "b\n"}


@pytest.fixture(params=["online", "offline"])
def view(request, laptop):
    """Checks at the end that all of it has gone home."""
    laptop.add(FILES)
    if request.param == "offline":
        laptop.leave()
    yield laptop.view
    expected = read_tree(laptop.view)
    if request.param == "offline":
        laptop.agent.restart()
        laptop.remote.connect()
    laptop.sync()
    assert read_tree(laptop.store) == expected
    assert laptop.conflicts() == {}


def errno_of(action, *arguments):
    with pytest.raises(OSError) as failure:
        action(*arguments)
    return failure.value.errno


@pytest.mark.any_user
def test_content(view):
    (view / "new.txt").write_text("new\n")
    (view / "empty").touch()
    with (view / "notes.txt").open("a") as file:
        file.write("two\n")
    (view / "old.txt").write_text("replaced\n")
    os.truncate(view / "docs/a.txt", 5)
    with (view / "docs/deep/b.txt").open("r+b", buffering=0) as file:
        file.seek(4)
        file.write(b"far")
        assert os.fstat(file.fileno()).st_size == 7
        assert (view / "docs/deep/b.txt").read_bytes() == b"b\n\0\0far"
        os.fsync(file.fileno())
        file.truncate(6)
    assert read_tree(view) == {"new.txt": b"new\n", "empty": b"", "notes.txt": b"one\ntwo\n",
                               "old.txt": b"replaced\n", "docs/a.txt": b"a\n\0\0\0",
                               "docs/deep/b.txt": b"b\n\0\0fa"}


def test_names(view):
    (view / "made/inner").mkdir(parents=True)
    (view / "notes.txt").rename(view / "old.txt")
    (view / "docs").rename(view / "made/papers")
    (view / "made/papers/a.txt").unlink()
    (view / "made/inner").rmdir()
    (view / "link").symlink_to("made/papers")
    assert read_tree(view) == {"old.txt": b"one\n", "made/papers/deep/b.txt": b"b\n",
                               "link": "-> made/papers"}
    assert errno_of(os.rmdir, view / "made") == errno.ENOTEMPTY
    assert errno_of(os.mkdir, view / "made") == errno.EEXIST
    assert errno_of(os.mkdir, view / ("x" * 256)) == errno.ENAMETOOLONG
    assert errno_of(os.link, view / "old.txt", view / "hard") == errno.EPERM
    assert errno_of(os.mkfifo, view / "pipe") == errno.EPERM


def test_circles_of_moves(view):
    (view / "notes.txt").rename(view / "aside")
    (view / "old.txt").rename(view / "notes.txt")
    (view / "aside").rename(view / "old.txt")
    (view / "docs/deep").rename(view / "outer")
    (view / "docs").rename(view / "outer/deep")
    (view / "outer").rename(view / "docs")
    assert read_tree(view) == {"notes.txt": b"old\n", "old.txt": b"one\n", "docs/b.txt": b"b\n",
                               "docs/deep/a.txt": b"a\n"}


def test_kinds_change_places(view):
    (view / "docs/a.txt").rename(view / "kept")
    shutil.rmtree(view / "docs")
    (view / "kept").rename(view / "docs")
    (view / "notes.txt").rename(view / "inner")
    (view / "notes.txt").mkdir()
    (view / "inner").rename(view / "notes.txt/notes.txt")
    assert read_tree(view) == {"docs": b"a\n", "notes.txt/notes.txt": b"one\n", "old.txt": b"old\n"}


def test_a_file_that_is_unlinked_while_open(view):
    with (view / "notes.txt").open("r+b", buffering=0) as file:
        (view / "notes.txt").unlink()
        file.write(b"still here")
        os.fsync(file.fileno())
        assert os.pread(file.fileno(), 99, 0) == b"still here"
        assert os.fstat(file.fileno()).st_nlink == 0
    assert not (view / "notes.txt").exists()


def test_locks_shared_maps_and_executing(world, view):
    with (view / "notes.txt").open("r+b") as file:
        fcntl.flock(file, fcntl.LOCK_EX)
        world.run("flock", "-n", view / "notes.txt", "true", status=1)
        with mmap.mmap(file.fileno(), 0) as mapped:
            mapped[:3] = b"ONE"
            assert world.run("cat", view / "notes.txt").stdout == "ONE\n"
    world.run("cp", "/bin/echo", view / "echo")
    assert world.run(view / "echo", "hello").stdout == "hello\n"


def test_modes_and_times_go_home(laptop):
    view = laptop.add(FILES).view
    laptop.leave()
    (view / "script").write_text("#!/bin/sh\n")
    (view / "shared").mkdir(mode=0o750)
    wanted = {"script": 0o755, "notes.txt": 0o400, "docs": 0o711, "shared": 0o750}
    for name, mode in wanted.items():
        (view / name).chmod(mode)
        os.utime(view / name, (10**9, 10**9))
    laptop.come_back()
    for root in (view, laptop.store):
        for name, mode in wanted.items():
            status = (root / name).stat()
            assert (name, status.st_mode & 0o777, status.st_mtime) == (name, mode, 10**9)


def test_a_file_that_is_not_hoarded(any_laptop):
    view = any_laptop.add(FILES, pinned=False).view
    with (view / "notes.txt").open("a") as file:
        file.write("two\n")
    any_laptop.leave()
    (view / "docs/a.txt").rename(view / "moved.txt")
    (view / "old.txt").unlink()
    assert errno_of(os.open, view / "moved.txt", os.O_WRONLY | os.O_TRUNC) == errno.ENETDOWN
    any_laptop.come_back()
    assert read_tree(view) == {"notes.txt": b"one\ntwo\n", "moved.txt": b"a\n",
                               "docs/deep/b.txt": b"b\n"}


def test_inode_numbers_outlast_a_restart(laptop):
    view = laptop.add(FILES).view
    (view / "new.txt").write_text("new\n")
    before = {path: path.stat().st_ino for path in view.rglob("*")}
    laptop.sync()
    laptop.agent.kill()
    laptop.agent.start()
    assert {path: path.stat().st_ino for path in view.rglob("*")} == before


def test_a_pin_follows_its_folder_and_its_file(laptop):
    view = laptop.add(FILES, pinned=False).view
    laptop.agent.run("pin", view / "docs/deep", view / "notes.txt")
    (view / "docs").rename(view / "papers")
    (view / "notes.txt").rename(view / "diary.txt")
    laptop.sync()
    assert [pin["path"] for pin in laptop.agent.json("pin")] == [
        str(laptop.remote.path / name) for name in ("diary.txt", "papers/deep")]


def test_the_state_is_an_extended_attribute(laptop):
    view = laptop.add(FILES, pinned=False).view
    laptop.agent.run("pin", view / "docs/deep")
    laptop.leave()
    (view / "new.txt").write_text("new\n")
    wanted = {"new.txt": b"unsent", "old.txt": b"remote", "docs": b"partial",
              "docs/deep/b.txt": b"pinned"}
    assert {name: os.getxattr(view / name, "user.hoarder.state") for name in wanted} == wanted


def test_listings_and_absent_names_follow_the_source(laptop):
    view = laptop.add({"docs/a.txt": "a"}).view
    for name in ("b.txt", "c.txt"):
        assert name not in os.listdir(view / "docs") and not (view / "docs" / name).exists()
        (laptop.store / "docs/a.txt").rename(laptop.store / "docs" / name)
        os.utime(laptop.store / "docs", (0, 0))
        laptop.agent.run("sync")
        assert os.listdir(view / "docs") == [name] and (view / "docs" / name).exists()
        (laptop.store / "docs" / name).rename(laptop.store / "docs/a.txt")


def test_a_listing_skips_nothing_while_its_folder_changes(laptop):
    names = [f"{'long' * (number % 40)}{number}" for number in range(1500)]
    view = laptop.add({f"many/{name}": "" for name in names}, pinned=False).view
    assert sorted(os.listdir(view / "many")) == sorted(names)
    for count, entry in enumerate(os.scandir(view / "many")):
        os.unlink(entry.path)
        if count % 100 == 0:
            os.listdir(view / "many")
    assert os.listdir(view / "many") == []


def test_a_folder_whose_time_was_set_does_not_stay_unsent(laptop):
    laptop.add({"docs/a.txt": "a"}).leave()
    os.utime(laptop.view / "docs")
    (laptop.view / "docs/b.txt").write_text("b")
    assert list(laptop.changes()) == ["docs/b.txt"]


def test_emptying_a_file_that_another_program_holds_open(laptop):
    view = laptop.add({"log": "old"}).view
    laptop.leave()
    with laptop.world.spawn("sh", "-c", "exec 3>>log; echo; exec sleep 600", cwd=view,
                            stdout=subprocess.PIPE).stdout as logger:
        logger.readline()
        os.truncate(view / "log", 0)
        laptop.agent.kill()
    laptop.agent.start()
    assert (view / "log").read_text() == ""


def test_a_writer_can_be_killed_while_its_file_is_fetched(laptop):
    view = laptop.add({"film": ""}, pinned=False).view
    os.truncate(laptop.store / "film", 4 << 30)
    laptop.agent.run("budget", "1M")
    laptop.agent.run("sync")
    writer = laptop.world.spawn("sh", "-c", "echo tag 1<>film", cwd=view)
    wait_until(lambda: os.listdir(laptop.world.data / "locations/nas/partial"), "the download")
    laptop.world.kill(writer)
    assert laptop.agent.status()["hoard_bytes"] == 0
