"""Measures the window's longest stall at 5,000 projects and 100,000 files in one of them.

A stall is the CPU time that the main thread takes while a screen reader's question waits for it.
"""

import time
from pathlib import Path
from typing import Callable

from rig.display import Display
from rig.gui import Gui
from rig.scripted_agent import ScriptedAgent, variant, when
from rig.world import World

PROJECTS = 5000
FILES = 100_000
QUIET_SECONDS = 2
BUSY_MS = 5


def start_agent(world: World) -> ScriptedAgent:
    nas = {"name": "nas", "source": b"/mnt/nas", "view": b"/view", "state": "connected"}
    projects = [{"id": str(number), "name": f"project {number}", "bytes": 10**10 // (number + 9),
                 "hoarded_bytes": number % 3, "hoarded": number % 3 == 2, "file_count": 20,
                 "last_used": when(1e9)} for number in range(PROJECTS)]
    files = [{"path": b"/mnt/nas/folder %d/file %d" % divmod(number, 100), "bytes": number,
              "hoarded": True, "last_used": when(1e9), "why": "You used it."}
             for number in range(FILES)]
    return ScriptedAgent(world.env["DBUS_SESSION_BUS_ADDRESS"], GetOutlook={}, ListPins=[],
                         GetStatus={"state": "connected", "locations": [nas]},
                         ListProjects=variant(projects), ListProjectFiles=variant(files))


def measure(gui: Gui, title: str, *keys: str, is_done: Callable[[], object] = lambda: True) -> None:
    def cpu_ms() -> float:
        pid = gui.process.pid
        return int(Path(f"/proc/{pid}/task/{pid}/schedstat").read_text().split()[0]) / 1e6

    window = gui.windows()[0]
    gui.focus()
    start = before = cpu_ms()
    typist = gui.display.world.spawn("xdotool", "key", "--delay", "300", *keys)
    longest, last_busy = 0.0, time.monotonic()
    while typist.poll() is None or time.monotonic() - last_busy < QUIET_SECONDS or not is_done():
        time.sleep(0.005)
        assert window.name
        now = cpu_ms()
        longest = max(longest, now - before)
        last_busy = time.monotonic() if now - before > BUSY_MS else last_busy
        before = now
    print(f"{title:28} longest stall {longest:4.0f} ms, in all {before - start:5.0f} ms")


def main() -> None:
    world = World()
    agent = start_agent(world)
    try:
        gui = Gui(Display(world))
        gui.find("Budget")
        measure(gui, "open the projects", "alt+2")
        measure(gui, "search, key by key", "ctrl+f", *"project", "space", "4", "Escape")
        measure(gui, "page through the projects", "Tab", *["Next"] * 8, "End", "Home")
        measure(gui, "open a project", "Return", is_done=lambda: "file 0" in gui.names())
        measure(gui, "page through its files", "Tab", "Tab", *["Next"] * 8, "End", "Home")
    finally:
        agent.stop()
        world.close()


if __name__ == "__main__":
    main()
