"""The work that a release's stored data holds: a user is on a trip, with much that is unsent."""

import os
from typing import Any

from rig.agent import Agent
from rig.laptop import Laptop
from rig.traces import parse_trace
from rig.trees import write_tree
from rig.wait import wait_until

ODD_NAME = os.fsdecode(b"caf\xe9.txt")
PINNED = {
    "docs/overwritten.txt": "first version\n",
    "docs/appended.txt": "first line\n",
    "docs/deleted.txt": "no longer wanted\n",
    "docs/renamed.txt": "under two names\n",
    "docs/contested.txt": "common ground\n",
    "docs/script.sh": "echo hello\n",
    "docs/untouched.txt": "as it was\n",
    "docs/old/note.txt": "in a folder that moves\n",
    "tickets.pdf": "seat 12\n",
}
PROJECT = {
    "thesis/Makefile": "thesis.pdf: main.tex\n",
    "thesis/main.tex": "\\input{intro}\n",
    "thesis/intro.tex": "It begins.\n",
}
UNHOARDED = {
    "archive/deleted.dat": "never fetched\n",
    "archive/renamed.dat": "moved unseen\n",
    "archive/junk/scrap.dat": "in a folder that goes\n",
    "archive/untouched.dat": "far away\n",
    "missed/noticed.dat": "wanted by a program\n",
    "missed/reported.dat": "wanted by the user\n",
    "diary/private.txt": "not to be recorded\n",
}


def settle_in(laptop: Laptop) -> None:
    agent, view, world = laptop.agent, laptop.view, laptop.world
    agent.run("set", "auto_fill", "off")
    agent.run("budget", "3M")
    laptop.add(PINNED | PROJECT | UNHOARDED, pinned=False)
    agent.run("pin", view / "docs", view / "tickets.pdf")
    agent.run("watch", world.folder("home/drafts"))
    agent.run("exclude", view / "diary")
    for _ in range(3):
        world.run("cat", *PROJECT, cwd=view)
    agent.run("project", "thesis", "--rename", "My Thesis", "--pin")


def make_a_conflict(laptop: Laptop) -> None:
    laptop.leave()
    write_tree(laptop.view, {"docs/contested.txt": "mine\n"})
    write_tree(laptop.store, {"docs/contested.txt": "theirs, and longer\n"})
    laptop.remote.connect()
    wait_until(lambda: laptop.agent.run("sync", status=None).returncode == 0, "a clean sync")


def work_offline(laptop: Laptop) -> None:
    laptop.leave()
    laptop.agent.run("offline")
    write_tree(laptop.view, {f"docs/{ODD_NAME}": "not UTF-8\n"})
    laptop.world.shell("""
        echo 'second version, longer' >docs/overwritten.txt
        echo 'second line' >>docs/appended.txt
        echo 'made offline' >docs/new.txt
        ln -s untouched.txt docs/link
        mkdir -p made/empty
        echo 'in a new folder' >made/inside.txt
        chmod 755 docs/script.sh
        rm -r docs/deleted.txt archive/deleted.dat archive/junk
        mv docs/renamed.txt made/moved.txt
        mv archive/renamed.dat archive/moved.dat
        mv docs/old docs/older
        ! cat missed/noticed.dat""", laptop.view)
    laptop.agent.run("miss", laptop.view / "missed/reported.dat", "--severity", "2")
    wait_until(lambda: len(laptop.agent.json("misses")) == 2, "both misses")


def write(laptop: Laptop) -> None:
    settle_in(laptop)
    make_a_conflict(laptop)
    work_offline(laptop)
    laptop.agent.run("set", "prefetch", "on")
    laptop.agent.run("set", "spare_sources", "on")
    laptop.agent.run("pause")


def pick(record: Any, keys: str) -> Any:
    if isinstance(record, list):
        return [pick(each, keys) for each in record]
    return {key: record[key] for key in keys.split()}


def answers(agent: Agent) -> dict[str, Any]:
    """What an agent says of its data, but for wording and what depends on the date."""
    status = agent.status()
    history = parse_trace(agent.run("export", "--format", "trace").stdout)
    return {
        "status": pick(status, "state offline_by_choice paused budget_bytes hoard_bytes "
                               "pinned_bytes pending_changes conflicts watched excluded"),
        "settings": pick(status["settings"], "auto_fill prefetch spare_sources"),
        "locations": pick(status["locations"], "name source view files bytes"),
        "changes": [[change["kind"], change["path"], change.get("from"), change["bytes"]]
                    for change in agent.json("changes")],
        "conflicts": pick(agent.json("conflicts"), "path copy time mine_bytes mine_modified "
                                                   "theirs_bytes theirs_modified"),
        "pins": pick(agent.json("pin"), "path bytes hoarded_bytes ready"),
        "misses": pick(agent.json("misses"), "path time severity automatic hoarded"),
        "project": pick(project := agent.json("project", "My Thesis"), "id name pinned hoarded"),
        "project files": pick(project["files"], "path hoarded last_used"),
        "trips": pick(agent.json("stats")["trips"], "start misses"),
        "history": [" ".join(pick(row, "time program op path target").values()).strip()
                    for row in history if row["op"] != "exists"],
    }
