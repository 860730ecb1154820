"""hoarder-tray: the icon in a real panel, notifications in a real daemon, and the sidebar."""

import os
import signal
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from rig.bus import Bus
from rig.display import Display
from rig.panel import TRAY, WATCHER, Dunst, Panel, Tray
from rig.scripted_agent import ScriptedAgent
from rig.trees import write_tree
from rig.wait import wait_until

PREFIX = Path("/usr/local")
HOSTILE = "<b>a&b<b>"


@pytest.fixture
def display(world):
    return Display(world, "640x400")


@pytest.fixture
def tray(world, display):
    tray = Tray(world)
    yield tray
    tray.stop()


def await_window_options(tray):
    """The options of the hoarder-gui that the tray has started."""
    def find():
        for process in Path("/proc").glob("[0-9]*"):
            try:
                words = (process / "cmdline").read_bytes().split(b"\0")[:-1]
                if os.getsid(int(process.name)) == tray.process.pid and words \
                        and words[0].endswith(b"/hoarder-gui"):
                    return words
            except OSError:
                continue

    return [os.fsdecode(word) for word in wait_until(find, "the window")[1:]]


def test_the_icon_follows_the_agent_and_outlasts_the_panel(world, display, agent, sshfs, tray):
    panel = Panel(display)
    assert tray.await_icon("connected")["Status"] == "Passive"
    write_tree(sshfs.store, {"a.txt": bytes(100)})
    agent.add(sshfs.path)
    wait_until(lambda: tray.properties()["Status"] == "Active")
    wait_until(panel.items)
    world.run("hoarder-tray")
    assert len(panel.items()) == 1

    panel.choose(tray, "Work Offline")
    assert tray.await_icon("offline")["ToolTip"][3].startswith("Offline")
    assert agent.status()["offline_by_choice"]
    agent.run("online")
    tray.await_icon("connected")

    panel.kill()
    panel.start()
    wait_until(panel.items)
    panel.choose(tray, "Pause Learning")
    tray.await_icon("paused")
    assert agent.status()["paused"]

    agent.run("pin", sshfs.path / "a.txt")
    agent.run("budget", "10")
    shown = tray.await_icon("attention")
    assert shown["Status"] == "NeedsAttention"
    assert (PREFIX / f"share/icons/hicolor/scalable/status/{shown['IconName']}.svg").exists()
    agent.stop()
    tray.await_icon("stopped")
    agent.start()
    tray.await_icon("attention")
    panel.choose(tray, "Going Offline…")
    assert await_window_options(tray) == ["--going-offline"]


def test_an_entry_is_chosen_in_a_panel_that_gets_the_menu_late(world, display, agent, tray):
    """The panel lists the icon at once, and opens a menu of its own until the tray answers."""
    agent.add(world.folder("source"))
    tray.await_icon("connected")
    [owner] = tray.bus.call("org.freedesktop.DBus", "/", "org.freedesktop.DBus.GetNameOwner",
                            "(s)", TRAY)
    world.signal(tray.process, signal.SIGSTOP)
    with ThreadPoolExecutor() as pool:
        try:
            panel = Panel(display)
            world.run("gdbus", "wait", "--session", WATCHER)
            tray.bus.call(WATCHER, "/StatusNotifierWatcher",
                          f"{WATCHER}.RegisterStatusNotifierItem", "(s)", owner)
            wait_until(panel.items)
            choice = pool.submit(panel.choose, tray, "Pause Learning")
            wait_until(panel.shows_its_own_menu)
        finally:
            world.signal(tray.process, signal.SIGCONT)
        choice.result()
    tray.await_icon("paused")


def test_notifications_need_no_panel(world, display, agent, sshfs, tray):
    dunst = Dunst(display)
    write_tree(sshfs.store, {"plan.txt": "first", "keep.txt": "keep"})
    view = agent.add(sshfs.path)
    tray.await_icon("connected")
    agent.run("pin", view / "plan.txt")
    agent.run("prepare")
    assert dunst.dismiss()[0] == "Ready to Go"

    write_tree(sshfs.store, {HOSTILE: "far"})
    agent.run("sync")
    agent.run("offline")
    (view / "plan.txt").write_text("mine")
    agent.run("prepare", status=1)
    assert dunst.dismiss() == ("Not Everything Is Ready", "Out of reach: nas · 1 unsent change")

    world.run("cat", view / HOSTILE, status=1)
    wait_until(dunst.count)
    dunst.click()
    assert await_window_options(tray) == [f"--report-miss={sshfs.path / HOSTILE}"]
    title, body = dunst.dismiss()
    assert title == "1 file is not on this computer"
    assert body.startswith("&lt;b&gt;a&amp;b&lt;b&gt;\n")

    write_tree(sshfs.store, {"plan.txt": "theirs, and longer"})
    agent.run("online")
    agent.run("sync", status=None)
    wait_until(dunst.count, "word of the conflict")
    assert "1 conflict" in tray.await_icon("attention")["ToolTip"][3]
    agent.run("resolve", view / "plan.txt", "--keep", "both")
    wait_until(lambda: dunst.count() == 0, "its withdrawal")


def test_work_that_nothing_sends_is_named_until_it_is_moved_out(world, display, agent, tray):
    dunst = Dunst(display)
    waiting = "1 file of your work is waiting"
    write_tree(world.data, {"rescued/nas/saved.txt": "all", "rescued/nas/a (unfinished)": "half"})
    agent.restart()
    shown = tray.await_icon("attention")
    assert (shown["Status"], shown["ToolTip"][3]) == ("NeedsAttention", waiting)

    agent.add(world.folder("source"))
    wait_until(lambda: tray.properties()["ToolTip"][3] == f"Connected · {waiting}")
    agent.run("prepare", status=1)
    assert dunst.dismiss() == ("Not Everything Is Ready", waiting)
    agent.run("rescue", "--move", world.root / "out")
    tray.await_icon("connected")


def test_notices_are_grouped_spaced_and_not_repeated(world, display, tray):
    dunst = Dunst(display)
    status = {"state": "connected", "pending_changes": 1, "locations": [{"name": "nas"}]}
    agent = ScriptedAgent(world.env["DBUS_SESSION_BUS_ADDRESS"], GetStatus=status)
    try:
        tray.await_icon("busy")
        started = time.monotonic()
        agent.emit("Notice", "miss", {"path": b"/nas/first\xff\n"})
        assert dunst.dismiss()[1].startswith("first\ufffd\ufffd")
        agent.emit("Notice", "miss", {"path": b"/nas/first\xff\n"})
        for number in range(200):
            agent.emit("Notice", "miss", {"path": b"/nas/%d" % (number % 100)})
        title, body = dunst.dismiss()
        assert time.monotonic() - started > 5
        assert title == "100 files are not on this computer"
        assert body.startswith("99, 98, 97, 96 and 96 more\n")

        agent.emit("Notice", "of a later version", {})
        agent.emit("Notice", "stuck", {"path": b"/nas/big.iso", "problem": "The source is full"})
        title, body = dunst.dismiss()
        assert title == "1 change cannot be sent"
        assert body.startswith("big.iso\nThe source is full\n")
    finally:
        agent.stop()


def test_views_come_and_go_in_the_sidebar(world, agent, sshfs, tray):
    def accounts():
        objects = bus.call(TRAY, path, "org.freedesktop.DBus.ObjectManager.GetManagedObjects")[0]
        found = [each.get("org.freedesktop.CloudProviders.Account") for each in objects.values()]
        return [(each["Name"], each["Path"], each["StatusDetails"]) for each in found if each]

    bus = Bus(world)
    entry = (PREFIX / "share/cloud-providers/com.example.Hoarder.ini").read_text().splitlines()
    keys = dict(line.split("=") for line in entry[1:])
    path = keys["ObjectPath"]
    assert keys["BusName"] == TRAY
    tray.await_icon("connected")
    for _ in range(2):
        view = str(agent.add(sshfs.path))
        wait_until(lambda: accounts() == [("nas", view, "Connected")])
        agent.run("offline")
        wait_until(lambda: accounts() == [("nas", view, "Offline")])
        agent.run("online")
        agent.run("remove", "nas")
        wait_until(lambda: accounts() == [])


def test_the_autostart_entry_brings_up_the_tray_and_the_agent(world):
    service = "com.example.Hoarder.Agent.service"
    (world.services / service).write_text((PREFIX / "share/dbus-1/services" / service).read_text())
    world.spawn("gio", "launch", PREFIX / f"etc/xdg/autostart/{TRAY}.desktop")
    for name in (TRAY, "com.example.Hoarder.Agent"):
        world.run("gdbus", "wait", "--session", "--timeout=60", name)


def test_the_desktop_files_and_the_metadata_are_valid(world):
    entries = [PREFIX / "share/applications/com.example.Hoarder.desktop",
               PREFIX / f"etc/xdg/autostart/{TRAY}.desktop"]
    assert world.run("desktop-file-validate", *entries).stdout == ""
    world.run("appstreamcli", "validate", "--no-net",
              PREFIX / "share/metainfo/com.example.Hoarder.metainfo.xml")
