"""An agent with one location, and the trips that it goes on."""

import os
import subprocess
import time
from pathlib import Path
from typing import Any, Callable, Mapping, Union

from rig.agent import Agent
from rig.remotes import Remote
from rig.trees import read_tree, write_tree
from rig.wait import wait_until

DAY = 24 * 3600


def age(root: Path) -> None:
    """Makes everything a day old, as most files on a server are."""
    then = int(time.time()) - DAY
    for path in root.rglob("*"):
        os.utime(path, (then, then), follow_symlinks=False)


class Laptop:
    def __init__(self, agent: Agent, remote: Remote) -> None:
        self.agent = agent
        self.remote = remote
        self.world = agent.world
        self.store = remote.store
        self.view = self.world.home / "Hoarder" / remote.name

    def add(self, files: Mapping[str, Union[str, bytes]], pinned: bool = True) -> "Laptop":
        write_tree(self.store, files)
        age(self.store)
        self.agent.add(self.remote.path, self.remote.name)
        if pinned:
            self.agent.run("pin", self.view)
        return self

    def leave(self) -> None:
        self.remote.disconnect()
        self.agent.await_state("offline")

    def come_back(self) -> None:
        self.remote.connect()
        self.sync()

    def sync(self) -> None:
        """Once connected, insists that one `hoarder sync` makes the source equal the view."""
        self.agent.await_state("connected")
        self.insist_on(self.agent.run("sync", status=None))

    def insist_on(self, sync: "subprocess.CompletedProcess[str]") -> None:
        assert sync.returncode == 0, (
            f"the sync failed: {sync.stdout}{sync.stderr}{self.changes()}, {self.agent.status()}")
        here, there = read_tree(self.view), read_tree(self.store)
        differences = {name: [repr(tree.get(name))[:40] for tree in (here, there)]
                       for name in here | there if here.get(name) != there.get(name)}
        assert not differences, f"the view and the source differ: {differences}"

    def await_sent(self) -> None:
        """The same without asking for it."""
        wait_until(lambda: bool(self.agent.status()["pending_changes"] == 0), "all to be sent")

    def changes(self) -> dict[str, Any]:
        return {os.path.relpath(change["path"], self.remote.path): change
                for change in self.agent.json("changes")}

    def conflicts(self) -> dict[str, str]:
        """From each path to that of its copy."""
        return {os.path.relpath(conflict["path"], self.remote.path):
                os.path.relpath(conflict["copy"], self.remote.path)
                for conflict in self.agent.json("conflicts")}

    def watch_server(self) -> Callable[[], list[str]]:
        """Returns a function that gives the names changed in the server's top folder since."""
        watcher = self.world.spawn(
            "inotifywait", "-m", "-e", "create,modify,moved_to,delete", "--format", "%e %f",
            self.store, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)
        output, messages = watcher.stdout, watcher.stderr
        assert output is not None and messages is not None
        while "established" not in messages.readline():
            assert watcher.poll() is None

        def events() -> list[str]:
            (self.store / "end").mkdir()
            assert output is not None
            return [line.strip() for line in iter(output.readline, "CREATE,ISDIR end\n")]

        return events
