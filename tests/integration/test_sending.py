"""Changes on their way to the source, and others' on their way from it."""

import os
import shutil
import threading
import time
import unicodedata

import pytest

from rig.laptop import Laptop
from rig.remotes import Rclone, Sshfs
from rig.trees import read_tree
from rig.wait import wait_until

FILES = {"notes.txt": "one\n", "other.txt": "other\n", "docs/a.txt": "a\n"}


def test_changes_go_home_unasked(any_laptop):
    view = any_laptop.add(FILES).view
    (view / "notes.txt").write_text("two\n")
    (view / "docs").rename(view / "papers")
    (view / "other.txt").unlink()
    any_laptop.await_sent()
    assert read_tree(any_laptop.store) == {"notes.txt": b"two\n", "papers/a.txt": b"a\n"}


def test_others_changes_show_and_are_hoarded_unasked(any_laptop):
    view, store = any_laptop.add(FILES).view, any_laptop.store
    assert (view / "notes.txt").read_text() == "one\n"
    (store / "notes.txt").write_text("theirs\n")
    (store / "docs/new.txt").write_text("new\n")
    (store / "other.txt").unlink()
    size = sum(map(len, read_tree(store).values()))
    wait_until(lambda: any_laptop.agent.status()["hoard_bytes"] == size)
    any_laptop.leave()
    assert read_tree(view) == read_tree(store)


def test_a_file_that_became_a_folder_opens_as_one_after_a_sync(laptop):
    view = laptop.add(FILES).view
    assert (view / "notes.txt").is_file()
    (laptop.store / "notes.txt").unlink()
    (laptop.store / "notes.txt").mkdir()
    laptop.agent.run("sync")
    assert os.listdir(view / "notes.txt") == []


def test_a_lock_file_never_reaches_the_source(laptop):
    view = laptop.add(FILES).view
    laptop.leave()
    events = laptop.watch_server()
    (view / ".~lock.notes.txt#").write_text("me")
    assert (view / "notes.txt").read_text() == "one\n"
    (view / ".~lock.notes.txt#").unlink()
    assert laptop.agent.status()["pending_changes"] == 0
    laptop.come_back()
    assert events() == []


def test_saving_by_rename_is_one_update(laptop):
    view = laptop.add(FILES).view
    laptop.leave()
    events = laptop.watch_server()
    for text in ("two\n", "three\n"):
        (view / "notes.tmp").write_text(text)
        (view / "notes.tmp").rename(view / "notes.txt")
    assert [(name, change["kind"]) for name, change in laptop.changes().items()] == [
        ("notes.txt", "changed")]
    laptop.come_back()
    assert [event for event in events() if ".hoarder-" not in event] == ["MOVED_TO notes.txt"]


def test_a_half_written_file_stays_here(laptop):
    view = laptop.add(FILES).view
    with (view / "notes.txt").open("wb", buffering=0) as old, \
            (view / "new.txt").open("wb", buffering=0) as new:
        old.write(b"half")
        new.write(b"half")
        laptop.agent.run("sync", status=None)
        assert (laptop.store / "notes.txt").read_text() == "one\n"
        assert not (laptop.store / "new.txt").exists()
    laptop.sync()


def test_a_rename_races_an_upload(any_laptop):
    view = any_laptop.add(FILES).view
    content = os.urandom(24 << 20)
    (view / "docs/film").write_bytes(content)
    sync = threading.Thread(target=any_laptop.agent.run, args=["sync"], kwargs={"status": None})
    sync.start()
    wait_until(lambda: len(os.listdir(any_laptop.store / "docs")) > 1, "the upload")
    (view / "docs/film").rename(view / "film")
    (view / "docs/film").write_text("another\n")
    (view / "docs").rename(view / "papers")
    sync.join()
    any_laptop.sync()
    assert (any_laptop.store / "film").read_bytes() == content
    assert sorted(read_tree(view)) == ["film", "notes.txt", "other.txt", "papers/a.txt",
                                       "papers/film"]


def test_sending_leaves_an_open_file_as_it_was(any_laptop):
    path = any_laptop.add(FILES).view / "notes.txt"
    with path.open("a") as editor:
        editor.write("two\n")
        editor.flush()
        os.fsync(editor.fileno())
        os.utime(path, ns=(0, 1_600_000_000_123_456_789))
        before = path.stat()
        any_laptop.sync()
    any_laptop.leave()
    any_laptop.come_back()
    any_laptop.agent.restart()
    assert (path.stat().st_ino, path.stat().st_mtime_ns) == (before.st_ino, before.st_mtime_ns)


def test_a_denied_file_stays_queued_and_the_others_go_on(laptop):
    view = laptop.add(FILES).view
    laptop.leave()
    for name in FILES:
        (view / name).write_text("mine\n")
    (laptop.store / "docs").chmod(0o555)
    (laptop.store / "other.txt").chmod(0o444)
    laptop.remote.connect()
    assert "2 changes are unsent" in laptop.agent.run("sync", status=1).stdout
    assert {name: change["problem"] for name, change in laptop.changes().items()} == {
        name: "The source denies permission." for name in ("docs/a.txt", "other.txt")}
    assert (laptop.store / "notes.txt").read_text() == "mine\n"
    assert not laptop.agent.json("prepare", status=1)["ready"]
    assert "2 unsent changes" in laptop.agent.run("remove", "nas", status=1).stderr

    (laptop.store / "docs").chmod(0o755)
    (laptop.store / "other.txt").chmod(0o644)
    laptop.await_sent()
    assert read_tree(laptop.store) == {name: b"mine\n" for name in FILES}
    laptop.agent.run("remove", "nas")


@pytest.mark.as_root
def test_a_full_or_read_only_source(world, agent):
    remote = Sshfs(world)
    world.run("mount", "-t", "tmpfs", "-o", "size=1m", "server", remote.store)
    laptop = Laptop(agent, remote.connect()).add(FILES)
    (laptop.view / "notes.txt").write_bytes(bytes(2 << 20))
    (laptop.view / "small.txt").write_text("fits\n")

    def has_sent_what_fits():
        """The large upload may have the disk full at the moment when the small one comes."""
        agent.run("sync", status=1)
        changes = laptop.changes()
        assert all("is full" in change["problem"] or "may be full" in change["problem"]
                   for change in changes.values()), changes
        assert set(changes) in ({"notes.txt"}, {"notes.txt", "small.txt"})
        return "small.txt" not in changes

    wait_until(has_sent_what_fits)
    assert sorted(read_tree(laptop.store)) == sorted([*FILES, "small.txt"])
    assert (laptop.store / "notes.txt").read_text() == "one\n"

    wait_until(lambda: world.run("mount", "-o", "remount,ro,size=8m", remote.store,
                                 status=None).returncode == 0)
    (laptop.view / "other.txt").unlink()
    agent.run("sync", status=1)
    assert [bool(change["problem"]) for change in laptop.changes().values()] == [True, True]
    world.run("mount", "-o", "remount,rw", remote.store)
    laptop.sync()


@pytest.mark.parametrize("other", [b"other\n", bytes(2 << 20)], ids=["small", "large"])
def test_a_source_that_ignores_case(world, agent, other):
    remote = Rclone(world)
    remote.options += ("--vfs-case-insensitive",)
    laptop = Laptop(agent, remote.connect()).add({**FILES, "other.txt": other})
    view = laptop.view
    laptop.leave()
    (view / "notes.txt").rename(view / "Notes.txt")
    (view / "other.txt").unlink()
    (view / "OTHER.txt").write_bytes(other)
    (view / "twin").write_text("lower\n")
    (view / "TWIN").write_text("upper\n")
    laptop.come_back()
    tree = read_tree(view)
    assert (tree["Notes.txt"], tree["OTHER.txt"]) == (b"one\n", other)
    assert sorted(tree.values()) == sorted([b"a\n", b"lower\n", b"one\n", other, b"upper\n"])


def test_a_name_that_the_source_cannot_hold(world, agent):
    """An encrypted folder makes names longer."""
    remote = Rclone(world)
    password = world.run("rclone", "obscure", "--config=", "test").stdout.strip()
    remote.client_command = lambda: [
        "rclone", "mount", "--config=", f"--crypt-remote={remote.store}",
        f"--crypt-password={password}", "--low-level-retries=1", ":crypt:", remote.path]
    remote.mount()
    view = agent.add(remote.path)
    (view / ("long" * 50)).write_text("kept\n")
    agent.run("sync", status=1)
    assert "name" in agent.json("changes")[0]["problem"]
    (view / ("long" * 50)).rename(view / "short")
    agent.run("sync")
    remote.unmount()  # it still lists the name that it refused
    remote.mount()
    assert read_tree(remote.path) == {"short": b"kept\n"}


def test_shifted_times_cause_no_conflict_and_no_upload(laptop):
    view, store = laptop.add(FILES).view, laptop.store
    laptop.leave()
    (view / "notes.txt").write_text("two\n")
    (view / "other.txt").write_text("other\n")
    (view / "docs/a.txt").unlink()
    for name in FILES:
        os.utime(store / name, (0, (store / name).stat().st_mtime + 3600))
    untouched = (store / "other.txt").stat().st_ino
    laptop.come_back()
    assert read_tree(store) == {"notes.txt": b"two\n", "other.txt": b"other\n", "docs": "folder"}
    assert (store / "other.txt").stat().st_ino == untouched


def test_a_change_within_one_tick_of_the_clock_is_followed(laptop):
    view, store = laptop.add(FILES).view, laptop.store
    notes = store / "notes.txt"

    def changes_in_time():
        tick = int(time.time()) + 2
        for text in ("1st\n", "2nd\n"):
            notes.write_text(text)
            os.utime(notes, (tick, tick))
            is_in_time = time.time() < tick + 2
            laptop.agent.run("sync")
        return is_in_time

    wait_until(changes_in_time, "two changes close enough together")
    assert (view / "notes.txt").read_text() == "2nd\n"


def test_names_are_kept_byte_for_byte(laptop):
    names = ["two words", "line\nbreak", unicodedata.normalize("NFC", "café"),
             unicodedata.normalize("NFD", "café"), os.fsdecode(b"caf\xe9"), "-rf", "\x1b[31m",
             "'); DROP TABLE nodes; --", ".hoarder-notes"]
    view = laptop.add({f"theirs/{name}": "theirs" for name in names}).view
    laptop.leave()
    for name in names:
        (view / name).write_bytes(os.fsencode(name))
    assert sorted(laptop.changes()) == sorted(names)
    shown = laptop.agent.run("changes").stdout
    assert len(shown.splitlines()) == len(names) and "\x1b" not in shown
    laptop.come_back()
    assert sorted(os.listdir(laptop.store)) == sorted([*names, "theirs"])
    assert sorted(os.listdir(view / "theirs")) == sorted(names)


def test_nothing_is_read_or_written_through_a_symlink(world, laptop):
    outside = world.folder("outside")
    (outside / "a.txt").write_text("secret\n")
    (laptop.store / "away").symlink_to(outside)
    view = laptop.add(FILES).view
    assert (view / "away").is_symlink()
    assert laptop.agent.status()["hoard_bytes"] == sum(map(len, FILES.values()))
    laptop.leave()
    (view / "docs/a.txt").write_text("mine\n")
    (view / "notes.txt").write_text("mine too\n")
    shutil.rmtree(laptop.store / "docs")
    (laptop.store / "docs").symlink_to(outside)
    (laptop.store / "notes.txt").unlink()
    (laptop.store / "notes.txt").symlink_to(outside / "a.txt")
    laptop.remote.connect()
    laptop.agent.run("sync")
    assert (view / "docs").is_symlink() and (view / "notes.txt").is_symlink()
    assert read_tree(outside) == {"a.txt": b"secret\n"}
    assert {b"mine\n", b"mine too\n"} <= set(read_tree(laptop.store).values())


def test_a_spared_source_is_not_touched_between_syncs(world, agent):
    """LaRosa's own case: a slow disk as the source, and flash as the hoard."""
    remote = Sshfs(world)
    remote.server_command = lambda: ["socat", "-r", world.root / "requests",
                                     *(word.removesuffix(",nofork")
                                       for word in Sshfs.server_command(remote)[1:])]
    laptop = Laptop(agent, remote.connect()).add(FILES)
    agent.run("set", "spare_sources", "on")
    agent.restart()
    wait_until(lambda: agent.status()["observer"]["directories"] == 2)
    laptop.sync()
    before = (world.root / "requests").read_bytes()
    assert b"notes.txt" in before and b"docs" in before
    (laptop.view / "notes.txt").write_text("two\n")
    # Nothing must happen, which only time can show: a whole round of each background task.
    deadline = time.monotonic() + 11
    while time.monotonic() < deadline:
        assert len(read_tree(laptop.view)) == len(FILES)
        time.sleep(0.5)
    # Whenever another test mounts something, the observer opens the top folder again.
    since = (world.root / "requests").read_bytes().removeprefix(before)
    assert [name for name in (b".txt", b"docs", b".hoarder-") if name in since] == []
    laptop.sync()
