"""What the privileged helper gives an ordinary user, and what it does not."""

import contextlib
import ctypes
import errno
import os
import select
import socket
import struct
import subprocess
import tempfile
from pathlib import Path

import pytest

from rig import history
from rig.agent import Agent
from rig.privilege import HELPER, as_nobody, capable_helper
from rig.trees import write_tree
from rig.wait import wait_until
from rig.world import World

FAN_MARK_ADD, FAN_MARK_MOUNT, FAN_MARK_FILESYSTEM = 0x1, 0x10, 0x100
FAN_OPEN, FAN_OPEN_PERM, FAN_EVENT_ON_CHILD = 0x20, 0x10000, 0x8000000
AT_FDCWD = -100
SO_DETACH_FILTER = 27

THREADS = """
import sys, threading
for path in sys.argv[1:]:
    thread = threading.Thread(target=lambda: open(path).close())
    thread.start()
    thread.join()
print(flush=True)
sys.stdin.read()
"""


@pytest.fixture
def helper():
    with capable_helper() as path:
        yield path


@pytest.fixture
def shared():
    """Root's, with a folder that others may pass through but not read."""
    with tempfile.TemporaryDirectory(prefix="hoarder-") as name:
        folder = Path(name)
        write_tree(folder, dict.fromkeys(["mine", "also-mine", "theirs", "closed/secret"], "x"))
        folder.chmod(0o755)
        (folder / "closed").chmod(0o711)
        yield folder


def run_helper(path):
    ours, theirs = socket.socketpair()
    with ours, theirs:
        status = subprocess.run([path], stdin=theirs).returncode
        theirs.close()
        return status, socket.recv_fds(ours, 1, 2)[1]


def mark(group, flags, mask, path):
    libc = ctypes.CDLL(None, use_errno=True)
    failed = libc.fanotify_mark(group, FAN_MARK_ADD | flags, ctypes.c_uint64(mask), AT_FDCWD,
                                bytes(path))
    return ctypes.get_errno() if failed else 0


def check_descriptors(helper, shared):
    status, (group, events) = run_helper(helper)
    assert status == 0
    assert mark(group, FAN_MARK_MOUNT, FAN_OPEN, shared) == errno.EPERM
    assert mark(group, FAN_MARK_FILESYSTEM, FAN_OPEN, shared) == errno.EPERM
    assert mark(group, 0, FAN_OPEN_PERM, shared) == errno.EINVAL
    assert mark(group, 0, FAN_OPEN | FAN_EVENT_ON_CHILD, shared / "closed") == errno.EACCES
    assert mark(group, 0, FAN_OPEN | FAN_EVENT_ON_CHILD, shared) == 0

    reader = subprocess.Popen(["cat", shared / "closed/secret", shared / "mine"])
    reader.wait()
    assert select.select([group], [], [], 60)[0]
    queued = os.read(group, 4096)
    assert b"mine" in queued and b"secret" not in queued
    assert struct.unpack_from("ii", queued, 16) == (-1, reader.pid)
    with socket.socket(fileno=events) as connector, pytest.raises(PermissionError):
        connector.setsockopt(socket.SOL_SOCKET, SO_DETACH_FILTER, 0)


@pytest.mark.as_root
def test_it_yields_no_mount_mark_and_nothing_of_unreadable_folders(helper, shared):
    as_nobody(check_descriptors, helper, shared)


def test_without_capabilities_it_yields_nothing_and_status_says_so(agent):
    assert run_helper(HELPER) == (1, [])
    observer = agent.status()["observer"]
    assert (observer["mode"], observer["processes"]) == ("fanotify", False)
    assert "helper" in observer["advice"]


def watch_beside_root(helper, shared, line_to_root):
    with contextlib.closing(World()) as world:
        agent = Agent(world)
        agent.env["HOARDER_HELPER"] = str(helper)
        agent.start().run("watch", shared)
        os.write(line_to_root, b"\n")
        os.read(line_to_root, 1)

        worker = world.spawn("python3", "-c", THREADS, shared / "mine", shared / "also-mine",
                             stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        worker.stdout.readline()
        seen = history.accesses(agent)
        assert {(access.pid, access.program, Path(access.path).name)
                for access in seen if access.path} == {
            (worker.pid, "python3", "mine"), (worker.pid, "python3", "also-mine")}
        assert ("fork", os.getpid(), worker.pid) in [access[:3] for access in seen]

        worker.stdin.close()
        worker.wait()
        wait_until(lambda: ("exit", worker.pid) in [a[:2] for a in history.accesses(agent)])
        assert agent.status()["observer"]["advice"] == ""
        agent.stop()


@pytest.mark.as_root
def test_processes_are_followed_and_other_users_left_out(helper, shared):
    ours, theirs = socket.socketpair()
    with ours, theirs:
        script = "read go; for i in 1 2 3 4 5 6 7 8; do cat theirs >/dev/null; done; echo"
        root = subprocess.Popen(["sh", "-c", script], cwd=shared, stdin=theirs, stdout=theirs)
        try:
            as_nobody(watch_beside_root, helper, shared, ours.fileno())
        finally:
            root.kill()
            root.wait()
