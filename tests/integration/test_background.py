"""Filling unasked, as power and network allow, and suspend."""

import time
from pathlib import Path

import pytest

from rig.agent import Agent
from rig.system_bus import SystemBus
from rig.trees import write_tree
from rig.wait import wait_until

STEP_MS = 20


@pytest.fixture
def system_bus(world):
    return SystemBus(world)


@pytest.fixture
def agent(world, system_bus):
    agent = Agent(world)
    agent.env["HOARDER_AUTO_FILL_STEP_MS"] = str(STEP_MS)
    yield agent.start()
    agent.stop()


def await_hindrance(agent, name):
    wait_until(lambda: agent.status()["filling_waits"] == name, f"the hindrance {name!r}")


def await_hoard(agent, size):
    wait_until(lambda: agent.status()["hoard_bytes"] == size, f"a hoard of {size} bytes")


def assert_hoard_stays(agent, size):
    """No event says that nothing will happen, so this lets many chances pass."""
    time.sleep(40 * STEP_MS / 1000)
    assert agent.status()["hoard_bytes"] == size


def test_automatic_filling_needs_mains_an_unmetered_network_and_consent(
        world, system_bus, agent, sshfs):
    write_tree(sshfs.store, {"notes/a.txt": bytes(100)})
    system_bus.set_power(on_battery=True)
    await_hindrance(agent, "battery")
    agent.add(sshfs.path)
    world.run("cat", sshfs.path / "notes/a.txt")
    assert_hoard_stays(agent, 0)
    assert "mains power." in agent.run("set").stdout

    system_bus.set_metered(True)
    await_hindrance(agent, "metered")
    system_bus.set_power(on_battery=False)
    assert_hoard_stays(agent, 0)

    agent.run("set", "auto_fill", "off")
    system_bus.set_metered(False)
    await_hindrance(agent, "")
    assert_hoard_stays(agent, 0)

    agent.run("set", "auto_fill", "on")
    await_hoard(agent, 100)
    write_tree(sshfs.store, {"notes/b.txt": bytes(50)})
    agent.run("sync")
    world.run("cat", sshfs.path / "notes/b.txt")
    await_hoard(agent, 150)


@pytest.mark.parametrize("hindrance", ["metered", "low-battery"])
def test_pins_wait_in_the_background_but_going_offline_works(
        world, system_bus, agent, sshfs, hindrance):
    write_tree(sshfs.store, {"pinned.txt": bytes(100), "other.txt": bytes(50)})
    system_bus.set_metered(hindrance == "metered")
    system_bus.set_power(on_battery=True, percentage=10 if hindrance == "low-battery" else 80)
    await_hindrance(agent, hindrance)
    agent.add(sshfs.path)
    world.run("cat", sshfs.path / "other.txt")
    agent.run("offline")
    agent.run("pin", sshfs.path / "pinned.txt", status=None)
    agent.run("online")
    agent.restart()
    agent.await_state("connected")
    assert_hoard_stays(agent, 0)

    system_bus.set_metered(False)
    system_bus.set_power(on_battery=True, percentage=80)
    await_hoard(agent, 100)

    system_bus.set_metered(hindrance == "metered")
    system_bus.set_power(on_battery=True, percentage=10)
    await_hindrance(agent, hindrance)
    assert agent.json("prepare")["hoard_bytes"] == 150


def test_suspend_answers_a_stuck_reader_and_keeps_the_choice_to_be_offline(
        world, system_bus, agent, sshfs):
    write_tree(sshfs.store, {"far.txt": "far", "near.txt": "near"})
    agent.run("set", "auto_fill", "off")
    view = agent.add(sshfs.path)
    agent.run("pin", view / "near.txt")
    wait_until(system_bus.delays_sleep)
    sshfs.freeze()
    reader = world.spawn("cat", view / "far.txt")
    wait_until(lambda: reader.poll() is not None
               or Path(f"/proc/{reader.pid}/wchan").read_text() == "request_wait_answer")

    system_bus.set_asleep(True)
    wait_until(lambda: not system_bus.delays_sleep())
    status = agent.status()
    assert (status["state"], status["offline_by_choice"]) == ("offline", False)
    assert reader.wait(60) == 1
    assert (view / "near.txt").read_text() == "near"

    sshfs.thaw()
    system_bus.set_asleep(False)
    wait_until(system_bus.delays_sleep)
    agent.await_state("connected")
    assert (view / "far.txt").read_text() == "far"

    agent.run("offline")
    system_bus.set_asleep(True)
    wait_until(lambda: not system_bus.delays_sleep())
    system_bus.set_asleep(False)
    wait_until(system_bus.delays_sleep)
    assert "by choice" in agent.status()["locations"][0]["problem"]
