"""Tells Hoarder's story with the real agent, on sshfs over loopback, in a scratch folder."""

import os
import shlex
import sys
from pathlib import Path

from rig import story
from rig.agent import Agent
from rig.remotes import Sshfs
from rig.wait import wait_until
from rig.world import Word, World

DISPLAY_VARIABLES = ("DISPLAY", "WAYLAND_DISPLAY", "XAUTHORITY")


def say(text: str) -> None:
    print(f"\n\033[1m{text}\033[0m" if sys.stdout.isatty() else f"\n{text}", flush=True)


def show(world: World, *words: Word) -> None:
    result = world.run(*words, status=None)
    command = shlex.join(os.fsdecode(word) for word in words)
    text = f"$ {command}\n{result.stdout}{result.stderr}"
    text = text.replace(str(world.home), "~").replace(str(world.root), "")
    print("".join(f"  {line}\n" for line in text.splitlines()), end="", flush=True)


def learn(world: World, nas: Sshfs) -> None:
    say("A server holds three programs and some photographs: more than the budget.")
    show(world, "hoarder", "add", "nas", nas.path)
    show(world, "hoarder", "budget", str(story.BUDGET))
    say("We edit, build and commit two of the programs, on the server's own mount.")
    for name in ("synth", "ledger"):
        story.work_on(world, nas.path / "code" / name)
    show(world, "hoarder", "projects")
    say("Going offline.")
    show(world, "hoarder", "prepare")


def travel(world: World, view: Path) -> None:
    show(world, "hoarder", "status")
    say("Both programs still build in the view.")
    for name in ("synth", "ledger"):
        show(world, story.build(world, view / "code" / name))
    say("The third still lists. Opening one of its files fails, and counts as a miss.")
    show(world, "ls", view / "code/router")
    show(world, "cat", view / "code/router/main.c")
    show(world, "hoarder", "misses")


def come_back(world: World, agent: Agent, view: Path) -> None:
    wait_until(lambda: any(project["name"] == "router" and project["hoarded"]
                           for project in agent.json("projects")), "the missed project")
    show(world, "hoarder", "projects")
    show(world, story.build(world, view / "code/router"))


def open_window(world: World) -> None:
    display = {name: os.environ[name] for name in DISPLAY_VARIABLES if os.environ.get(name)}
    if "WAYLAND_DISPLAY" in display:
        display["WAYLAND_DISPLAY"] = os.path.join(os.environ.get("XDG_RUNTIME_DIR", ""),
                                                  display["WAYLAND_DISPLAY"])
    if not display.keys() & {"DISPLAY", "WAYLAND_DISPLAY"}:
        say("There is no display, so the window stays shut.")
        return
    display.setdefault("XAUTHORITY", str(Path.home() / ".Xauthority"))
    say("Here is the window on the same data. Close it to end the demo.")
    world.spawn("hoarder-gui", env={**display, "G_DEBUG": ""}).wait()


def tell(world: World) -> None:
    nas = Sshfs(world)
    story.write_source(world, nas.store)
    nas.connect()
    agent = Agent(world).start()
    view = world.home / "Hoarder/nas"
    learn(world, nas)
    say("The server is killed, its mount goes, and the agent restarts.")
    nas.disconnect()
    agent.restart()
    travel(world, view)
    say("The server returns. The missed file and its project arrive without anyone asking.")
    nas.connect()
    come_back(world, agent, view)
    open_window(world)
    agent.stop()


def main() -> None:
    if not os.access("/dev/fuse", os.R_OK | os.W_OK):
        sys.exit("The demo needs FUSE, and this user cannot open /dev/fuse. Run it through sudo.")
    world = World()
    try:
        tell(world)
    except KeyboardInterrupt:
        say("Stopped.")
    finally:
        world.close()


if __name__ == "__main__":
    main()
