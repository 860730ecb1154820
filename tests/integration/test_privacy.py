"""Pausing, excluding and forgetting."""

import pytest

from rig.history import recorded_names
from rig.trees import write_tree


@pytest.fixture
def folder(world, agent):
    path = world.home / "papers"
    write_tree(path, dict.fromkeys(["a", "b", "c", "diary/day", "diary-two/night"], "x"))
    agent.run("watch", path)
    return path


def stored_bytes(world, pattern):
    return b"".join(path.read_bytes() for path in world.data.glob(pattern))


def test_nothing_is_recorded_while_paused(world, agent, folder):
    world.run("cat", folder / "a")
    agent.run("pause")
    agent.restart()
    agent.run("watch", folder)
    assert agent.status()["paused"]
    world.run("cat", folder / "b")
    agent.run("resume")
    world.run("cat", folder / "c")
    assert recorded_names(agent) == {"a", "c"}


def test_nothing_is_recorded_in_an_excluded_folder(world, agent, folder):
    agent.run("exclude", "diary", cwd=folder)
    agent.restart()
    agent.run("watch", folder)
    assert agent.status()["excluded"] == [str(folder / "diary")]
    world.shell("cat diary/day diary-two/night; mv a diary/hidden; mv diary/day out", folder)
    assert recorded_names(agent) == {"night", "a", "out"}
    assert b"diary/" not in stored_bytes(world, "history.db*")

    assert "as a part of" in agent.run("include", folder / "diary/x", status=1).stderr
    agent.run("include", folder / "diary")
    assert "is not excluded" in agent.run("include", folder / "diary", status=1).stderr
    world.run("cat", folder / "diary/hidden")
    assert "hidden" in recorded_names(agent)


def test_forgotten_names_are_gone_from_the_files(world, agent, folder):
    write_tree(folder / "diary", {"Makefile": "all: day\n", "first-title": "x"})
    world.shell("cat a diary/* diary-two/night", folder)
    agent.restart()
    agent.run("watch", folder)
    world.shell("mv b diary/moved-in; cat diary/moved-in", folder)
    assert "moved-in" in recorded_names(agent)
    assert b"first-title" in stored_bytes(world, "*.db*")

    agent.run("forget", folder / "diary")
    assert recorded_names(agent) == {"a", "night"}
    for name in [b"diary/", b"first-title", b"moved-in", b"papers/b"]:
        assert name not in stored_bytes(world, "*.db*")

    (world.data / "history.db.damaged").write_text("night")
    agent.run("forget", "--all")
    assert b"night" not in stored_bytes(world, "*.db*")
    world.run("cat", folder / "c")
    assert recorded_names(agent) == {"c"}


def test_forgetting_by_a_view_path_erases_misses(laptop):
    laptop.add({"x/wanted": "x"}, pinned=False).leave()
    laptop.world.run("cat", laptop.view / "x/wanted", status=1)
    assert len(laptop.agent.json("misses")) == 1
    laptop.agent.run("forget", laptop.view / "x")
    assert laptop.agent.json("misses") == []
    assert b"x/wanted" not in stored_bytes(laptop.world, "*.db*")


def test_forget_needs_a_path_or_all(agent):
    for words in [[], ["--all", "/a"], [""]]:
        agent.run("forget", *words, status=2)
