"""The fixtures that most tests use. Each test has a world of its own."""

import os
import sys

import pytest

from rig.agent import Agent
from rig.laptop import Laptop
from rig.remotes import Rclone, Sshfs
from rig.world import World


def pytest_xdist_setupnodes(specs):
    for spec in specs:
        spec.python = f"{os.environ.get('WORKER_WRAPPER', '')} {sys.executable}"


def pytest_collection_modifyitems(items):
    is_root = os.geteuid() == 0
    items[:] = [item for item in items if item.get_closest_marker("any_user")
                or bool(item.get_closest_marker("as_root")) == is_root]


@pytest.fixture
def world_root():
    """Any scratch folder, unless a test file overrides this."""
    return None


@pytest.fixture
def world(world_root):
    world = World(world_root)
    yield world
    for log in sorted(world.logs.glob("*.log")):
        if text := log.read_text(errors="replace")[-3000:]:
            print(f"--- {log.name}\n{text}")
    reports = world.sanitizer_reports()
    print(reports)
    world.close()
    assert not reports, reports


@pytest.fixture
def agent(world):
    agent = Agent(world).start()
    yield agent
    agent.stop()


@pytest.fixture
def sshfs(world):
    return Sshfs(world).connect()


@pytest.fixture(params=[Sshfs, Rclone], ids=["sshfs", "rclone"])
def remote(request, world):
    return request.param(world).connect()


@pytest.fixture
def laptop(agent, sshfs):
    return Laptop(agent, sshfs)


@pytest.fixture
def any_laptop(agent, remote):
    """One for each kind of remote."""
    return Laptop(agent, remote)
