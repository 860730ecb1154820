"""A tour of all that programs can ask of Hoarder, in states that leave no list empty.

It starts from a release's stored data, and gives the same lines each time.
"""

import contextlib
import sqlite3
import time
from concurrent.futures import ThreadPoolExecutor

from gi.repository import GLib

from compat import data, scene
from compat.probe import Probe, path
from rig.agent import Agent
from rig.laptop import DAY, Laptop
from rig.remotes import Sshfs
from rig.traces import Row, write_trace
from rig.trees import write_tree
from rig.wait import wait_until
from rig.world import World

CONTROL_WORDS = ["ignore", "learn", "critical", "ordinary", "crawler", "background", "trust"]
HOUR = 3600

# It has one file and refuses to drop it, and cannot fetch the other.
HOOK = r"""case $1 in
list) test ! -e ../hold || { touch ../held; sleep 600; }; printf '4000000 here\n1 there\n' ;;
*) echo refused >&2; exit 1 ;;
esac"""


def options(**values: object) -> object:
    return GLib.Variant("a{sv}", values)


def add_long_trips(world: World) -> None:
    """Some statistics need four trips of a quarter of an hour, which cannot be waited for."""
    with contextlib.closing(sqlite3.connect(world.data / "hoard.db")) as db, db:
        db.execute("DELETE FROM disconnections")
        for day in range(1, 5):
            start, awake = day * DAY, day * DAY * 1000
            db.execute("INSERT INTO disconnections VALUES (NULL, ?, ?, ?, ?, 0, 1)",
                       (start, start + HOUR, awake, awake + HOUR * 1000))
            db.execute("INSERT INTO miss_moments VALUES (NULL, ?, 2, ?, 0)", (start, awake))


def configure(probe: Probe, laptop: Laptop) -> None:
    folder = laptop.world.folder("home/.config/hoarder")
    write_tree(folder, {"investigators/faulty.json": "{", "control": "".join(
        f"{word} nothing-of-this-name\n" for word in [*CONTROL_WORDS, "no-such-word"])})
    refused = {int(problem.split(":")[1]) for problem in probe.run("status")["control_problems"]}
    assert len(CONTROL_WORDS) + 1 in refused
    probe.found.update(f"control {word}" for line, word in enumerate(CONTROL_WORDS, 1)
                       if line not in refused)
    for name, value in probe.run("set").items():
        if isinstance(value, bool):
            probe.call("SetSetting", name, GLib.Variant("v", GLib.Variant("b", not value)))
            assert probe.run("set")[name] != value
            assert probe.run("set", name, "on" if value else "off")[name] == value
            probe.found.add(f"setting {name}")


def look_around_offline(probe: Probe, laptop: Laptop) -> None:
    view = laptop.view
    probe.run("resume")
    laptop.world.run("cat", view / "archive/untouched.dat", status=1)
    probe.await_notice("miss")
    probe.run("miss", view / "archive/untouched.dat", "--severity", "1")
    probe.call("ReportMiss", path(view / "archive/moved.dat"), GLib.Variant("u", 3))
    for command in ("changes", "conflicts", "misses", "stats", "pin", "prepare", "doctor"):
        probe.run(command)
    probe.await_notice("ready")
    for method in ("ListChanges", "ListConflicts", "ListMisses", "GetStats", "ListPins"):
        probe.call(method)
    write_tree(laptop.world.root, {"rescued/nas/made": "in the way"})
    probe.run("rescue", "rescued")
    probe.provoke("AddLocation", "other", path(laptop.world.folder("other")), path(""))


def come_home(probe: Probe, laptop: Laptop) -> None:
    write_tree(laptop.store, {"docs/overwritten.txt": "another conflict\n"})
    laptop.remote.connect()
    probe.run("online")
    laptop.sync()
    probe.await_notice("conflict")
    probe.run("resolve", laptop.view / "docs/contested.txt", "--keep", "both")
    probe.call("Resolve", path(laptop.view / "docs/overwritten.txt"), "theirs")
    laptop.sync()

    laptop.world.run("mount", "--bind", "-o", "ro", laptop.store / "made", laptop.store / "made")
    write_tree(laptop.view, {"made/refused.txt": "the source is read-only here"})
    probe.run("sync")
    probe.await_notice("stuck")
    (laptop.view / "made/refused.txt").unlink()


def learn(probe: Probe, laptop: Laptop) -> None:
    today = time.time() // DAY * DAY
    files = [laptop.remote.path / name for name in data.PROJECT]
    rows = [Row(today - day * DAY + step, file, size=20, pid=day)
            for day in range(45, 0, -1) for step, file in enumerate(files * 3)]
    trace = write_trace(laptop.world.root / "trace", rows)
    probe.run("import", trace)
    probe.call("Import", path(trace), options(format=GLib.Variant("s", "hoarder")))
    write_tree(laptop.world.root, {"profile": f"add {files[0]} 100\nadd /elsewhere 100\n"})
    probe.run("import", "profile")

    # What investigators found in the stored data has expired, or will.
    laptop.world.run("cat", *data.PROJECT, cwd=laptop.view)
    probe.run("prepare", "--dry-run")
    probe.run("projects", "--files")
    identifier = probe.run("project", "My Thesis")["id"]
    probe.run("project", "My Thesis", "--unpin")
    probe.call("EditProject", identifier, options(
        name=GLib.Variant("s", "Book"), pinned=GLib.Variant("b", True)))
    assert probe.run("project", "Book")["pinned"]
    probe.call("EditProject", identifier, options(excluded=GLib.Variant("b", True)))
    assert probe.run("project", "Book")["excluded"]
    probe.run("project", "Book", "--include")
    probe.call("ListProjects", True)
    probe.call("ListProjectFiles", identifier)
    probe.run("why", files[-1])
    probe.call("Why", path(files[-1]))
    probe.call("GetInsights")

    probe.run("simulate", trace, "--period", "1d")
    probe.run("simulate", trace, "--period", "1d", "--policy", "all", "--budget", "1M")
    probe.run("simulate", trace, "--period", "1d", "--sweep", "near=4,6", "--budget", "1M")
    probe.run("predict", trace, "--show", "all", "--fetch-ahead", "1M")
    probe.run("predict", trace, "--predictor", "popularity")
    probe.run("energy", trace)
    probe.run("report", trace)
    probe.run("export", "--format", "trace", "--output", "history")
    probe.call("ExportHistory", path(laptop.world.root / "history"), True)


def fill(probe: Probe, laptop: Laptop) -> None:
    awkward = laptop.view / "line\nbreak"
    awkward.write_text("a name that no list for rsync can hold")
    probe.run("pin", awkward)
    probe.call("Pin", GLib.Variant.new_array(None, [path(laptop.view / "made")]))
    probe.run("prepare")
    probe.await_notice("ready")
    probe.run("export", "--format", "rsync", "nas")
    probe.call("GetPlan", "nas")
    probe.call("GetOutlook", GLib.Variant("t", 0))
    probe.run("unpin", awkward)
    probe.call("Unpin", GLib.Variant.new_array(None, [path(laptop.view / "made")]))


def use_another_tool(probe: Probe, laptop: Laptop) -> None:
    world = laptop.world
    write_tree(world.root, {"hook": HOOK, "tool/here": bytes(4_000_000)})
    folder, command = world.root / "tool", f"sh {world.root}/hook"
    probe.call("AddDelegate", "tool", path(folder),
               options(tool=GLib.Variant("s", "command"), command=path(command)))
    probe.call("RemoveLocation", "tool")
    probe.run("add", "tool", folder, "--command", command)
    probe.run("pin", folder / "there")
    probe.run("prepare")
    probe.call("Prepare", False)
    for command in ("status", "budget", "sync", "offline", "online"):
        probe.run(command)
    probe.call("GetStatus")
    probe.call("SetBudget", "3M")
    probe.call("Sync")
    probe.call("SetOffline", False)

    (world.root / "hold").touch()
    with ThreadPoolExecutor() as pool:
        preparing = pool.submit(probe.provoke, "Prepare", False)
        wait_until((world.root / "held").exists, "the hook")
        probe.call("Cancel")
        preparing.result()
    probe.run("remove", "tool")


def change_locations(probe: Probe, laptop: Laptop) -> None:
    folder = laptop.world.folder("other")
    probe.run("add", "other", folder)
    probe.run("remove", "other")
    probe.call("AddLocation", "other", path(folder), path(""))
    probe.provoke("AddLocation", "other", path(laptop.world.folder("third")), path(""))
    probe.call("RemoveLocation", "other")
    probe.provoke("RemoveLocation", "other")
    probe.provoke("SetBudget", "plenty")
    probe.provoke("Watch", path(laptop.world.root / "hook"))
    for command in ("watch", "exclude", "include", "forget", "unwatch"):
        probe.run(command, folder)
    for method in ("Watch", "Forget", "Unwatch"):
        probe.call(method, path(folder))
    probe.call("SetExcluded", path(folder), True)
    probe.run("pause")
    probe.call("SetPaused", False)


def survey(world: World, release: str) -> set[str]:
    scene.unpack(world, release)
    add_long_trips(world)
    agent = Agent(world).start()
    laptop = Laptop(agent, Sshfs(world))
    with contextlib.closing(Probe(agent)) as probe:
        probe.read_help()
        probe.introspect()
        for stage in (configure, look_around_offline, come_home, learn, fill, use_another_tool,
                      change_locations):
            stage(probe, laptop)
    agent.stop()
    return probe.found


def missing(recorded: list[str], found: set[str]) -> list[str]:
    """Whether a key that may be null has a value depends on results, which are free to change."""
    def key(line: str) -> str:
        return line.rpartition(" ")[0]

    nullable = {key(line) for line in recorded if line.endswith(" null")} & set(map(key, found))
    return [line for line in recorded if line not in found and key(line) not in nullable]
