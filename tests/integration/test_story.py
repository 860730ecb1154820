"""The main job, from end to end."""

import errno
import os

import pytest

from rig import story
from rig.trees import read_tree
from rig.wait import wait_until


def files_of(folder):
    return {str(path) for path in folder.iterdir() if path.is_file()}


@pytest.mark.any_user
def test_watch_learn_prepare_and_keep_working(world, agent, sshfs):
    story.write_source(world, sshfs.store)
    view = agent.add(sshfs.path)
    agent.run("budget", str(story.BUDGET))
    assert agent.status()["locations"][0]["bytes"] > story.BUDGET
    used = ["synth", "ledger"]
    for name in used:
        story.work_on(world, sshfs.path / "code" / name)
    assert agent.status()["observer"]["mode"].startswith("fanotify")

    projects = {project["name"]: set(project["files"]) for project in agent.json("projects")}
    assert set(projects) == set(used)
    for name in used:
        folder = sshfs.path / "code" / name
        assert files_of(folder) <= projects[name]
        assert all(path.startswith(f"{folder}/") for path in projects[name])
    assert agent.json("prepare")["ready"]
    assert all(project["hoarded"] for project in agent.json("projects"))
    assert 0 < agent.status()["hoard_bytes"] <= story.BUDGET

    sshfs.disconnect()
    agent.restart()
    assert agent.status()["state"] == "offline"
    for name in used:
        assert read_tree(view / "code" / name) == read_tree(sshfs.store / "code" / name)
        expected = story.build(world, sshfs.store / "code" / name).read_bytes()
        assert story.build(world, view / "code" / name).read_bytes() == expected
    photo = "photos/harbour-0.raw"
    assert sorted(os.listdir(view / "photos")) == sorted(os.listdir(sshfs.store / "photos"))
    assert (view / photo).stat().st_size == (sshfs.store / photo).stat().st_size
    with pytest.raises(OSError) as refusal:
        (view / photo).read_bytes()
    assert refusal.value.errno == errno.ENETDOWN
    assert [(miss["path"], miss["automatic"]) for miss in agent.json("misses")] == [
        (str(sshfs.path / photo), True)]


def test_a_missed_file_and_its_project_arrive_unasked(world, agent, sshfs):
    story.write_source(world, sshfs.store)
    view = agent.add(sshfs.path)
    agent.run("budget", str(story.BUDGET))
    sshfs.disconnect()
    agent.await_state("offline")
    assert "Network is down" in world.run("cat", view / "code/router/main.c", status=1).stderr

    sshfs.connect()
    wait_until(lambda: [project for project in agent.json("projects")
                        if project["name"] == "router" and project["hoarded"]])
    sshfs.disconnect()
    assert agent.json("misses")[0]["hoarded"]
    assert world.run(story.build(world, view / "code/router")).stdout == "router 3\n"


def test_the_demo_tells_the_story(world):
    told = world.run("python3", "-m", "dev.demo", cwd=os.path.dirname(story.__file__) + "/..")
    assert "synth 6" in told.stdout
    assert "Network is down" in told.stdout
    assert "router 3" in told.stdout
