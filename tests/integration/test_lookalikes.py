"""Changes by others that size and time do not show, or that make a source look like another."""

import os

import pytest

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
