"""What stands in the way of a first run gets one line that says what to do."""

import pytest

from rig.agent import Agent


def only_line(text):
    assert len(text.splitlines()) == 1, text
    return text


def test_a_source_that_does_not_exist(world, agent):
    refusal = agent.run("add", "nas", world.root / "nowhere", status=1)
    assert "mount the folder first" in only_line(refusal.stderr)
    assert agent.status()["locations"] == []


def test_a_view_inside_a_source(world, agent):
    source = world.folder("source")
    refusal = agent.run("add", "nas", source, "--view", source / "view", status=1)
    assert "Choose a view outside it" in only_line(refusal.stderr)
    assert list(source.iterdir()) == []


def test_a_view_that_fuse_refuses(world, agent):
    view = world.folder("closed")
    view.chmod(0o500)
    refusal = agent.run("add", "nas", world.folder("source"), "--view", view, status=1)
    assert "no write access" in only_line(refusal.stderr)
    assert agent.status()["locations"] == []


@pytest.mark.parametrize("size", ["lots", "", "12 parsecs", "150%", "99999999999T"])
def test_a_size_that_makes_no_sense(agent, size):
    before = agent.status()["budget_bytes"]
    assert only_line(agent.run("budget", size, status=2).stderr).startswith("hoarder: ")
    assert agent.status()["budget_bytes"] == before


@pytest.mark.parametrize("shares_hoard", [True, False])
def test_a_second_agent(world, agent, shares_hoard):
    env = {} if shares_hoard else {"XDG_DATA_HOME": str(world.folder("other"))}
    refusal = world.run("hoarder-agent", env=env, status=1)
    assert "already running" in refusal.stderr.splitlines()[-1]
    assert agent.status()["state"] == "connected"


@pytest.mark.parametrize("command", [["hoarder-agent"], ["hoarder", "status"]])
def test_no_bus(world, command):
    world.kill(world.bus)
    assert "dbus-run-session" in only_line(world.run(*command, status=1).stderr)


def test_no_agent(world):
    assert "hoarder-agent" in only_line(world.run("hoarder", "status", status=1).stderr)


@pytest.mark.as_root
def test_no_fuse(world):
    hide_device = 'mount -t tmpfs none /dev && mknod -m 666 /dev/null c 1 3 && exec "$0"'
    agent = Agent(world).start("unshare", "--mount", "sh", "-c", hide_device)
    refusal = agent.run("add", "nas", world.folder("source"), status=1)
    assert "FUSE" in only_line(refusal.stderr)
    assert agent.status()["locations"] == []
    agent.stop()


def test_no_fanotify(world):
    agent = Agent(world).start("strace", "-D", "-f", "--seccomp-bpf", "-o", "/dev/null",
                               "-e", "trace=fanotify_init",
                               "-e", "inject=fanotify_init:error=ENOSYS")
    observer = agent.status()["observer"]
    assert observer["mode"] == "inotify"
    assert "fanotify" in only_line(observer["advice"])
    assert observer["advice"] in (world.logs / "strace.log").read_text()
    agent.kill()
