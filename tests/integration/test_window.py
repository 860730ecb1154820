"""Clicks through the window on the real agent, and checks the effect on the command line."""

import os
import re
import shutil
import time
from pathlib import Path

import pytest

from rig import story
from rig.agent import BUS_NAME
from rig.display import Display
from rig.gui import Gui
from rig.remotes import Sshfs
from rig.trees import read_tree, write_tree
from rig.wait import wait_until

MARKUP = "<i>a&b"


@pytest.fixture
def display(world):
    return Display(world)


@pytest.fixture
def view(world, agent, sshfs):
    """Nothing is hoarded here unless the test asks for it."""
    agent.run("set", "auto_fill", "off")
    story.write_source(world, sshfs.store)
    write_tree(sshfs.store, {f"notes/{name}": name for name in (MARKUP, "b.txt", "c.txt")})
    agent.run("budget", str(story.BUDGET))
    return agent.add(sshfs.path)


def pinned(agent):
    return {Path(pin["path"]).name: pin["ready"] for pin in agent.json("pin")}


def test_the_first_run_offers_a_mount_and_sets_the_budget(world, agent, display):
    nas = Sshfs(world, "fileserver").connect()
    write_tree(nas.store, {"recent.txt": "text"})
    agent.run("set", "auto_fill", "off")
    usual_budget = agent.status()["budget_bytes"]
    gui = Gui(display)
    gui.find("The record is never sent anywhere*")
    gui.click("Get Started")
    gui.click(nas.name)
    gui.click("Name", "text box")
    gui.press("ctrl+a")
    gui.type(".hidden")
    gui.click("Budget", "slider")
    gui.press("Home")
    assert gui.unnamed() == []
    gui.click("Start Hoarding")
    gui.find("*does not start with a dot*")
    gui.click("Name", "text box")
    gui.press("ctrl+a")
    gui.type("work")
    gui.click("Start Hoarding")
    gui.find("Going offline would fetch 4 bytes.")
    gui.click("Going Offline", "button")
    gui.find("Ready to Go")

    status = agent.status()
    assert [(place["name"], place["source"]) for place in status["locations"]] == [
        ("work", str(nas.path))]
    assert status["budget_bytes"] <= 100 << 20 < usual_budget
    assert status["hoard_bytes"] == len("text")
    gui.quit()


def test_going_offline_says_what_does_not_fit_and_raises_the_budget(world, agent, sshfs, view,
                                                                    display):
    story.work_on(world, sshfs.path / "code/synth")
    agent.run("budget", "100")
    gui = Gui(display)
    gui.find("Not Everything Fits")
    gui.click("Going Offline", "button")
    gui.find("Does not fit: needs * more budget")
    assert gui.unnamed() == []
    assert [project["hoarded"] for project in agent.json("projects")] == [False]

    gui.click("Raise Budget to *")
    gui.find("Ready to Go")
    gui.find("synth")
    assert [project["hoarded"] for project in agent.json("projects")] == [True]
    assert 100 < agent.status()["hoard_bytes"] <= agent.status()["budget_bytes"]
    gui.click("Done")
    gui.find("Ready to Leave")
    gui.quit()


def test_the_slider_previews_a_budget_before_it_is_set(world, agent, sshfs, view, display):
    story.work_on(world, sshfs.path / "code/synth")
    gui = Gui(display)
    gui.find("Not Ready Yet")
    gui.click("Budget", "slider")
    gui.press("End")
    gui.find("Would come: * files · synth")
    gui.find("Would go: nothing")
    assert gui.unnamed() == []
    assert agent.status()["budget_bytes"] == story.BUDGET
    gui.click("Set Budget")
    wait_until(lambda: agent.status()["budget_bytes"] > story.BUDGET)
    gui.quit()


def test_pinning_by_chooser_and_by_dropping(world, agent, view, display):
    gui = Gui(display, "--page=pins")
    gui.find("Nothing Pinned")
    gui.click("Pin Files…")
    gui.choose("Pin Files", view / "notes" / MARKUP)
    gui.find(MARKUP, "label")
    gui.find("Hoarded · 6 bytes · nas/notes")
    assert pinned(agent) == {MARKUP: True}
    assert gui.unnamed() == []

    gui.click(f"Unpin: {MARKUP}")
    gui.find(f"Unpinned “{MARKUP}”")
    wait_until(lambda: pinned(agent) == {})
    gui.find("Undo", "button").activate()
    wait_until(lambda: pinned(agent) == {MARKUP: True})

    gui.drop(view / "code/router", view / "notes/b.txt")
    wait_until(lambda: pinned(agent) == {MARKUP: True, "router": True, "b.txt": True})
    gui.quit()


def test_a_project_is_found_opened_renamed_pinned_and_excluded(world, agent, sshfs, view, display):
    for name in ("synth", "ledger"):
        story.work_on(world, sshfs.path / "code" / name)

    def project(name):
        return {each["name"]: each for each in agent.json("projects")}.get(name, {})

    gui = Gui(display, "--page=projects")
    gui.click("Pin: ledger")
    wait_until(lambda: project("ledger")["pinned"] and project("ledger")["hoarded"])
    assert gui.unnamed() == []
    gui.press("ctrl+f")
    gui.type("SYN")
    gui.wait(lambda: "ledger" not in gui.names(), "the search")
    gui.click("The projects as tiles*")
    gui.await_window("synth")
    gui.find("*nas/code/synth*\n*day, * · *")
    assert gui.unnamed() == []
    button = gui.find("Pin: *", "button").name
    gui.click(button)
    wait_until(lambda: pinned(agent) == {button.removeprefix("Pin: "): True})
    gui.click("Exclude", "label")
    wait_until(lambda: project("synth")["excluded"])
    gui.click("Name", "text box")
    gui.press("ctrl+a")
    gui.type("<b>a&b</b>\n")
    wait_until(lambda: project("<b>a&b</b>"))
    gui.press("Escape")
    gui.find("No Projects Found")
    gui.quit()


def test_a_miss_is_reported_offline_and_its_project_arrives_later(world, agent, sshfs, view,
                                                                  display):
    def rated():
        return [(Path(miss["path"]).name, miss["severity"]) for miss in agent.json("misses")
                if not miss["automatic"]]

    sshfs.disconnect()
    agent.await_state("offline")
    world.run("cat", view / "code/router/main.c", status=1)
    gui = Gui(display)
    gui.find("You Are Offline")
    gui.click("Report a Missing File", "button")
    gui.await_window("Missing File")
    gui.type("/elsewhere\n")
    gui.find("/elsewhere is not in any location*")
    gui.click("main.c")
    gui.click("I have to switch to another task")
    assert gui.unnamed() == []
    gui.click("Report")
    gui.find("It will arrive when you reconnect")
    assert rated() == [("main.c", 1)]

    # As a notification does it, and with a name that no entry can hold.
    odd = os.fsdecode(b"caf\xe9\n.txt")
    world.run("hoarder-gui", f"--report-miss={odd}", cwd=view / "notes")
    gui.await_window("Missing File")
    gui.press("Down", "space", "alt+r")
    gui.await_window("Hoarder")
    assert rated() == [("main.c", 1), (odd, 3)]

    sshfs.connect()
    wait_until(lambda: [project for project in agent.json("projects")
                        if project["name"] == "router" and project["hoarded"]])
    world.run("hoarder-gui", "--page=activity")
    gui.find("Hoarded · * · I have to switch to another task")
    gui.quit()


def test_conflicts_are_settled_in_all_three_ways(agent, sshfs, view, display):
    names = [MARKUP, "b.txt", "c.txt"]
    agent.run("pin", view / "notes")
    agent.run("offline")
    for name in names:
        (view / "notes" / name).write_text("mine")
        (sshfs.store / "notes" / name).write_text("their text")
    gui = Gui(display)
    gui.find("Working Offline")
    gui.click("3 unsent changes")
    gui.find("Changed · 4 bytes · nas/notes")
    gui.click("Overview")
    gui.click("Go Online")
    gui.find("3 conflicts")
    gui.click("Activity")
    gui.find("Keep Both")
    assert gui.unnamed() == []

    order = [Path(conflict["path"]).name for conflict in agent.json("conflicts")]
    for name, clicks in zip(order, [("Keep Mine", "Replace"), ("Keep Theirs", "Delete"),
                                    ("Keep Both",)]):
        for click in clicks:
            gui.click(click, "button")
        gui.wait(lambda: len(gui.windows()) == 1 and gui.names().count(name) == 0, "its going")
    assert agent.json("conflicts") == []
    agent.run("sync")
    notes = read_tree(sshfs.store / "notes")
    assert [notes.pop(name) for name in order] == [b"mine", b"their text", b"their text"]
    assert list(notes.values()) == [b"mine"]
    gui.quit()


def test_preferences_reach_the_agent(world, agent, sshfs, view, display):
    story.work_on(world, sshfs.path / "code/synth")
    gui = Gui(display)
    gui.find("Budget")
    gui.press("ctrl+comma")
    gui.click("Budget, such as *", "text box")
    gui.press("ctrl+a")
    gui.type("plenty\n")
    gui.await_window("Could Not Set the Budget")
    gui.click("Close")
    gui.click("Fill Automatically", "label")
    wait_until(lambda: agent.status()["settings"]["auto_fill"])
    assert gui.unnamed() == []

    gui.click("Privacy")
    gui.click("Pause Learning", "label")
    wait_until(lambda: agent.status()["paused"])
    gui.click("Exclude a Folder")
    gui.choose("Choose a Folder", view / "photos")
    wait_until(lambda: agent.status()["excluded"] == [str(sshfs.path / "photos")])
    assert gui.unnamed() == []
    gui.click("Forget Everything…")
    gui.await_window("Forget Everything?")
    assert agent.json("projects")
    gui.click("Forget", "button")
    wait_until(lambda: agent.json("projects") == [])

    gui.click("Hoard", "tab")
    gui.click("Remove: nas")
    gui.await_window("Remove “nas”?")
    gui.click("Remove", "button")
    wait_until(lambda: agent.status()["locations"] == [])
    gui.click("Add Location")
    gui.await_window("Add Location")
    gui.click("Other Folder…")
    gui.choose("Choose a Folder", sshfs.path / "notes")
    gui.click("Start Hoarding")
    gui.find("Remove: notes")
    gui.quit()


def test_insights_offer_the_budget_that_the_history_needed(world, agent, sshfs, view, display):
    photographs = sorted((sshfs.path / "photos").iterdir())[:2]
    rows = [f"{int(time.time()) - day * 86400}\tuse\t{path.stat().st_size}\t{path}\n"
            for day in range(40, 0, -1) for path in photographs]
    (world.root / "trace").write_text("".join(["time\top\tsize\tpath\n", *rows]))
    agent.run("import", "trace")
    gui = Gui(display, "--page=insights")
    gui.find("On your history, 2.0 MiB would have covered 0 of * days")
    gui.click("Set Budget")
    gui.wait(lambda: any(re.search(r"covered (\d+) of \1 days", name) for name in gui.names()),
             "every day to be covered")
    assert agent.status()["budget_bytes"] > 2 * story.BUDGET
    gui.quit()


def test_a_stopped_agent_is_reported_and_started_again(world, agent, view, display):
    gui = Gui(display)
    gui.find("Budget")
    agent.stop()
    gui.find("Hoarder Is Not Running")
    (world.services / f"{BUS_NAME}.service").write_text(
        f"[D-BUS Service]\nName={BUS_NAME}\nExec={shutil.which('hoarder-agent')}\n")
    world.run("hoarder-gui", "--going-offline")
    gui.click("Start Hoarder")
    gui.find("Ready to Go")
    assert agent.status()["state"] == "connected"
    gui.quit()


def test_an_unknown_page_is_wrong_usage(world):
    assert "no page called “nope”" in world.run("hoarder-gui", "--page=nope", status=2).stderr
