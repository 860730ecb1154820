"""Misses, disconnections and hoarder stats."""

import sqlite3
import time

from rig.wait import wait_until

HOUR = 3600
FILES = {f"{folder}/{number}.txt": bytes(5000) for folder in "abc" for number in range(20)}


def depart(laptop):
    laptop.add(FILES, pinned=False)
    laptop.agent.run("budget", "1000")
    laptop.agent.run("offline")
    wait_until(lambda: laptop.agent.json("stats")["trips"])


def test_a_miss_is_announced_once_and_counted_in_its_trip(world, agent, laptop):
    assert "not been offline" in agent.run("stats").stdout
    depart(laptop)
    log = world.logs / "dbus-monitor.log"
    world.spawn("dbus-monitor", "member=Notice")
    wait_until(lambda: "NameLost" in log.read_text())
    for name in ("a/1.txt", "a/1.txt", "b/1.txt"):
        world.run("cat", laptop.view / name, status=1)
    wait_until(lambda: "b/1.txt" in log.read_text(), "the notice")
    assert log.read_text().count('string "miss"') == 2
    agent.run("miss", laptop.view / "c/1.txt", "--severity", "1")
    agent.run("miss", laptop.view / "a/1.txt", "--severity", "3")
    assert [miss["severity"] for miss in agent.json("misses")] == [None, None, 1, 3]

    agent.restart()
    [trip] = agent.json("stats")["trips"]
    assert (trip["misses"], trip["counted"]) == (3, False) and not trip["end"]
    assert trip["first_miss_seconds"] <= trip["active_seconds"]
    agent.run("online")
    wait_until(lambda: agent.json("stats")["trips"][0]["end"])
    agent.run("offline")
    [trip] = agent.json("stats")["trips"]
    assert not trip["end"]


def test_crawlers_cause_no_misses(world, agent, laptop):
    depart(laptop)
    assert "Network is down" in world.run("grep", "-r", "x", laptop.view, status=2).stderr
    world.run("tar", "cf", world.root / "all.tar", laptop.view, status=2)
    assert agent.json("misses") == []


def test_the_tables(world, agent):
    """Days of trips cannot be waited for, so they are written into the record."""
    agent.stop()
    start = int(time.time()) - 100 * HOUR
    with sqlite3.connect(world.data / "hoard.db") as db:
        for day, hours in enumerate([1, 2, 6]):
            begin, awake = start + 24 * HOUR * day, 10 * HOUR * 1000 * day
            db.execute("INSERT INTO disconnections VALUES (NULL, ?, ?, ?, ?, 0, 1)",
                       (begin, begin + 12 * HOUR, awake, awake + hours * HOUR * 1000))
        db.execute("INSERT INTO miss_moments VALUES (NULL, ?, 2, ?, 0)",
                   (begin + 9 * HOUR, awake + 1500 * HOUR))
    db.close()
    agent.start()
    stats = agent.json("stats")
    assert (stats["disconnections"], stats["failed"]) == (3, 1)
    assert stats["duration"]["median_seconds"] == 2 * HOUR
    rows = [line.split() for line in agent.run("stats").stdout.splitlines()]
    assert ["1", "3", "9.00", "3.00", "2.00", "2.65", "6.00"] in rows
    assert ["2", "1", "33%"] in rows
    assert ["2", "1.50", "–", "–", "1.50", "1.50"] in rows


def test_forgetting_erases_misses_findings_and_projects(world, agent, laptop):
    laptop.add({"secret/a.md": "![](b.png)", "secret/b.png": bytes(5000), "open/Makefile": "",
                "open/a": ""}, pinned=False)
    agent.run("budget", "1000")
    world.run("cat", "secret/a.md", "open/a", cwd=laptop.view)
    agent.run("project", "secret", "--rename", "Unmentionable")
    agent.run("offline")
    world.run("cat", laptop.view / "secret/b.png", status=1)
    assert len(agent.json("misses")) == 1

    agent.run("forget", laptop.view / "secret")
    assert agent.json("misses") == []
    assert [project["name"] for project in agent.json("projects")] == ["open"]
    stored = b"".join(path.read_bytes() for path in world.data.glob("hoard.db*"))
    assert b"Unmentionable" not in stored and b"/secret/" not in stored
    assert agent.json("stats")["trips"][0]["misses"] == 1
    agent.run("forget", "--all")
    assert [trip["misses"] for trip in agent.json("stats")["trips"]] == [0]
