"""Records the installed Hoarder as the release that is named. `record` runs this."""

import contextlib
import json
import sys

from compat import data, interface, scene
from rig.agent import Agent
from rig.laptop import Laptop
from rig.remotes import Sshfs
from rig.world import World


def record_data(world: World, release: str) -> None:
    agent = Agent(world).start()
    data.write(Laptop(agent, Sshfs(world).connect()))
    answers = data.answers(agent)
    agent.stop()
    scene.pack(world, release)
    (scene.RELEASES / release / "answers.json").write_text(json.dumps(answers, indent=1) + "\n")


def record_interface(world: World, release: str) -> None:
    found = interface.survey(world, release)
    names = {kind: {line.split()[1] for line in found if line.startswith(f"{kind} ")}
             for kind in ("command", "json", "key")}
    answering = {line.split()[1] for line in found
                 if line.startswith("method ") and "a{sv}" in line.split()[3]}
    unvisited = (names["command"] - names["json"]) | (answering - names["key"])
    assert not unvisited, f"add these to the tour in interface.py: {sorted(unvisited)}"
    (scene.RELEASES / release / "interface.txt").write_text("\n".join(sorted(found)) + "\n")


def main(release: str) -> None:
    (scene.RELEASES / release).mkdir(parents=True, exist_ok=True)
    for record in (record_data, record_interface):
        with scene.private_root() as root, contextlib.closing(World(root)) as world:
            record(world, release)


if __name__ == "__main__":
    main(*sys.argv[1:])
