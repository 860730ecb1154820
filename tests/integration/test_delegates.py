"""Locations that git-annex or a command hook fills."""

import os
import re
import signal
import subprocess
from pathlib import Path

import pytest

from rig.agent import Agent
from rig.names import HARD_NAMES, LOOKALIKES
from rig.trees import read_tree, write_tree
from rig.wait import wait_until

MANUAL = Path(__file__).parents[2] / "docs/other-tools.md"


def make_annex(world, files):
    """Returns a clone that has no content yet."""
    origin, clone = world.folder("origin"), world.root / "annex"
    write_tree(origin, files)
    world.shell("git init -q && git annex init -q && git -c annex.dotfiles=true annex add -q . &&"
                "git commit -qm Start", origin)
    world.shell("git clone -q origin annex && cd annex && git annex init -q", world.root)
    return clone


def present(folder, names):
    return {name for name in names if (folder / name).exists()}


def location(agent):
    [only] = agent.status()["locations"]
    return only


def script(path, text):
    path.write_text(text if text.startswith("#!") else f"#!/bin/sh\n{text}\n")
    path.chmod(0o755)
    return path


def test_git_annex_gets_exactly_the_pinned_names(world, agent):
    files = {name: f"content {number}" for number, name in enumerate(HARD_NAMES + LOOKALIKES)}
    annex = make_annex(world, files)
    added = agent.json("add", "annex", annex, "--tool", "git-annex")
    assert (added["view"], added["files"], added["hoard_bytes"]) == ("", len(files), 0)
    assert added["bytes"] == sum(map(len, files.values()))

    assert all(pin["ready"] for pin in agent.json("pin", *(annex / name for name in HARD_NAMES)))
    assert present(annex, files) == set(HARD_NAMES)
    agent.restart()
    assert agent.status()["hoard_bytes"] == sum(len(files[name]) for name in HARD_NAMES)

    agent.run("unpin", *(annex / name for name in HARD_NAMES[1:]))
    agent.run("budget", "1")
    assert present(annex, files) == set(HARD_NAMES), "only prepare may drop"
    assert agent.json("prepare")["evicted_files"] == len(HARD_NAMES) - 1
    assert present(annex, files) == {HARD_NAMES[0]}

    agent.run("remove", "annex")
    assert (agent.status()["locations"], agent.json("pin")) == ([], [])
    assert present(annex, files) == {HARD_NAMES[0]}


def test_git_annex_follows_what_is_used_and_keeps_an_only_copy(world, agent):
    paper = {f"paper/{name}": name * 20 for name in ["Makefile", "a.tex", "b.tex", "unread.bib"]}
    files = {**paper, "films/old.mkv": "o" * 9000, "films/twin.bib": paper["paper/unread.bib"]}
    annex = make_annex(world, files)
    write_tree(annex, {"films/mine.mkv": "m" * 8000})
    world.shell("git annex add -q films && git annex get -q films/old.mkv paper/[Mab]*", annex)
    agent.run("add", "annex", annex, "--tool", "git-annex")
    agent.run("budget", "2K")
    for _ in range(3):
        world.run("cat", "Makefile", "a.tex", "b.tex", cwd=annex / "paper")
    [project] = agent.json("projects")
    assert {str(annex / name) for name in paper} <= set(project["files"])
    assert not [path for path in project["files"] if "/.git/annex/" in path]

    assert agent.json("prepare", "--dry-run")["evicted_files"] == 2
    assert present(annex, files) == set(files) - {"paper/unread.bib", "films/twin.bib"}
    result = agent.json("prepare")
    assert result["ready"]
    assert present(annex, files) == set(files) - {"films/old.mkv"}
    [kept] = result["not_dropped"]
    assert kept["path"] == str(annex / "films/mine.mkv") and "unsafe" in kept["error"]
    assert (annex / "films/mine.mkv").read_text() == "m" * 8000


def test_git_annex_says_why_it_cannot_get_and_a_miss_waits(world, agent):
    annex = make_annex(world, {"ticket.pdf": "ticket", "map.png": "map"})
    agent.run("add", "annex", annex, "--tool", "git-annex")
    (world.root / "origin").rename(world.root / "away")
    assert not agent.json("pin", annex / "ticket.pdf")[0]["ready"]
    assert re.search(r"ticket.pdf: .*origin", agent.run("prepare", status=1).stdout)

    agent.run("offline")
    (world.root / "away").rename(world.root / "origin")
    agent.run("miss", annex / "map.png", "--severity", "1")
    assert location(agent)["state"] == "offline" and not (annex / "map.png").exists()
    agent.run("online")
    agent.run("sync")
    assert (annex / "map.png").read_text() == "map"
    assert agent.json("misses")[0]["hoarded"]
    assert "not among the files" in agent.run("pin", annex / "typo", status=1).stderr


def test_the_hook_in_the_manual(world):
    server, folder, programs = map(world.folder, ["server", "work", "bin"])
    write_tree(server, {name: "remote" for name in HARD_NAMES + LOOKALIKES})
    write_tree(folder, {"new here": "only copy"})
    script(programs / "ssh", 'shift; exec sh -c "$*"')
    script(world.root / "rsync-hook", re.search(r"```sh\n(#!.*?)```", MANUAL.read_text(), re.S)[1])
    agent = Agent(world)
    agent.env = {"PATH": f"{programs}:{world.env['PATH']}"}
    agent.start().run("add", "work", folder, "--command", f"./rsync-hook server {server}")
    agent.run("budget", "1")
    agent.run("pin", *(folder / name for name in HARD_NAMES))
    assert read_tree(folder) == {"new here": b"only copy", **dict.fromkeys(HARD_NAMES, b"remote")}

    (folder / "-rf").write_text("edited here")
    os.utime(server / "-rf", (0, 0))
    agent.run("unpin", *(folder / name for name in HARD_NAMES))
    agent.run("prepare", status=None)
    assert [path.name for path in folder.rglob("*") if path.is_file()] == ["new here"]
    assert (server / "-rf").read_text() == "edited here"
    agent.stop()


@pytest.fixture
def hook(world, agent):
    """Lists two files, and does for `get` what the returned file says."""
    script(world.root / "hook", f'. "{world.root}/$1"')
    write_tree(world.root, {"list": r"printf '600 a\n400 sub/b\n'", "get": "", "drop": ""})
    agent.run("add", "work", world.folder("work"), "--command", "./hook")
    return world.root / "get"


def test_a_hook_s_progress_and_errors_are_shown(world, agent, hook):
    agent.run("pin", world.root / "work")
    monitor = world.spawn("dbus-monitor", "member=Progress", stdout=subprocess.PIPE)
    while b"NameLost" not in monitor.stdout.readline():
        pass
    hook.write_text("while [ ! -e ../seen ]; do printf '1 kB  60%%\\r'; sleep 0.1; done\n"
                    "touch a; echo 'quota exceeded' >&2; exit 3")
    prepare = world.spawn("hoarder", "prepare", stdout=subprocess.PIPE)
    while b"uint64 600" not in monitor.stdout.readline():
        pass
    (world.root / "seen").touch()
    assert re.search(rb"work/sub/b: quota exceeded", prepare.stdout.read())
    assert prepare.wait() == 1
    assert "quota exceeded" in location(agent)["problem"]
    assert location(agent)["hoard_bytes"] == 600


@pytest.mark.parametrize("ending", ["interrupt", "stop"])
def test_a_stuck_hook_is_ended_with_its_children(world, agent, hook, ending):
    agent.run("pin", world.root / "work")
    hook.write_text("trap '' TERM; sleep 600 & echo $! >../new; mv ../new ../child; wait")
    prepare = world.spawn("hoarder", "prepare")
    wait_until((world.root / "child").exists)
    state = Path(f"/proc/{int((world.root / 'child').read_text())}/cmdline")
    assert location(agent)["state"] == "connected"
    if ending == "stop":
        agent.stop()
    else:
        prepare.send_signal(signal.SIGINT)
    assert prepare.wait(60) == 1
    wait_until(lambda: not world.run("cat", state, status=None).stdout, "the child's end")


def test_prepare_overtakes_a_hook_that_is_stuck_in_the_background(world, agent, hook):
    agent.run("pin", world.root / "work/a")
    agent.stop()
    hook.write_text("mkdir ../began && sleep 600; touch a")
    agent.start()
    wait_until((world.root / "began").exists)
    agent.run("prepare", status=None, timeout=30)
    assert (world.root / "work/a").exists()


@pytest.mark.parametrize("listing, cause", [
    ("echo 'no route' >&2; exit 1", "no route"), ("true", "lists no files"),
    ("echo '1 ../outside'", "../outside"), ("echo '1 /etc/passwd'", "/etc/passwd"),
    ("echo 'Welcome!'", "Welcome!")])
def test_a_bad_list_changes_nothing(world, agent, hook, listing, cause):
    (world.root / "list").write_text(listing)
    assert agent.json("prepare", status=1)["unreachable"] == ["work"]
    assert cause in agent.run("status").stdout
    assert (location(agent)["state"], location(agent)["bytes"]) == ("offline", 1000)
    (world.root / "list").write_text(r"printf '\357\273\277  5 ./a\r\n\r\n'")
    agent.run("sync")
    assert (location(agent)["state"], location(agent)["bytes"]) == ("connected", 5)


def test_views_and_tools_share_one_budget(world, agent, hook):
    write_tree(world.folder("source"), {"old": "o" * 500})
    view = agent.add(world.root / "source")
    agent.run("budget", "1200")
    agent.run("pin", view / "old")
    agent.run("unpin", view / "old")
    hook.write_text("mkdir -p sub; truncate -s 600 a; truncate -s 400 sub/b")
    agent.run("pin", world.root / "work")
    assert agent.json("prepare")["hoard_bytes"] == agent.status()["hoard_bytes"] == 1000


def test_what_cannot_be_added(world, agent, hook):
    other, work = world.folder("other"), world.root / "work"
    for words, status, cause in [
        (["x", other, "--tool", "git-annex"], 1, "not the top of a git-annex repository"),
        (["x", other, "--tool", "rsync"], 2, "--command"),
        (["x", other, "--command", "./absent"], 1, "not a program"),
        (["x", other, "--command", "'open"], 2, "quotes"),
        (["x", other, "--command", "false"], 1, "status 1"),
        (["x", other, "--command", "true", "--view", other], 2, "only one"),
        (["work", other], 1, "already a location"),
        (["x", world.folder("work/sub")], 1, "overlaps"),
        (["x", work, "--command", "true"], 1, "overlaps"),
    ]:
        assert cause in agent.run("add", *words, status=status).stderr
    assert location(agent)["name"] == "work"
