"""Each release's data still opens, and all that it offered to programs is still there."""

import json
import os
import stat

import pytest

from compat import data, interface, scene
from rig.agent import Agent
from rig.laptop import Laptop
from rig.remotes import Sshfs
from rig.trees import read_tree, write_tree
from rig.wait import wait_until

pytestmark = [pytest.mark.as_root, pytest.mark.parametrize("release", scene.releases())]

WRITTEN = {
    "docs/overwritten.txt": b"second version, longer\n",
    "docs/appended.txt": b"first line\nsecond line\n",
    "docs/new.txt": b"made offline\n",
    f"docs/{data.ODD_NAME}": b"not UTF-8\n",
    "docs/link": "-> untouched.txt",
    "made/empty": "folder",
    "made/inside.txt": b"in a new folder\n",
}
MOVED = {"docs/renamed.txt": "made/moved.txt", "archive/renamed.dat": "archive/moved.dat",
         "docs/old/note.txt": "docs/older/note.txt"}
DELETED = ["docs/deleted.txt", "archive/deleted.dat", "archive/junk/scrap.dat"]


@pytest.fixture
def world_root():
    with scene.private_root() as root:
        yield root


@pytest.fixture
def laptop(world, release):
    """Upgraded during a trip: the source is not mounted."""
    scene.unpack(world, release)
    agent = Agent(world).start()
    yield Laptop(agent, Sshfs(world))
    agent.stop()


def with_changes(tree):
    return {MOVED.get(name, name): content for name, content in tree.items()
            if name not in DELETED} | WRITTEN


def versions(root, names):
    """These differ once a file has been written or replaced."""
    statuses = [(root / name).lstat() for name in names]
    return [(status.st_ino, status.st_mtime_ns) for status in statuses]


def come_home(laptop):
    laptop.remote.connect()
    laptop.agent.run("online")
    laptop.sync()


def test_all_of_the_data_is_found(laptop, release):
    recorded = json.loads((scene.RELEASES / release / "answers.json").read_text())
    assert all(recorded.values())
    assert data.answers(laptop.agent) == recorded
    laptop.agent.restart()
    assert data.answers(laptop.agent) == recorded

    expected = with_changes(read_tree(laptop.store))
    for folder in ("docs", "made", "thesis"):
        assert read_tree(laptop.view / folder) == {
            name.removeprefix(f"{folder}/"): content for name, content in expected.items()
            if name.startswith(f"{folder}/")}
    assert (laptop.view / "tickets.pdf").read_bytes() == expected["tickets.pdf"]
    assert sorted(os.listdir(laptop.view / "archive")) == ["moved.dat", "untouched.dat"]
    assert stat.S_IMODE((laptop.view / "docs/script.sh").stat().st_mode) == 0o755


def test_exactly_the_unsent_changes_arrive(laptop):
    store, agent = laptop.store, laptop.agent
    before = read_tree(store)
    kept = [name for name in before if name not in WRITTEN and name not in DELETED]
    kept_versions = versions(store, kept)
    conflicts = laptop.conflicts()
    # With this on, nothing moves until a sync is asked for.
    agent.run("set", "spare_sources", "off")
    laptop.remote.connect()
    agent.run("online")
    laptop.await_sent()
    wait_until(lambda: all(miss["hoarded"] for miss in agent.json("misses")), "the missed files")
    laptop.sync()

    assert read_tree(store) == with_changes(before)
    assert versions(store, [MOVED.get(name, name) for name in kept]) == kept_versions
    assert stat.S_IMODE((store / "docs/script.sh").stat().st_mode) == 0o755
    assert laptop.changes() == {} and laptop.conflicts() == conflicts


def test_the_conflict_can_be_resolved(laptop):
    expected = with_changes(read_tree(laptop.store))
    [(name, copy)] = laptop.conflicts().items()
    assert (expected[name], expected.pop(copy)) == (b"theirs, and longer\n", b"mine\n")
    laptop.agent.run("resolve", laptop.view / name, "--keep", "mine")
    come_home(laptop)
    assert read_tree(laptop.store) == expected | {name: b"mine\n"}
    assert laptop.conflicts() == {}


def test_what_others_changed_meanwhile_is_kept(laptop):
    theirs = {name: b"changed by a colleague during the upgrade\n"
              for name in ("docs/overwritten.txt", "docs/deleted.txt", "archive/deleted.dat")}
    write_tree(laptop.store, theirs)
    come_home(laptop)
    tree = read_tree(laptop.store)
    assert {name: tree.get(name) for name in theirs} == theirs
    assert tree[laptop.conflicts()["docs/overwritten.txt"]] == WRITTEN["docs/overwritten.txt"]


def test_unsent_files_are_rescued_before_any_upgrade(world, release):
    scene.unpack(world, release)
    world.run("hoarder", "rescue", "out")
    assert read_tree(world.root / "out/nas") == {
        name: content for name, content in WRITTEN.items() if content != "folder"}


def test_nothing_is_gone_from_the_interface(world, release):
    recorded = (scene.RELEASES / release / "interface.txt").read_text().splitlines()
    assert recorded
    gone = interface.missing(recorded, interface.survey(world, release))
    assert not gone, "\n".join(["These were released, and are gone:", *gone])
