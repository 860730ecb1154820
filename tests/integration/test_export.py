"""`hoarder export`, read by the real tools. Each must take the planned files and no others."""

import http.client
import json
import os
import socket

import pytest

from rig.names import HARD_NAMES, LOOKALIKES
from rig.trees import read_tree, write_tree
from rig.wait import wait_until

NOT_UTF8 = os.fsdecode(b"latin\xe9")

# No listener, discovery, relay, report or upgrade: it only scans its one folder.
SYNCTHING_CONFIG = """<configuration version="36">
  <folder id="nas" path="{folder}" fsWatcherEnabled="false" autoNormalize="false"/>
  <gui enabled="true"><address>{socket}</address><apikey>test</apikey></gui>
  <options>
    <listenAddress></listenAddress> <startBrowser>false</startBrowser>
    <globalAnnounceEnabled>false</globalAnnounceEnabled>
    <localAnnounceEnabled>false</localAnnounceEnabled>
    <relaysEnabled>false</relaysEnabled> <natEnabled>false</natEnabled>
    <urAccepted>-1</urAccepted> <autoUpgradeIntervalH>0</autoUpgradeIntervalH>
    <crashReportingEnabled>false</crashReportingEnabled> <databaseTuning>small</databaseTuning>
  </options>
</configuration>"""


@pytest.fixture
def source(world, agent):
    source = world.folder("source")
    write_tree(source, {name: "planned" for name in HARD_NAMES})
    write_tree(source, {name: "too large" * 1000 for name in LOOKALIKES})
    agent.add(source)
    agent.run("budget", "1K")
    agent.run("pin", *(source / name for name in HARD_NAMES))
    return source


def export(agent, source, format, path, left_out):
    """Returns the names that the list should carry."""
    result = agent.run("export", "--json", "--format", format, "--output", path,
                       status=1 if left_out else 0)
    reported = {item["path"] for item in json.loads(result.stdout)["left_out"]}
    assert reported == {str(source / name) for name in left_out}
    assert len(result.stderr.splitlines()) == len(left_out)
    return set(HARD_NAMES) - set(left_out)


@pytest.mark.parametrize("format, left_out, command", [
    ("rsync", ["line\nbreak"], ["rsync", "-a", "--files-from=list"]),
    ("rsync0", [], ["rsync", "-a", "--from0", "--files-from=list"]),
    ("rclone", ["line\nbreak", "tab\there", NOT_UTF8],
     ["rclone", "copy", "--config=", "--no-unicode-normalization", "--files-from-raw=list"]),
], ids=["rsync", "rsync0", "rclone"])
def test_a_copying_tool(world, agent, source, format, left_out, command):
    carried = export(agent, source, format, world.root / "list", left_out)
    world.run(*command, source, world.folder("copy"))
    assert read_tree(world.root / "copy") == {name: b"planned" for name in carried}


def run_unison(world, source):
    copy = world.folder("copy")
    (world.home / ".unison/trip.prf").write_text(f"root = {source}\nroot = {copy}\ninclude plan\n")
    world.run("unison", "trip", "-batch")
    return read_tree(copy)


def test_unison(world, agent, source):
    carried = export(agent, source, "unison", world.folder("home/.unison") / "plan",
                     ["line\nbreak"])
    assert run_unison(world, source) == {name: b"planned" for name in carried}


def test_an_empty_plan_has_unison_take_nothing(world, agent):
    source = world.folder("source")
    write_tree(source, {"unused": "x", ".unused": "x"})
    agent.add(source)
    agent.run("budget", "0")
    agent.run("export", "-f", "unison", "-o", world.folder("home/.unison") / "plan")
    assert run_unison(world, source) == {}


def ask_syncthing(path, question):
    connection = http.client.HTTPConnection("localhost")
    with socket.socket(socket.AF_UNIX) as connection.sock:
        if connection.sock.connect_ex(str(path)) != 0:
            return None
        connection.request("GET", f"/rest/db/{question}?folder=nas", headers={"X-API-Key": "test"})
        response = connection.getresponse()
        return json.load(response) if response.status == 200 else None


def files_in(entries, folder=""):
    for entry in entries:
        if entry["type"] == "FILE_INFO_TYPE_FILE":
            yield folder + entry["name"]
        yield from files_in(entry.get("children", []), f"{folder}{entry['name']}/")


@pytest.mark.as_root
def test_syncthing(world, agent, source):
    carried = export(agent, source, "syncthing", source / ".stignore",
                     ["line\nbreak", "cafe\u0301", NOT_UTF8])
    home, api = world.folder("syncthing"), world.root / "api"
    (home / "config.xml").write_text(SYNCTHING_CONFIG.format(folder=source, socket=api))
    world.spawn("unshare", "--net", "syncthing", "serve", "--home", home, "--no-restart",
                env={"STMONITORED": "yes"})  # or it starts a child that outlives the test

    def has_scanned():
        status = ask_syncthing(api, "status")
        return status and status["state"] == "idle" and status["localFiles"] > 0

    wait_until(has_scanned, "Syncthing's scan")
    assert set(files_in(ask_syncthing(api, "browse"))) == carried


def test_coda_gets_absolute_paths_with_falling_priorities(world, agent, source):
    spaced = [name for name in HARD_NAMES if name.split() != [name]]
    carried = export(agent, source, "coda", world.root / "list", spaced)
    lines = [os.fsdecode(line).split() for line in (world.root / "list").read_bytes().splitlines()]
    assert {(verb, path) for verb, path, _ in lines} == {
        ("add", str(source / name)) for name in carried}
    priorities = [int(priority) for _, _, priority in lines]
    assert priorities == sorted(set(priorities), reverse=True)
    assert 1 <= priorities[-1] and priorities[0] <= 1000


def test_a_list_is_for_one_location(world, agent):
    assert "hoarder add" in agent.run("export", "-f", "rsync", status=1).stderr
    for name in ["one", "two"]:
        write_tree(world.folder(name), {f"{name}.txt": name})
        agent.run("pin", agent.add(world.root / name, name))
    assert "Name it" in agent.run("export", "-f", "rsync", status=2).stderr
    assert agent.run("export", "--format", "RSYNC", "two").stdout == "two.txt\n"
    assert "no location called" in agent.run("export", "-f", "rsync", "three", status=1).stderr
    assert "rclone" in agent.run("export", "--format", "zip", "one", status=2).stderr


def test_the_history_as_a_trace(world, agent):
    write_tree(world.folder("source"), {"diary.txt": "private"})
    view = agent.add(world.root / "source")
    world.run("cat", view / "diary.txt")
    plain = wait_until(lambda: [line for line in agent.run("export", "-f", "trace").stdout.split()
                                if "diary" in line])
    hashed = agent.run("export", "-f", "trace", "--hash-names").stdout
    assert "diary" not in hashed and len(hashed.splitlines()) > len(plain)
    assert "Only a trace" in agent.run("export", "-f", "rsync", "--hash-names", status=2).stderr


def test_a_folder_that_is_read_in_slices_is_planned_whole(world, agent):
    names = [f"many/{number:04}" for number in range(2049)] + ["many/1023 below/file"]
    write_tree(world.folder("source"), dict.fromkeys(names + ["many more/file"], "content"))
    view = agent.add(world.root / "source")
    agent.run("budget", "0")
    agent.run("offline")
    agent.run("pin", view / "many", status=None)
    assert sorted(agent.json("export", "--format", "rsync")["files"]) == sorted(names)


def test_the_first_plan_finds_the_newest_files_of_a_large_index(world, agent):
    source = world.folder("source")
    names = [f"{number % 3}/{number}" for number in range(2100)]
    write_tree(source, dict.fromkeys(names, "x"))
    newest = names[::401]
    for name in newest:
        os.utime(source / name, ns=(0, (source / names[-1]).stat().st_mtime_ns + 10**9))
    agent.run("budget", str(len(newest)))
    agent.add(source)
    assert sorted(agent.json("export", "--format", "rsync")["files"]) == sorted(newest)
