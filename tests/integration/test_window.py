"""Clicks through the window on the real agent, and checks the effect on the command line."""

from rig import story
from rig.display import Display
from rig.gui import Gui


def test_going_offline_hoards_the_active_project(world, agent, sshfs):
    story.write_source(world, sshfs.store)
    agent.add(sshfs.path)
    agent.run("budget", str(story.BUDGET))
    story.work_on(world, sshfs.path / "code/synth")
    assert [project["hoarded"] for project in agent.json("projects")] == [False]

    gui = Gui(Display(world))
    gui.click("Going Offline")
    gui.find("Ready to Go")
    gui.find("synth")
    assert [project["hoarded"] for project in agent.json("projects")] == [True]
    assert 0 < agent.status()["hoard_bytes"] <= story.BUDGET
    gui.click("Done")
    gui.await_window("Hoarder")
    gui.quit()
