"""Getting work back when the agent or its database is gone."""

import os
import shutil
import sqlite3
from contextlib import closing

import pytest

from rig.agent import Agent
from rig.display import Display
from rig.gui import Gui
from rig.laptop import Laptop
from rig.trees import read_tree

FILES = {"docs/notes.txt": "one\n", "same.txt": "same\n"}
ODD = os.fsdecode(b"-caf\xe9\n.txt")
UNSENT = {"nas/papers/notes.txt": b"one\ntwo\n", f"nas/{ODD}": b"odd\n", "nas/link": "-> papers"}


@pytest.fixture
def wrecked(laptop):
    view = laptop.add(FILES).view
    laptop.leave()
    with (view / "docs/notes.txt").open("a") as file:
        file.write("two\n")
    (view / "docs").rename(view / "papers")
    (view / "draft").write_text("odd\n")
    (view / "draft").rename(view / ODD)
    (view / "link").symlink_to("papers")
    laptop.agent.kill()
    for path in laptop.world.data.glob("hoard.db*"):
        path.unlink()
    return laptop


def assert_work_waits(agent, count):
    assert agent.status()["stranded_files"] == count
    for command in ("status", "changes", "sync", "doctor"):
        said = agent.run(command, status=None).stdout
        assert "hoarder rescue" in said, command
        for comfort in ("No change is unsent", "All changes have been sent", "Up to date"):
            assert comfort not in said
    assert not agent.json("prepare", "--dry-run", status=1)["ready"]
    assert "hoarder rescue" in agent.run("prepare", status=1).stdout


def assert_nothing_waits(agent):
    assert agent.status()["stranded_files"] == 0
    assert "hoarder rescue" not in agent.run("status").stdout
    assert "No change is unsent" in agent.run("doctor", status=None).stdout
    assert agent.json("prepare")["ready"]


@pytest.mark.parametrize("how", ["emptied", "deleted"])
def test_work_that_the_database_has_lost_is_named_until_it_is_moved_out(world, wrecked, how):
    if how == "emptied":
        (world.data / "hoard.db").touch(0o600)
    agent, out = wrecked.agent.start(), world.root / "out"
    assert_work_waits(agent, len(UNSENT))
    agent.run("rescue", out)
    agent.run("rescue", "--move", "/proc/nowhere", status=1)
    (world.root / "inside").symlink_to(world.data)
    assert "outside the hoard" in agent.run("rescue", "--move", "inside/out", status=1).stderr
    assert agent.status()["stranded_files"] == len(UNSENT)

    agent.run("rescue", "--move", out)
    assert read_tree(out) == UNSENT
    assert_nothing_waits(agent)
    assert not any((world.data / "locations/nas/unsent").iterdir())


def test_an_older_database_strands_what_it_never_heard_of(world, laptop):
    agent, view = laptop.agent, laptop.add(FILES).view
    laptop.leave()
    agent.stop()
    shutil.copy(world.data / "hoard.db", world.root / "backup")
    agent.start()
    (view / "new.txt").write_text("new\n")
    (view / "same.txt").write_text("edited\n")
    agent.stop()
    shutil.copy(world.root / "backup", world.data / "hoard.db")
    agent.start()
    assert_work_waits(agent, 2)

    agent.run("rescue", "--move", world.root / "out")
    assert read_tree(world.root / "out") == {"nas/new.txt": b"new\n", "nas/same.txt": b"edited\n"}
    laptop.remote.connect()
    laptop.sync()
    assert (laptop.remote.store / "same.txt").read_text() == FILES["same.txt"]
    assert_nothing_waits(agent)


def test_without_an_agent_work_is_named_and_never_taken_away(world, wrecked):
    (world.data / "hoard.db").write_bytes(b"rubble" * 1000)
    agent = wrecked.agent
    assert "3 files" in agent.run("status", status=1).stderr
    assert "hoarder rescue" in agent.run("status", status=1).stderr
    assert any("3 files" in finding["finding"] and "hoarder rescue" in finding["remedy"]
               for finding in agent.json("doctor", status=1))
    for name in ("first", "second"):
        agent.run("rescue", "--move", world.root / name)
        assert read_tree(world.root / name) == UNSENT


def test_a_database_that_fails_under_the_agent_hides_no_work(world, laptop):
    agent, view = laptop.agent, laptop.add(FILES).view
    laptop.leave()
    (view / "new.txt").write_text("new\n")
    with closing(sqlite3.connect(world.data / "hoard.db")) as database:
        database.execute("ALTER TABLE nodes RENAME TO lost")
        assert "1 file of your work is waiting" in agent.run("status", status=1).stderr
        assert "No change is unsent" not in agent.run("doctor", status=1).stdout
        agent.run("rescue", "--move", world.root / "out")
        database.execute("ALTER TABLE lost RENAME TO nodes")
    assert read_tree(world.root / "out") == {"nas/new.txt": b"new\n"}
    assert (view / "new.txt").read_text() == "new\n"


def test_the_window_saves_the_work(world, wrecked):
    (world.data / "hoard.db").write_bytes(b"rubble" * 1000)
    out = world.folder("out")
    gui = Gui(Display(world))
    gui.find("Hoarder Is Not Running")
    gui.find("3 files of your work are waiting")
    gui.find("*hoarder rescue*")
    assert gui.unnamed() == []

    (world.data / "hoard.db").unlink()
    wrecked.agent.start()
    gui.find("Get Started")
    gui.find("3 files of your work are waiting")
    wrecked.remote.connect()
    wrecked.agent.add(wrecked.remote.path)
    gui.find("Work Is Waiting")
    gui.click("Save Files…")
    gui.choose("Choose a Folder", out)
    gui.find("Saved 3 files in “out”")
    assert read_tree(out) == UNSENT
    wrecked.agent.run("prepare")
    gui.find("Ready to Leave")
    assert "Save Files…" not in gui.names()
    gui.quit()


def test_with_no_agent_and_a_destroyed_database(world, wrecked):
    (world.data / "hoard.db").write_bytes(b"rubble" * 1000)
    assert "hoarder rescue" in world.run("hoarder-agent", status=1).stderr
    world.kill(world.bus)
    out = world.root / "out"
    assert len(wrecked.agent.json("rescue", out)) == len(UNSENT)
    assert read_tree(out) == UNSENT

    (out / "nas/papers/notes.txt").write_text("edited since\n")
    wrecked.agent.run("rescue", out)
    assert (out / "nas/papers/notes.txt").read_text() == "edited since\n"
    assert (out / "nas/papers/notes (2).txt").read_text() == "one\ntwo\n"
    assert "Cannot write" in wrecked.agent.run("rescue", "/proc/nowhere", status=1).stderr


def test_adding_the_location_again_keeps_what_was_unsent(world, wrecked):
    wrecked.remote.connect()
    wrecked.agent.start().add(wrecked.remote.path)
    wrecked.sync()
    assert_work_waits(wrecked.agent, len(UNSENT))
    wrecked.agent.run("rescue", "--move", world.root / "out")
    assert read_tree(world.root / "out") == UNSENT
    assert_nothing_waits(wrecked.agent)
    assert not any((world.data / "rescued").iterdir())


def end_agent_while_writing(laptop, names, end="kill"):
    files = [os.open(laptop.view / name, os.O_WRONLY | os.O_CREAT | os.O_TRUNC | os.O_CLOEXEC)
             for name in names]
    for file in files:
        os.write(file, b"half")
    # Not by way of a child process, which would close its copies of the descriptors.
    process, laptop.agent.process = laptop.agent.process, None
    (process.kill if end == "kill" else process.terminate)()
    process.wait()
    for file in files:
        with pytest.raises(OSError):
            os.close(file)


def assert_only_drafts_wait(agent, count):
    assert agent.json("prepare", "--dry-run")["ready"]
    assert agent.json("prepare")["ready"]
    status = agent.status()
    assert (status["stranded_files"], status["unfinished_files"]) == (0, count)
    for command in ("status", "doctor", "prepare"):
        said = agent.run(command, status=None).stdout
        assert f"{count} unfinished file" in said and "hoarder rescue --move" in said, command
        assert "of your work" not in said


@pytest.mark.parametrize("end", ["kill", "stop"])
def test_what_was_never_closed_is_set_aside_and_hinders_no_trip(world, laptop, end):
    view = laptop.add(FILES).view
    end_agent_while_writing(laptop, ["same.txt", "new.txt"], end)
    laptop.agent.start()
    laptop.sync()
    assert read_tree(view) == {name: text.encode() for name, text in FILES.items()}
    assert_only_drafts_wait(laptop.agent, 2)
    laptop.agent.run("rescue", "--move", world.root / "out")
    assert read_tree(world.root / "out") == {"nas/same (unfinished).txt": b"half",
                                             "nas/new (unfinished).txt": b"half"}
    assert_nothing_waits(laptop.agent)


def test_a_draft_is_known_under_any_name(world, laptop):
    names = ["plain", "v1.2 (a)", "x" * 251 + ".txt"]
    laptop.add(FILES)
    for loses_labels in (False, False, True):
        end_agent_while_writing(laptop, names)
        for label in (world.data / "locations/nas/unsent").glob("*.path") if loses_labels else []:
            label.unlink()
        laptop.agent.start()
    laptop.sync()
    assert_only_drafts_wait(laptop.agent, 3 * len(names))


def test_saved_work_never_passes_for_a_draft(world, laptop):
    agent, view = laptop.agent, laptop.add(FILES).view
    laptop.leave()
    (view / "poem (unfinished).txt").write_text("saved\n")
    end_agent_while_writing(laptop, ["poem.txt"])
    for database in world.data.glob("hoard.db*"):
        database.unlink()
    laptop.remote.connect()
    agent.start().add(laptop.remote.path)
    assert_work_waits(agent, 1)
    assert agent.status()["unfinished_files"] == 1
    agent.run("rescue", "--move", world.root / "out")
    assert read_tree(world.root / "out") == {"nas/poem [unfinished].txt": b"saved\n",
                                             "nas/poem (unfinished).txt": b"half"}


def test_the_window_mentions_a_draft_and_is_ready(world, laptop):
    laptop.add(FILES)
    end_agent_while_writing(laptop, ["new.txt"])
    laptop.agent.start()
    laptop.sync()
    gui = Gui(Display(world))
    gui.find("Ready to Leave")
    gui.find("1 unfinished file was set aside")
    gui.click("Save Files…")
    gui.choose("Choose a Folder", world.folder("out"))
    gui.find("Saved 1 file in “out”")
    gui.wait(lambda: "Save Files…" not in gui.names(), "the bar to go")
    gui.quit()


def test_going_offline_in_the_window_names_the_waiting_work(world, wrecked):
    wrecked.remote.connect()
    wrecked.agent.start().add(wrecked.remote.path)
    gui = Gui(Display(world), "--going-offline")
    gui.find("Not Everything Is Ready")
    gui.find("*Press “Save Files…” in the main window*")
    assert not any("out of reach" in name for name in gui.names())


@pytest.mark.parametrize("name", ["hoard.db", "history.db"])
def test_a_newer_format_is_refused_untouched(world, agent, name):
    agent.stop()
    with closing(sqlite3.connect(world.data / name)) as database:
        database.execute("PRAGMA user_version = 99")
    before = (world.data / name).read_bytes()
    assert "newer Hoarder" in world.run("hoarder-agent", status=1).stderr
    assert (world.data / name).read_bytes() == before


def test_damage_to_the_history_leaves_the_hoard_alone(world, laptop):
    view = laptop.add(FILES).view
    laptop.leave()
    (view / "new.txt").write_text("new\n")
    laptop.agent.stop()
    (world.data / "history.db").write_bytes(b"rubble" * 1000)
    laptop.agent.start()
    assert sorted(read_tree(view)) == sorted([*FILES, "new.txt"])


@pytest.mark.as_root
def test_the_agent_starts_on_a_full_disk_and_sends_what_is_unsent(world, sshfs):
    world.data.mkdir(parents=True)
    world.run("mount", "-t", "tmpfs", "-o", "size=32m,mode=0700", "disk", world.data)
    laptop = Laptop(Agent(world).start(), sshfs).add(FILES)
    laptop.leave()
    (laptop.view / "same.txt").write_text("edited\n")
    laptop.agent.stop()
    filled = world.run("dd", "if=/dev/zero", f"of={world.data}/ballast", "bs=64k", status=1)
    assert "No space left" in filled.stderr
    laptop.agent.start()
    laptop.come_back()
    assert (laptop.store / "same.txt").read_text() == "edited\n"
    laptop.agent.stop()
