"""The everyday commands, as a new user meets them."""

import os
import re
import shutil
import signal

import pytest

from rig.mounts import is_mounted
from rig.trees import read_tree, write_tree
from rig.wait import wait_until

FILES = {"tickets/train.pdf": "t" * 2000, "tickets/-hotel\n.pdf": "h" * 1000,
         "films/secret-film.mkv": "f" * 50000}


@pytest.fixture
def source(world):
    write_tree(world.folder("nas"), FILES)
    return world.root / "nas"


def test_a_first_session(world, agent, source):
    def say(*words, **options):
        return agent.run(*words, **options).stdout

    view = world.home / "Hoarder/nas"
    assert "hoarder add NAME SOURCE" in say("status")
    assert "Nothing is pinned" in say("pin")
    assert "no projects yet" in say("projects")
    assert "No file has been missed" in say("misses")
    assert re.search(rf"3 files, 51.8.KiB.*find it at {view}", say("add", "nas", "nas/"), re.S)
    assert re.search(r"budget is 10.0.KiB", say("budget", "10", "KiB"))
    assert re.search(rf"hoarded +2.9.KiB +{source}/tickets", say("pin", ".", cwd=view / "tickets"))
    assert "Nothing was changed" in say("prepare", "--dry-run")
    assert say("prepare").endswith("Ready to go offline.\n")

    assert "hoarder online" in say("offline")
    assert "offline by choice" in say("status")
    assert "hoarder online" in say("sync", status=1)
    assert "Not everything is ready" in say("prepare", status=1)
    assert (view / "tickets/train.pdf").read_text() == FILES["tickets/train.pdf"]
    say("miss", view / "films/secret-film.mkv", "--severity", "3")
    assert re.search(r" 3 +not hoarded +.*secret-film.mkv", say("misses"))

    say("online")
    assert re.search(r"hoarder budget \d+M", say("prepare", status=None))
    assert "Up to date" in say("sync")
    assert "Unpin that folder" in agent.run("unpin", view / "tickets/train.pdf", status=1).stderr
    say("unpin", source / "tickets")
    say("remove", "nas")
    assert not view.exists()
    assert read_tree(source) == {name: text.encode() for name, text in FILES.items()}
    assert not re.search("train|hotel|secret-film|tickets", agent.log)


def test_odd_names_are_shown_safely_and_given_exactly_in_json(agent, source):
    agent.add(source)
    shown = agent.run("pin", "--", "-hotel\n.pdf", cwd=source / "tickets").stdout
    assert shown.splitlines()[1].endswith(r"/-hotel\x0a.pdf")
    assert [pin["path"] for pin in agent.json("pin")] == [f"{source}/tickets/-hotel\n.pdf"]


def test_one_bad_path_pins_nothing(world, agent, source):
    view = agent.add(source)
    assert "does not exist" in agent.run("pin", view / "films", view / "typo", status=1).stderr
    assert "not in any location" in agent.run("pin", view / "films", world.home, status=1).stderr
    assert agent.json("pin") == []


@pytest.mark.parametrize("words, hint", [
    ([], "--help"), (["fetch"], "not a command"), (["add", "nas"], "NAME SOURCE"),
    (["status", "nas"], "too many"), (["prepare", "--quickly"], "prepare --help"),
    (["miss", "file"], "--severity"), (["miss", "file", "--severity", "5"], "0"),
    (["pin", ""], "cannot be empty"), (["remove", b"\xff"], "UTF-8")])
def test_wrong_usage_needs_no_agent(world, words, hint):
    refusal = world.run("hoarder", *words, status=2)
    assert refusal.stdout == ""
    [line] = refusal.stderr.splitlines()
    assert hint in line


def test_output_that_cannot_be_written_is_a_failure(world, agent):
    refusal = world.run("sh", "-c", "hoarder status >/dev/full", status=1)
    assert "No space left" in refusal.stderr


def test_the_first_command_starts_the_agent(world, source):
    shutil.copy("/usr/local/share/dbus-1/services/com.example.Hoarder.Agent.service",
                world.services)
    world.run("hoarder", "add", "nas", source)
    view = world.home / "Hoarder/nas"
    assert is_mounted(view)
    os.kill(world.bus.pid, signal.SIGTERM)
    wait_until(lambda: not is_mounted(view), "the agent to end with the session")


def test_status_and_prepare_tell_of_unsent_changes_and_conflicts(agent, source):
    view = agent.add(source)
    agent.run("pin", view / "tickets")
    agent.run("offline")
    (view / "tickets/train.pdf").write_text("mine")
    (source / "tickets/train.pdf").write_text("theirs")
    assert "1 change is unsent" in agent.run("status").stdout
    assert "1 change is unsent" in agent.run("prepare", status=1).stdout
    agent.run("online")
    for command in ["prepare", "status"]:
        said = agent.run(command).stdout
        assert "1 conflict waits" in said and "unsent" not in said
    assert "train" not in agent.log
