"""The context menus of Nautilus and Dolphin."""

import configparser
import json
import shlex
import subprocess
from pathlib import Path

import pytest

from rig.trees import write_tree
from rig.wait import wait_until

SHARE = Path("/usr/local/share")
NAME = "-a <b> & $(c)\n.txt"


@pytest.fixture
def view(world, agent):
    write_tree(world.folder("source"), {NAME: "content"})
    return agent.add(world.root / "source")


def test_nautilus_shows_emblems_and_the_items_that_apply(world, agent, view):
    nautilus = world.spawn("python3", "-m", "rig.nautilus", view / NAME, stdin=subprocess.PIPE,
                           stdout=subprocess.PIPE, cwd=Path(__file__).parents[1], bufsize=0)

    def menu_once(state):
        emblem = f"emblem-hoarder-{state}-symbolic"
        assert (SHARE / f"icons/hicolor/scalable/emblems/{emblem}.svg").exists()
        while (shown := json.loads(nautilus.stdout.readline()))["emblems"] != [emblem]:
            pass
        return shown["menu"]

    assert json.loads(nautilus.stdout.readline()) == {"emblems": [], "menu": []}
    assert menu_once("remote") == ["Keep Offline", "Report as Missing"]
    nautilus.stdin.write(b"Keep Offline\n")
    assert menu_once("pinned") == ["Stop Keeping Offline"]
    nautilus.stdin.write(b"Stop Keeping Offline\n")
    assert menu_once("hoarded") == ["Keep Offline"]
    nautilus.stdin.close()
    assert agent.json("pin") == []


def choose_in_dolphin(world, label, path, status=0):
    menu = configparser.ConfigParser(interpolation=None)
    menu.read(SHARE / "kio/servicemenus/com.example.Hoarder.desktop")
    actions = [menu[f"Desktop Action {name}"]
               for name in menu["Desktop Entry"]["Actions"].split(";") if name]
    [command] = [action["Exec"] for action in actions if action["Name"] == label]
    world.run(*(path if word == "%F" else word for word in shlex.split(command)), status=status)


def test_dolphin_s_items(world, agent, view):
    told = world.root / "notifications"
    world.spawn("python3", "-m", "dbusmock", "--session", "--template", "notification_daemon",
                "--logfile", told)
    world.run("gdbus", "wait", "--session", "org.freedesktop.Notifications")
    choose_in_dolphin(world, "Keep Offline", view / NAME)
    assert [pin["ready"] for pin in agent.json("pin")] == [True]
    choose_in_dolphin(world, "Stop Keeping Offline", view / NAME)
    assert agent.json("pin") == []
    choose_in_dolphin(world, "Report as Missing", view / NAME)
    assert [miss["path"] for miss in agent.json("misses")] == [str(world.root / "source" / NAME)]

    choose_in_dolphin(world, "Keep Offline", world.home / "<b>", status=1)
    wait_until(lambda: "&lt;b&gt; is not in any location" in told.read_text(), "the notification")
