"""What happens while a slow connection is busy with an upload."""

import os
import shutil
import sqlite3
from contextlib import closing

import pytest

from rig import story
from rig.laptop import Laptop
from rig.remotes import Rclone, Sshfs
from rig.slow_link import SlowLink
from rig.trees import read_tree, write_tree
from rig.wait import wait_until

FILES = {"notes.txt": "one\n", "other.txt": "other\n", "docs/a.txt": "a\n", "films/old": "old\n"}
BYTES_A_SECOND = 1 << 20
FILM_BYTES = 100 * BYTES_A_SECOND


class SlowLaptop(Laptop):
    def __init__(self, agent, remote):
        self.link = SlowLink(remote, BYTES_A_SECOND)
        super().__init__(agent, remote.connect())
        self.add(FILES)

    def temporaries(self):
        return list(self.store.rglob(".hoarder-*"))

    def start_upload(self, name="films/new"):
        with (self.view / name).open("wb") as film:
            film.write(b"mine")
            film.truncate(FILM_BYTES)
        return wait_until(self.temporaries, "the upload")[0]

    def save_notes(self, text="two\n"):
        """Returns once a pass has seen all that was done before."""
        (self.view / "notes.txt").write_text(text)
        wait_until(lambda: "notes.txt" not in self.changes(), "the notes")
        assert (self.store / "notes.txt").read_text() == text

    def finish(self):
        self.link.widen()
        self.agent.run("sync")
        assert self.temporaries() == []
        self.sync()


@pytest.fixture
def slow(request, world, agent):
    laptop = SlowLaptop(agent, getattr(request, "param", Sshfs)(world))
    yield laptop
    laptop.link.close()


on_both = pytest.mark.parametrize("slow", [Sshfs, Rclone], ids=["sshfs", "rclone"], indirect=True)


@on_both
def test_other_changes_overtake_it(slow):
    slow.start_upload()
    (slow.view / "notes.txt").write_text("two\n")
    (slow.view / "films/poster").write_bytes(os.urandom(3 * BYTES_A_SECOND // 2))
    (slow.view / "docs").rename(slow.view / "papers")
    wait_until(lambda: list(slow.changes()) == ["films/new"], "all but the film")
    assert (slow.store / "notes.txt").read_text() == "two\n"
    assert sorted(os.listdir(slow.store)) == ["films", "notes.txt", "other.txt", "papers"]
    assert (slow.store / "films/poster").exists() and not (slow.store / "films/new").exists()
    slow.finish()


def test_a_deletion_waits_for_what_may_replace_it(slow):
    slow.start_upload("films/old.zip")
    (slow.view / "films/old").unlink()
    slow.save_notes()
    slow.save_notes("three\n")
    assert (slow.store / "films/old").exists()
    slow.finish()


@pytest.mark.parametrize("slow", [Rclone], indirect=True)
def test_their_new_file_saves_a_folder_whose_deletion_waits(slow):
    (slow.view / "films/new").write_bytes(bytes(FILM_BYTES // 4))
    shutil.rmtree(slow.view / "docs")
    (slow.store / "docs/newer.txt").write_text("theirs\n")
    # The folder's second listing falls into this time.
    wait_until(lambda: slow.link.carried > 4 * BYTES_A_SECOND, "the upload")
    slow.finish()
    assert (slow.view / "docs/newer.txt").read_text() == "theirs\n"


def test_a_commit_waits_for_a_large_index(slow, world):
    here, there = slow.view / "synth", slow.store / "synth"
    story.write_program(world, there, ["wave"])
    slow.sync()
    before = world.shell("git rev-parse HEAD", there)
    slow.agent.run("offline")
    world.shell("git commit -qm Mine --allow-empty", here)
    os.truncate(here / ".git/index", FILM_BYTES)
    slow.agent.run("online")
    wait_until(lambda: any(there.glob(".git/.hoarder-*")), "the upload")
    slow.save_notes()
    assert world.shell("git rev-parse HEAD", there) == before
    slow.finish()


@pytest.mark.parametrize("folder", ["films", "synth.git/objects"])
def test_a_new_change_overtakes_a_backlog(slow, folder):
    slow.agent.run("offline")
    write_tree(slow.view, {f"{folder}/{name}": bytes(BYTES_A_SECOND // 8) for name in range(400)})
    slow.agent.run("online")
    wait_until(slow.temporaries, "the uploads")
    slow.save_notes()
    assert len(os.listdir(slow.store / folder)) < 400
    slow.finish()


@on_both
def test_renaming_the_file_and_its_folder_does_not_start_it_again(slow):
    upload = slow.start_upload().stat().st_ino
    (slow.view / "films/new").rename(slow.view / "films/newer")
    (slow.view / "films/newer").chmod(0o600)
    (slow.view / "films").rename(slow.view / "cinema")
    slow.save_notes()
    slow.finish()
    assert (slow.store / "cinema/newer").stat().st_ino == upload


def test_a_folder_is_closed_only_once_it_is_filled(slow):
    slow.start_upload()
    (slow.view / "films").chmod(0o555)
    slow.save_notes()
    slow.finish()
    assert (slow.store / "films").stat().st_mode & 0o777 == 0o555
    (slow.store / "films").chmod(0o755)


def test_deleting_its_folder_calls_it_off(slow):
    slow.start_upload()
    shutil.rmtree(slow.view / "films")
    slow.await_sent()
    assert sorted(os.listdir(slow.store)) == sorted(os.listdir(slow.view)) == [
        "docs", "notes.txt", "other.txt"]


def test_a_newer_version_calls_it_off(slow):
    slow.start_upload()
    (slow.view / "films/new").write_text("short after all\n")
    wait_until(lambda: not slow.changes() and not slow.temporaries(), "the newer version")
    assert (slow.store / "films/new").read_text() == "short after all\n"


@on_both
def test_their_change_meanwhile_is_kept(slow):
    slow.start_upload("films/old")
    (slow.store / "films/old").write_text("theirs\n")
    slow.save_notes()
    slow.finish()
    assert (slow.store / "films/old").read_text() == "theirs\n"
    assert (slow.store / slow.conflicts()["films/old"]).stat().st_size == FILM_BYTES


@pytest.mark.parametrize("mishap", ["crash", "outage"])
def test_it_is_cut_short_and_leaves_nothing_behind(slow, mishap):
    slow.start_upload()
    if mishap == "crash":
        slow.agent.kill()
        slow.link.widen()
        slow.agent.start()
    else:
        slow.leave()
        slow.remote.connect()
    slow.finish()
    assert (slow.store / "films/new").stat().st_size == FILM_BYTES


@pytest.mark.parametrize("count", [1, 100], ids=["one large", "many small"])
def test_their_commit_meanwhile_sets_my_repository_apart(slow, world, count):
    here, there = slow.view / "synth", slow.store / "synth"
    story.write_program(world, there, ["wave"])
    slow.sync()
    slow.agent.run("offline")
    size = FILM_BYTES // 8 // count
    write_tree(here, {f"film/{name}": os.urandom(size) for name in range(count)})
    mine = world.shell("git -c core.compression=0 add film && git commit -qm Film && rm -r film &&"
                       "git rev-parse HEAD", here).strip()
    slow.agent.run("online")
    # By now the first check of the repository is too old to count.
    wait_until(lambda: slow.link.carried > 3 * BYTES_A_SECOND, "the upload")
    theirs = world.shell("git commit -qm Theirs --allow-empty && git rev-parse HEAD", there).strip()
    slow.finish()
    copy = slow.store / slow.conflicts()["synth/.git"]
    for folder, head in ((there / ".git", theirs), (copy, mine)):
        world.run("git", "--git-dir", folder, "fsck", "--full")
        assert world.run("git", "--git-dir", folder, "rev-parse", "HEAD").stdout.strip() == head


def test_a_database_keeps_its_log_until_it_can_be_replaced(slow, world):
    with closing(sqlite3.connect(world.root / "data.db", isolation_level=None)) as database:
        database.executescript("PRAGMA journal_mode = WAL; CREATE TABLE rows (value);")
        theirs = {name: (world.root / name).read_bytes() for name in ("data.db", "data.db-wal")}
    write_tree(slow.store, theirs)
    slow.sync()
    with closing(sqlite3.connect(slow.view / "data.db", isolation_level=None)) as database:
        database.execute("INSERT INTO rows VALUES (zeroblob(?))", [FILM_BYTES // 4])
    wait_until(slow.temporaries, "the upload")
    assert {name: (slow.store / name).read_bytes() for name in theirs} == theirs
    slow.finish()
    assert "data.db-wal" not in read_tree(slow.store)
