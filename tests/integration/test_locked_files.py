"""A source that answers EBUSY, as SMB does for a file that a Windows program holds."""

import subprocess

import pytest

from rig.mounts import is_mounted
from rig.trees import write_tree
from rig.wait import PATIENCE, wait_until

pytestmark = pytest.mark.as_root


def lock(world, server, name):
    """Makes the server's opening of that file fail, until the returned process ends."""
    tracer = world.spawn("strace", "-f", "-o/dev/null", f"-p{server.pid}", f"-P{name}",
                         f"-P./{name}", "-etrace=openat", "-einject=openat:error=EBUSY",
                         stderr=subprocess.PIPE, text=True)
    while "attached" not in tracer.stderr.readline():
        assert tracer.poll() is None
    return tracer


@pytest.mark.parametrize("name", ["new.doc", "hoarded.doc"])
def test_a_locked_pinned_file_is_reported_and_the_rest_goes_on(world, agent, name):
    store, source = world.folder("store"), world.folder("source")
    write_tree(store, {"hoarded.doc": "first", "other.doc": "other"})
    server = world.spawn("bindfs", "-f", "-oattr_timeout=0,entry_timeout=0", store, source)
    wait_until(lambda: is_mounted(source), "the mount")
    view = agent.add(source)
    agent.run("pin", view)
    tracer = lock(world, server, name)
    write_tree(store, {name: "locked for now", "free.doc": "free"})
    with pytest.raises(OSError, match="busy"):
        (source / name).read_text()

    result = agent.json("prepare", status=1, timeout=PATIENCE)
    assert [failure["path"] for failure in result["failures"]] == [str(source / name)]
    agent.run("offline")
    assert (view / "free.doc").read_text() == "free"

    tracer.terminate()
    tracer.wait()
    agent.run("online")
    assert agent.json("prepare")["ready"]
    agent.run("offline")
    assert (view / name).read_text() == "locked for now"
