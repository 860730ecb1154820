"""Both sides have changed something."""

import os
import re
import shutil
import sqlite3
from contextlib import closing

import pytest

from rig import story
from rig.trees import read_tree
from rig.wait import wait_until

FILES = {"notes.txt": "one\n", "other.txt": "other\n", "docs/a.txt": "a\n", "docs/b.txt": "b\n"}


def diverge(laptop):
    laptop.add(FILES).leave()
    (laptop.view / "notes.txt").write_text("mine\n")
    (laptop.store / "notes.txt").write_text("theirs\n")
    laptop.come_back()
    return laptop.conflicts()["notes.txt"]


def test_both_versions_are_kept(any_laptop):
    copy = diverge(any_laptop)
    assert re.fullmatch(r"notes \(conflict \d{4}-\d\d-\d\d [\w-]+\)\.txt", copy)
    assert any_laptop.agent.status()["conflicts"] == 1
    assert copy in any_laptop.agent.run("conflicts").stdout
    any_laptop.leave()
    assert (any_laptop.view / "notes.txt").read_text() == "theirs\n"
    assert (any_laptop.view / copy).read_text() == "mine\n"


@pytest.mark.parametrize("keep, kept", [("mine", [b"mine\n"]), ("theirs", [b"theirs\n"]),
                                        ("both", [b"mine\n", b"theirs\n"])])
def test_resolving(laptop, keep, kept):
    diverge(laptop)
    laptop.agent.run("resolve", laptop.view / "notes.txt", "--keep", keep)
    tree = read_tree(laptop.store)
    assert sorted(content for name, content in tree.items() if name.startswith("notes")) == kept
    assert tree["notes.txt"] == kept[-1] and read_tree(laptop.view) == tree
    assert laptop.agent.status()["conflicts"] == 0
    refusal = laptop.agent.run("resolve", laptop.view / "notes.txt", "--keep", keep, status=1)
    assert "has no conflict" in refusal.stderr
    laptop.agent.run("resolve", laptop.view / "notes.txt", "--keep", "all", status=2)


def test_the_same_change_is_no_conflict(any_laptop):
    any_laptop.add(FILES).leave()
    for root in (any_laptop.view, any_laptop.store):
        (root / "notes.txt").write_text("same\n")
        (root / "new").mkdir()
        (root / "new/same.txt").write_text("same\n")
        (root / "new" / root.parent.name).write_text("own\n")
        (root / "docs").rename(root / "papers")
        (root / "other.txt").unlink()
    any_laptop.come_back()
    assert sorted(read_tree(any_laptop.store)) == [
        "new/Hoarder", "new/same.txt", "new/servers", "notes.txt", "papers/a.txt", "papers/b.txt"]


@pytest.mark.parametrize("deleter", ["here", "there"])
def test_a_change_outlives_a_deletion(any_laptop, deleter):
    any_laptop.add(FILES).leave()
    roots = [any_laptop.view, any_laptop.store]
    deleting, changing = roots if deleter == "here" else reversed(roots)
    (deleting / "notes.txt").unlink()
    shutil.rmtree(deleting / "docs")
    for name in ("notes.txt", "docs/a.txt", "docs/new.txt"):
        (changing / name).write_text("changed\n")
    any_laptop.come_back()
    assert read_tree(any_laptop.store) == {"notes.txt": b"changed\n", "docs/a.txt": b"changed\n",
                                           "docs/new.txt": b"changed\n", "other.txt": b"other\n"}


def test_a_change_that_keeps_size_and_time_is_still_seen(any_laptop):
    any_laptop.add(FILES).leave()
    (any_laptop.view / "notes.txt").write_text("mine\n")
    (any_laptop.view / "other.txt").unlink()
    for name in ("notes.txt", "other.txt"):
        path = any_laptop.store / name
        before = path.stat()
        path.write_text(FILES[name].upper())
        os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))
    any_laptop.come_back()
    assert {b"mine\n", b"ONE\n", b"OTHER\n"} <= set(read_tree(any_laptop.store).values())


def test_a_move_onto_a_name_that_was_taken_meanwhile(laptop):
    laptop.add(FILES).leave()
    (laptop.view / "notes.txt").rename(laptop.view / "new.txt")
    (laptop.store / "new.txt").write_text("theirs\n")
    laptop.come_back()
    assert (laptop.store / "new.txt").read_text() == "theirs\n"
    assert (laptop.store / laptop.conflicts()["new.txt"]).read_text() == "one\n"


def commit(world, folder, name):
    (folder / name).write_text(name)
    return world.shell(f"git add {name} && git commit -qm {name} && git rev-parse HEAD",
                       folder).strip()


@pytest.fixture
def repository(world, any_laptop):
    story.write_program(world, any_laptop.store / "synth", ["wave"])
    any_laptop.add(FILES).leave()
    return any_laptop.view / "synth", any_laptop.store / "synth"


def test_both_committed_to_one_repository(world, any_laptop, repository):
    here, there = repository
    mine = commit(world, here, "mine")
    theirs = commit(world, there, "theirs")
    their_git = read_tree(there / ".git")
    any_laptop.come_back()
    copy = any_laptop.store / any_laptop.conflicts()["synth/.git"]
    assert read_tree(there / ".git") == their_git
    for folder, head in ((there / ".git", theirs), (copy, mine)):
        world.run("git", "--git-dir", folder, "fsck", "--full")
        assert world.run("git", "--git-dir", folder, "rev-parse", "HEAD").stdout.strip() == head

    # The way to join the two that the manual gives.
    world.shell("git stash --include-untracked -- ':!.git (conflict*'\n"
                f"git pull --no-rebase '{copy.name}' main", here)
    any_laptop.agent.run("resolve", here / ".git", "--keep", "theirs")
    any_laptop.sync()
    world.shell(f"git fsck --full && git merge-base --is-ancestor {mine} HEAD", there)
    assert not copy.exists()


def test_looking_at_a_repository_there_is_no_conflict(world, any_laptop, repository):
    here, there = repository
    mine = commit(world, here, "mine")
    world.shell("touch main.c && git status", there)
    any_laptop.come_back()
    assert any_laptop.conflicts() == {}
    assert world.shell("git fsck --full && git rev-parse HEAD && git status --short", there) == (
        mine + "\n")


def test_looking_at_a_repository_here_is_no_conflict(world, any_laptop, repository):
    here, there = repository
    world.shell("git status", here)
    assert "synth/.git/index" in any_laptop.changes()
    theirs = commit(world, there, "theirs")
    any_laptop.come_back()
    assert any_laptop.conflicts() == {}
    assert world.shell("git rev-parse HEAD && git status --short", here) == theirs + "\n"


def test_a_branch_that_is_followed_brings_its_objects(world, laptop):
    here, there = laptop.view / "synth", laptop.store / "synth"
    story.write_program(world, there, ["wave"])
    laptop.add({})
    theirs = commit(world, there, "theirs")
    wait_until(lambda: os.listdir(here / ".git/refs/heads")
               and (here / ".git/refs/heads/main").read_text().strip() == theirs, "the branch")
    laptop.leave()
    world.shell("git cat-file -p main:theirs", here)


@pytest.mark.parametrize("deleter", ["here", "there"])
def test_a_commit_outlives_its_repository(world, any_laptop, repository, deleter):
    deleting, committing = repository if deleter == "here" else reversed(repository)
    head = commit(world, committing, "kept")
    shutil.rmtree(deleting)
    any_laptop.come_back()
    assert world.shell("git fsck --full && git rev-parse HEAD", repository[1]).strip() == head


def rows_of(path):
    with closing(sqlite3.connect(path)) as database:
        assert database.execute("PRAGMA integrity_check").fetchall() == [("ok",)]
        return [row for row, in database.execute("SELECT * FROM notes")]


def add_row_and_crash(world, path, row):
    """Leaves the row in the log alone."""
    world.run("python3", "-c", "import os, sqlite3, sys; database = sqlite3.connect(sys.argv[1]);"
              "database.execute('INSERT INTO notes VALUES (?)', sys.argv[2:]); database.commit();"
              "os._exit(0)", path, row)


@pytest.mark.parametrize("they_wrote", [False, True])
def test_a_database_and_its_log_travel_together(world, any_laptop, they_wrote):
    world.run("sqlite3", any_laptop.store / "notes.db",
              "PRAGMA journal_mode = WAL; CREATE TABLE notes (text)")
    any_laptop.add({}).leave()
    add_row_and_crash(world, any_laptop.view / "notes.db", "mine")
    if they_wrote:
        add_row_and_crash(world, any_laptop.store / "notes.db", "theirs")
    any_laptop.come_back()
    copy = any_laptop.conflicts().get("notes.db", "notes.db")
    any_laptop.leave()
    assert rows_of(any_laptop.store / copy) == ["mine"]
    assert rows_of(any_laptop.store / "notes.db") == ["theirs" if they_wrote else "mine"]


def test_a_new_database_never_stands_beside_the_old_log(world, laptop):
    here, there = laptop.view / "notes.db", laptop.store / "notes.db"
    world.run("sqlite3", there, "PRAGMA journal_mode = WAL; CREATE TABLE notes (text)")
    add_row_and_crash(world, there, "first")
    laptop.add({}).leave()
    world.run("sqlite3", here, "INSERT INTO notes VALUES ('second')")
    add_row_and_crash(world, here, "third")
    events = laptop.watch_server()
    laptop.come_back()
    told = [event for event in events() if event.endswith(("notes.db", "notes.db-wal"))]
    assert [event.split()[0] for event in told] == ["DELETE", "MOVED_TO", "MOVED_TO"]
    assert told[1].endswith("notes.db")
    assert rows_of(there) == ["first", "second", "third"]


def test_a_database_is_not_sent_while_it_is_open(laptop):
    laptop.add(FILES)
    with closing(sqlite3.connect(laptop.view / "notes.db")) as database:
        database.executescript("PRAGMA journal_mode = WAL; CREATE TABLE notes (text);"
                               "INSERT INTO notes VALUES ('mine')")
        laptop.agent.run("sync", status=1)
        assert sorted(read_tree(laptop.store)) == sorted(FILES)
    laptop.sync()
    assert rows_of(laptop.store / "notes.db") == ["mine"]
