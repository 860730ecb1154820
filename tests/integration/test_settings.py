"""The settings, and the outlook on a fill."""

import pytest
from gi.repository import GLib

from rig import story
from rig.bus import Bus
from rig.trees import write_tree


def test_a_setting_outlasts_a_restart(agent):
    before = agent.json("set")
    assert before["auto_fill"] and not before["spare_sources"]
    agent.run("set", "Auto-Fill", "OFF")
    agent.run("set", "spare_sources", "yes")
    agent.restart()
    assert agent.status()["settings"] == {**before, "auto_fill": False, "spare_sources": True}
    assert agent.run("set").stdout.split()[:2] == ["auto_fill", "off"]


def test_bad_settings_are_refused(world, agent):
    before = agent.status()
    assert "“offline”" in agent.run("set", "offline", "on", status=2).stderr
    assert "“on” or “off”" in agent.run("set", "auto_fill", "perhaps", status=2).stderr
    assert "“on” or “off”" in agent.run("set", "auto_fill", status=2).stderr
    with pytest.raises(GLib.Error, match="either on or off"):
        Bus(world).call_agent("SetSetting", "(sv)", "auto_fill", GLib.Variant("s", "off"))
    assert agent.status() == before


def test_the_outlook_foretells_a_fill_and_changes_nothing(world, agent, sshfs):
    def outlook(budget=0):
        return Bus(world).call_agent("GetOutlook", "(t)", budget)[0]

    story.write_source(world, sshfs.store)
    write_tree(sshfs.store, {"ticket.pdf": bytes(700)})
    agent.add(sshfs.path)
    agent.run("budget", str(story.BUDGET))
    agent.run("pin", sshfs.path / "ticket.pdf")
    story.work_on(world, sshfs.path / "code/synth")
    agent.run("sync")
    before = outlook()
    assert not before["ready"] and before["coming"] == ["synth"] and before["going"] == []
    assert agent.status()["hoard_bytes"] == before["pinned_bytes"] == 700

    result = agent.json("prepare")
    assert before["fetch_bytes"] == result["fetched_bytes"]
    after = outlook()
    assert after["ready"] and after["fetch_files"] == 0 and after["coming"] == []
    assert after["project_bytes"] == agent.json("projects")[0]["bytes"]
    assert 700 + after["project_bytes"] + after["other_bytes"] == result["hoard_bytes"]

    tight = outlook(700)
    assert tight["going"] == ["synth"] and tight["evict_bytes"] == result["hoard_bytes"] - 700
    assert outlook(2**64 - 1)["evict_files"] == 0
    assert agent.status()["hoard_bytes"] == result["hoard_bytes"]
