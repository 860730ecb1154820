"""The window in states that the real agent cannot be put in on cue."""

import pytest

from rig.display import Display
from rig.gui import Gui
from rig.scripted_agent import ScriptedAgent

GIB = 1 << 30
STATUS = {"state": "connected", "budget_bytes": GIB, "locations": [
    {"name": "nas", "source": b"/mnt/nas", "view": b"/view", "state": "connected"}]}
NARROWEST = 360


def project(number):
    return {"id": str(number), "name": f"project {number}", "bytes": GIB // (number + 1)}


@pytest.fixture
def agent(world):
    agent = ScriptedAgent(world.env["DBUS_SESSION_BUS_ADDRESS"], GetStatus=STATUS, GetOutlook={},
                          ListPins=[], ListChanges=[], ListConflicts=[], ListMisses=[], GetStats={},
                          ListProjects=[], GetInsights={})
    yield agent
    agent.stop()


def test_going_offline_shows_the_time_left_and_can_be_cancelled(world, agent):
    gui = Gui(Display(world), "--going-offline")
    preparing = agent.take_call("Prepare")
    world.run("hoarder-gui", "--going-offline")
    amounts = iter(range(0, GIB, 1 << 16))

    def has_estimate():
        agent.emit("Progress", "fetching", next(amounts), GIB)
        return any(" of 1.0 GiB · Time left: " in name for name in gui.names())

    gui.wait(has_estimate, "the time left")
    gui.click("Cancel")
    agent.answer(agent.take_call("Cancel"))
    preparing.return_dbus_error("com.example.Hoarder.Error.Cancelled", "Cancelled.")
    gui.find("What was fetched so far stays hoarded.")
    gui.quit()


def test_a_long_list_builds_few_rows_and_yields_to_the_keyboard(world, agent):
    agent.answers["ListProjects"] = [project(number) for number in range(2000)]
    gui = Gui(Display(world), "--page=projects")
    assert len(gui.find("Projects", "list").children()) < 300
    gui.press("ctrl+f")
    gui.type("1999")
    gui.wait(lambda: "project 0" not in gui.names(), "the search")
    gui.press("Tab", "Return")
    listing = agent.take_call("ListProjectFiles")
    assert listing.get_parameters().unpack() == ("1999",)
    listing.return_dbus_error("com.example.Hoarder.Error.NotFound", "It is <gone> & lost.")
    gui.find("It is <gone> & lost.")
    gui.quit()


def test_the_empty_pages_fit_a_phone(world, agent):
    gui = Gui(Display(world))
    gui.find("Budget")
    gui.resize(NARROWEST, 640)
    for key, text in [(2, "No Projects Yet"), (3, "Nothing Pinned"), (4, "All Quiet"),
                      (1, "Budget")]:
        gui.press(f"alt+{key}")
        gui.wait(lambda: (box := gui.find(text).box).x + box.width <= NARROWEST, f"{text} to fit")
    for key, title in [("ctrl+m", "Missing File"), ("ctrl+comma", "Preferences")]:
        gui.press(key)
        gui.await_window(title)
        assert gui.wait(lambda: gui.frame()[1].width, "its size") <= NARROWEST
        gui.press("Escape")
        gui.await_window("Hoarder")
    gui.quit()
