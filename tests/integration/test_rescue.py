"""Getting work back when the agent or its database is gone."""

import os
import sqlite3
from contextlib import closing

import pytest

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
    wrecked.agent.run("rescue", world.root / "out")
    assert read_tree(world.root / "out") == UNSENT


@pytest.mark.parametrize("end", ["kill", "stop"])
def test_what_was_never_closed_is_set_aside(world, laptop, end):
    view = laptop.add(FILES).view
    files = [os.open(view / name, os.O_WRONLY | os.O_CREAT | os.O_TRUNC | os.O_CLOEXEC)
             for name in ("same.txt", "new.txt")]
    for file in files:
        os.write(file, b"half")
    # Not by way of a child process, which would close its copies of the descriptors.
    process, laptop.agent.process = laptop.agent.process, None
    (process.kill if end == "kill" else process.terminate)()
    process.wait()
    for file in files:
        with pytest.raises(OSError):
            os.close(file)
    laptop.agent.start()
    laptop.sync()
    assert read_tree(view) == {name: text.encode() for name, text in FILES.items()}
    laptop.agent.run("rescue", world.root / "out")
    assert read_tree(world.root / "out") == {"nas/same (unfinished).txt": b"half",
                                             "nas/new (unfinished).txt": b"half"}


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
