"""Changes by others that size and time do not show, or that make a source look like another."""

import os
import subprocess

import pytest

from rig.laptop import age
from rig.trees import read_tree, write_tree

# Laptop.add gives them all one time.
TWINS = {"a/page": "one", "a/other": "two", "b/page": "six", "top": "ten", "also": "all"}


@pytest.mark.parametrize("script", [
    "mv a/page a/aside; mv a/other a/page; mv a/aside a/other",
    "mv a/page b/page",
    "mv also top",
    "mv a aside; mv b a; mv aside b",
], ids=["swap", "move-over", "top", "folders"])
def test_others_rename_files_of_one_size_and_time(any_laptop, script):
    laptop = any_laptop.add(TWINS)
    laptop.leave()
    laptop.world.shell(script, laptop.store)
    theirs = read_tree(laptop.store)
    laptop.come_back()
    assert read_tree(laptop.view) == theirs


def test_others_swap_folders_that_list_alike(laptop):
    laptop.add({"a/deep/page": "one", "b/deep/page": "two"})
    for _ in range(2):
        laptop.world.shell("mv a aside; mv b a; mv aside b", laptop.store)
        laptop.sync()


def test_others_move_a_lookalike_that_is_not_hoarded(laptop):
    laptop.add({"kept/page": "one", "drafts/new": "two"}, pinned=False)
    laptop.agent.run("set", "auto_fill", "off")
    laptop.agent.run("pin", laptop.view / "kept")
    laptop.world.shell("mv drafts/new kept/page", laptop.store)
    laptop.sync()


def test_others_move_a_lookalike_that_i_have_deleted(laptop):
    laptop.add({"a/page": "one", "b/other": "two"})
    laptop.leave()
    (laptop.view / "b/other").unlink()
    laptop.world.shell("mv b/other a/page", laptop.store)
    laptop.come_back()
    assert (laptop.view / "a/page").read_text() == "two"


def watch_reads(world, folder):
    """Returns a function that gives the names of the files in `folder` that were read since."""
    watcher = world.spawn("inotifywait", "-m", "-e", "access,create", "--format", "%e %f", folder,
                          stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)
    while "established" not in watcher.stderr.readline():
        assert watcher.poll() is None

    def names():
        (folder / "end").mkdir()
        events = [line.split() for line in iter(watcher.stdout.readline, "CREATE,ISDIR end\n")]
        return {event[1] for event in events if event[0] == "ACCESS"}

    return names


def test_lookalikes_that_nobody_has_touched_are_not_read_again(any_laptop):
    laptop = any_laptop.add({"witness": "for the health check",
                             **{f"pages/{number}": str(number) for number in range(10, 40)}})
    reads = watch_reads(laptop.world, laptop.store / "pages")
    laptop.agent.run("sync")
    laptop.leave()
    laptop.remote.connect()
    laptop.agent.await_state("connected")
    laptop.agent.run("prepare")
    assert reads() == set()


def test_what_i_send_to_a_local_disk_is_not_read_again(agent, world):
    source = world.folder("disk")
    write_tree(source, {"witness": "for the health check", "docs/old": "renamed"})
    age(source)
    view = agent.add(source)
    agent.run("pin", view)
    reads = watch_reads(world, source / "docs")
    (view / "docs/old").rename(view / "docs/moved")
    (view / "docs/new").write_text("uploaded")
    agent.run("sync")
    agent.run("sync")
    assert reads() == set()


def test_others_rewrite_a_file_on_a_local_disk_and_put_its_time_back(agent, world):
    source = world.folder("disk")
    write_tree(source, TWINS)
    os.utime(source / "top", (1e9, 1e9))
    view = agent.add(source)
    agent.run("pin", view)
    (source / "top").write_text("new")
    os.utime(source / "top", (1e9, 1e9))
    agent.run("sync")
    assert (view / "top").read_text() == "new"


def test_a_rewrite_that_nothing_shows_is_still_not_overwritten(any_laptop):
    laptop = any_laptop.add(TWINS)
    laptop.leave()
    before = (laptop.store / "top").stat()
    (laptop.store / "top").write_text("new")
    os.utime(laptop.store / "top", ns=(before.st_atime_ns, before.st_mtime_ns))
    (laptop.view / "top").write_text("mine")
    laptop.come_back()
    assert (laptop.store / "top").read_text() == "new"
    assert (laptop.store / laptop.conflicts()["top"]).read_text() == "mine"


def test_a_source_whose_largest_folder_is_renamed_is_still_the_same(laptop):
    laptop.add({f"photos/{number}": "photo" for number in range(200)}, pinned=False)
    write_tree(laptop.store, {"docs/notes": "notes"})
    laptop.sync()
    laptop.leave()
    (laptop.store / "photos").rename(laptop.store / "pictures")
    laptop.remote.connect()
    laptop.insist_on(laptop.agent.run("sync", status=None))
