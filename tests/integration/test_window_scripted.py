"""The window in states that the real agent cannot be put in on cue."""

import pytest

from rig.display import Display
from rig.gui import Gui
from rig.languages import Language
from rig.scripted_agent import ScriptedAgent, when

GIB = 1 << 30
STATUS = {"state": "connected", "budget_bytes": GIB, "locations": [
    {"name": "nas", "source": b"/mnt/nas", "view": b"/view", "state": "connected"}]}
NARROWEST = 360
MARKUP = "<b>a&b</b>"
LONG_NAME = "Minutes_of_the_annual_general_meeting_of_the_harbour_society_final.odt"
FILE = {"path": b"/mnt/nas/minutes/" + LONG_NAME.encode(), "bytes": GIB, "time": when(1e9)}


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


def test_news_from_the_agent_does_not_take_back_a_click_on_a_switch(world, agent):
    agent.answers["GetStatus"] = {**STATUS, "settings": {"auto_fill": False}}
    gui = Gui(Display(world, animates=True))
    gui.find("Budget")
    gui.press("ctrl+comma")
    gui.point_at("Fill Automatically", "label")
    with agent.changing():
        gui.display.xdotool("click", 1)
        assert agent.take_call("SetSetting").get_parameters().unpack() == ("auto_fill", True)
    gui.quit()


@pytest.fixture
def busy_agent(agent):
    """Something on every page, under awkward names."""
    projects = [{**project(0), "name": MARKUP, "pinned": True}, {**project(1), "name": LONG_NAME}]
    agent.answers.update(
        GetStatus={**STATUS, "conflicts": 1, "pending_changes": 1, "paused": True,
                   "settings": {"auto_fill": True}, "excluded": [FILE["path"]]},
        ListProjects=projects, ListProjectFiles=[FILE], ListPins=[FILE], ListMisses=[FILE],
        ListChanges=[{**FILE, "kind": "changed", "problem": MARKUP}], ListConflicts=[FILE],
        Prepare={"projects": projects, "needed_budget_bytes": 200 * GIB},
        GetInsights={"days": 30, "budget_95_bytes": 200 * GIB, "plots": [{"title": MARKUP}]})
    return agent


def visit_every_screen(gui):
    for key, text in [(2, MARKUP), (3, MARKUP), (4, f"*: {MARKUP}"), (5, MARKUP), (1, "nas")]:
        gui.press(f"alt+{key}")
        gui.find(text)
        yield
    for key, text in [("ctrl+g", MARKUP), ("ctrl+m", "*?"), ("ctrl+comma", "*20 GiB*"),
                      (None, LONG_NAME)]:
        if key:
            gui.press(key)
        else:
            gui.press("alt+2")
            gui.click(MARKUP, "label")
        gui.wait(lambda: len(gui.windows()) == 2, "the dialog")
        gui.find(text)
        yield
        gui.press("Escape")
        gui.await_window("Hoarder")


def test_every_screen_fits_a_phone_in_german_with_names_and_tab_stops(world, busy_agent):
    gui = Gui(Display(world), env=Language(world, "de_DE").env)
    gui.find("Verbunden")
    gui.resize(NARROWEST, 640)
    gui.wait(lambda: gui.frame()[1].width <= NARROWEST, "the narrow window")
    gui.wait(lambda: gui.find("Projekte", "tab").box.y > 500, "the tabs at the bottom")
    for _ in visit_every_screen(gui):
        assert gui.overflowing(NARROWEST) == []
        assert gui.wait(gui.frame, "its size")[1].width <= NARROWEST
        assert gui.unnamed() == []
        gui.tab_through(but="Schließen")
    gui.quit()


def test_empty_pages_say_what_will_appear(world, agent):
    gui = Gui(Display(world))
    gui.find("Budget")
    for key, text in enumerate(["No Projects Yet", "Nothing Pinned", "All Quiet",
                                "Not Enough History Yet"], 2):
        gui.press(f"alt+{key}")
        gui.find(text)
    gui.quit()
