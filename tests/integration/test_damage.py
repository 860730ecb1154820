"""Files of the hoard that the local disk has damaged or lost."""

import os
import random

import pytest

from rig.agent import Agent
from rig.laptop import Laptop
from rig.mounts import unmount
from rig.power import Disk
from rig.trees import read_tree

SMALL = random.Random(1).randbytes(3_000)
LARGE = random.Random(2).randbytes(20 << 20)
NOTES = {"notes.txt": b"the version on the source\n", "other.txt": b"other\n"}
LOST = "the version that is lost\n"


def find_local_file(laptop, content):
    (path,) = [path for path in (laptop.world.data / "locations").rglob("*")
               if not path.is_symlink() and path.is_file() and path.read_bytes() == content]
    return path


def spoil(path, offset):
    with path.open("r+b") as file:
        file.seek(offset)
        file.write(b"!" * 16)


def overwrite(path):
    spoil(path, path.stat().st_size * 2 // 3)


def overwrite_and_put_time_back(path):
    before = path.stat()
    overwrite(path)
    os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))


def cut_short(path):
    os.truncate(path, path.stat().st_size // 2)


def leave_with_damage(laptop, content, damage=overwrite_and_put_time_back):
    laptop.add({"file": content, "other.txt": "other\n"})
    laptop.leave()
    damage(find_local_file(laptop, content))


def reconnect(laptop):
    laptop.remote.connect()
    laptop.agent.await_state("connected")


def holds(path, content):
    """Keeps megabytes out of a failure's message."""
    return path.read_bytes() == content


def append(path):
    with path.open("ab") as file:
        file.write(b"more")


@pytest.mark.parametrize("content, damage", [
    (SMALL, overwrite), (SMALL, overwrite_and_put_time_back), (SMALL, cut_short),
    (LARGE, overwrite), (LARGE, overwrite_and_put_time_back),
], ids=["small", "small-same-time", "cut-short", "large", "large-same-time"])
def test_a_damaged_copy_is_refused_offline_and_fetched_again(laptop, content, damage):
    leave_with_damage(laptop, content, damage)
    with pytest.raises(OSError):
        (laptop.view / "file").read_bytes()
    assert (laptop.view / "other.txt").read_text() == "other\n"
    reconnect(laptop)
    assert holds(laptop.view / "file", content)


@pytest.mark.parametrize("content", [SMALL, LARGE], ids=["small", "large"])
def test_the_first_read_of_a_damaged_copy_is_right_online(laptop, content):
    laptop.add({"file": content})
    overwrite_and_put_time_back(find_local_file(laptop, content))
    assert holds(laptop.view / "file", content)


@pytest.mark.as_root
def test_damage_below_the_file_system_is_noticed(world, sshfs):
    """It changes none of the file's times."""
    disk = Disk(Agent(world), "32M")
    laptop = Laptop(disk.agent.start(), sshfs).add({"file": SMALL})
    laptop.leave()
    disk.agent.stop()
    unmount(disk.point)
    spoil(disk.image, disk.image.read_bytes().index(SMALL) + 100)
    disk.mount()
    disk.agent.start()
    with pytest.raises(OSError):
        (laptop.view / "file").read_bytes()
    reconnect(laptop)
    assert holds(laptop.view / "file", SMALL)
    disk.agent.stop()


@pytest.mark.parametrize("content", [SMALL, LARGE], ids=["small", "large"])
def test_appending_to_a_damaged_copy_starts_from_the_good_version(laptop, content):
    laptop.add({"file": content})
    overwrite_and_put_time_back(find_local_file(laptop, content))
    append(laptop.view / "file")
    laptop.sync()
    assert holds(laptop.store / "file", content + b"more")


def test_appending_to_a_damaged_copy_is_refused_offline(laptop):
    leave_with_damage(laptop, SMALL)
    with pytest.raises(OSError):
        append(laptop.view / "file")
    laptop.come_back()
    assert holds(laptop.store / "file", SMALL)


def test_a_damaged_copy_is_not_sent_for_a_renamed_file_that_others_deleted(laptop):
    leave_with_damage(laptop, SMALL)
    (laptop.view / "file").rename(laptop.view / "renamed")
    (laptop.store / "file").unlink()
    laptop.come_back()
    assert list(read_tree(laptop.store)) == ["other.txt"]


def test_prepare_fetches_a_damaged_copy_again(laptop):
    laptop.add({"file": SMALL})
    overwrite_and_put_time_back(find_local_file(laptop, SMALL))
    assert laptop.agent.json("prepare")["ready"]
    laptop.leave()
    assert holds(laptop.view / "file", SMALL)


def test_doctor_finds_a_damaged_copy(laptop):
    def damage_found():
        return [item for item in laptop.agent.json("doctor", status=None)
                if item["verdict"] != "ok" and "damaged" in item["finding"]]

    leave_with_damage(laptop, SMALL, damage=lambda path: None)
    assert not damage_found()
    overwrite_and_put_time_back(find_local_file(laptop, SMALL))
    assert damage_found()


@pytest.mark.parametrize("restarts", [True, False], ids=["stopped", "running"])
@pytest.mark.parametrize("script", [
    "cat >notes.txt",
    "cat >notes.tmp; mv notes.tmp notes.txt",
    "mv notes.txt notes.txt~; cat >notes.txt; rm notes.txt~",
    "rm notes.txt; cat >notes.txt",
    "cat >notes.tmp; mv notes.tmp notes.txt; mv notes.txt final.txt",
    "cat >other.txt; mv other.txt notes.txt",
], ids=["overwrite", "rename-over", "vim", "delete-and-write", "renamed-twice", "edit-and-move"])
def test_lost_unsent_content_deletes_nothing_on_the_source(laptop, script, restarts):
    laptop.add(NOTES)
    laptop.leave()
    laptop.world.run("sh", "-ec", script, cwd=laptop.view, input=LOST)
    if restarts:
        laptop.agent.stop()
    find_local_file(laptop, LOST.encode()).unlink()
    if restarts:
        laptop.agent.start()
    laptop.come_back()
    assert read_tree(laptop.store) == NOTES


def test_an_unreadable_draft_does_not_keep_the_agent_from_starting(laptop):
    laptop.add(NOTES).agent.stop()
    node = find_local_file(laptop, NOTES["notes.txt"]).name.split("-")[0]
    draft = laptop.world.data / f"locations/nas/unsent/{node}.draft"
    draft.write_text("torn")
    draft.chmod(0)
    laptop.agent.start()
    assert read_tree(laptop.view) == NOTES


def test_an_unsent_file_that_no_commit_vouches_for_is_not_sent(laptop):
    """A save that failed may leave one, and others may have changed the file since."""
    laptop.add(NOTES).agent.stop()
    node = find_local_file(laptop, NOTES["notes.txt"]).name.split("-")[0]
    unsent = laptop.world.data / "locations/nas/unsent"
    (unsent / node).write_text("left over\n")
    (unsent / f"{node}.path").symlink_to("notes.txt")
    laptop.agent.start()
    laptop.agent.run("sync", status=None)
    assert read_tree(laptop.store) == NOTES
    laptop.agent.run("rescue", laptop.world.root / "out")
    assert read_tree(laptop.world.root / "out") == {"nas/notes.txt": b"left over\n"}


def test_a_new_file_that_cannot_be_read_back_counts_as_saved_work(laptop):
    """After a power cut it may still have its draft's name."""
    laptop.add(NOTES).leave()
    (laptop.view / "new.txt").write_text(LOST)
    laptop.agent.stop()
    saved = find_local_file(laptop, LOST.encode())
    saved.rename(saved.with_suffix(".draft")).chmod(0)
    assert laptop.agent.start().status()["stranded_files"] == 1


def test_an_append_of_which_only_the_size_reached_the_disk_is_undone(laptop):
    """After a power cut, ext4 shows such a write as zeros."""
    laptop.add(NOTES).leave()
    (laptop.view / "notes.txt").write_text("saved\n")
    laptop.agent.stop()
    os.truncate(find_local_file(laptop, b"saved\n"), 70)
    laptop.agent.start()
    laptop.come_back()
    assert (laptop.store / "notes.txt").read_text() == "saved\n"
