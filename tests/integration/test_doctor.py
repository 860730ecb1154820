"""`hoarder doctor` finds each fault, and gives its remedy."""

import json

import pytest

from rig.agent import Agent
from rig.trees import write_tree


def examine(world, *wrapper, status):
    findings = json.loads(world.run(*wrapper, "hoarder", "doctor", "--json", status=status).stdout)
    assert all(bool(item["remedy"]) == (item["verdict"] != "ok") for item in findings)
    return findings


def faults(findings, check):
    return " ".join(f"{item['finding']} {item['remedy']}" for item in findings
                    if item["check"] == check and item["verdict"] != "ok")


def test_a_healthy_agent_and_then_a_lost_source(world, agent, sshfs):
    write_tree(sshfs.store, {"file": "content"})
    agent.add(sshfs.path)
    agent.run("budget", "1M")
    findings = examine(world, status=0)
    assert {item["check"] for item in findings if item["verdict"] == "ok"} >= {
        "agent", "fuse", "fanotify", "marks", "sources", "disk", "databases"}
    assert "appindicator" in faults(findings, "tray")

    sshfs.disconnect()
    agent.await_state("offline")
    assert "Mount the source again" in faults(examine(world, status=1), "sources")
    assert "problem" in agent.run("doctor", status=1).stdout


def test_a_tray_host(world, agent):
    world.spawn("python3", "-m", "dbusmock", "--session", "org.kde.StatusNotifierWatcher", "/",
                "org.kde.StatusNotifierWatcher")
    world.run("gdbus", "wait", "--session", "org.kde.StatusNotifierWatcher")
    assert not faults(examine(world, status=0), "tray")


def test_budgets_that_do_not_fit(world, agent):
    write_tree(world.folder("source"), {"file": "content"})
    agent.run("pin", agent.add(world.root / "source"))
    agent.run("budget", "1")
    assert "The pins need 7 bytes" in faults(examine(world, status=0), "disk")
    agent.run("budget", "100%")
    assert "has room for only" in faults(examine(world, status=0), "disk")


def test_a_folder_that_cannot_be_marked(world, agent):
    world.folder("source/locked").chmod(0)
    agent.add(world.root / "source")
    assert "max_user_marks" in faults(examine(world, status=0), "marks")


def test_paused_learning(world, agent):
    agent.run("pause")
    assert "hoarder resume" in faults(examine(world, status=0), "marks")


def test_databases_are_checked_without_an_agent(world):
    Agent(world).start().stop()
    with (world.data / "hoard.db").open("r+b") as database:
        database.seek(4096)
        database.write(b"\xff" * 8192)
    (world.data / "history.db").chmod(0o644)
    findings = examine(world, status=1)
    assert "hoarder-agent" in faults(findings, "agent")
    assert "hoarder rescue" in faults(findings, "databases")
    assert "history.db is open to other users" in faults(findings, "databases")


def test_no_fanotify(world, agent):
    findings = examine(world, "strace", "-o", "/dev/null", "-e", "trace=fanotify_init",
                       "-e", "inject=fanotify_init:error=ENOSYS",
                       "-E", "ASAN_OPTIONS=detect_leaks=0", status=0)
    assert "Linux 5.17" in faults(findings, "fanotify")


@pytest.mark.as_root
def test_no_fuse_and_a_full_disk(world):
    script = ('mount -t tmpfs none /dev && mknod -m 666 /dev/null c 1 3 && '
              'mount -t tmpfs -o size=1m none "$HOME" && exec "$0" "$@"')
    findings = examine(world, "unshare", "--mount", "sh", "-c", script, status=1)
    assert "modprobe fuse" in faults(findings, "fuse")
    assert "only 1.0" in faults(findings, "disk")


def test_unsent_and_rescued_files(world, agent):
    view = agent.add(world.folder("source"))
    agent.run("offline")
    (view / "note").write_text("unsent")
    write_tree(world.data, {"rescued/nas/draft": "set aside"})
    found = faults(examine(world, status=0), "changes")
    assert "1 change is unsent" in found and "1 file of your work is waiting" in found


def test_a_helper_without_capabilities_and_a_faulty_control_file(world):
    write_tree(world.home, {".config/hoarder/control": "no such rule\n"})
    agent = Agent(world).start()
    findings = examine(world, status=1)
    assert "sudo setcap" in faults(findings, "helper")
    assert "control:1:" in faults(findings, "control")
    assert "control:1:" in agent.run("status").stdout
    agent.stop()
