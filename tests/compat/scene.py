"""The place where a release's data is written and opened again.

The data holds absolute paths, and names its source by type, server and mount point. So the world
is always at ROOT, on a file system that only this mount namespace sees.
"""

import contextlib
import subprocess
from pathlib import Path
from typing import Iterator

from rig.world import World

ROOT = Path("/srv/world")
RELEASES = Path(__file__).with_name("releases")
ARCHIVE = "data.tar.gz"
ARCHIVED = ["home/.local/share/hoarder", "home/drafts", "servers/nas"]


def releases() -> list[str]:
    return sorted(folder.name for folder in RELEASES.iterdir())


@contextlib.contextmanager
def private_root() -> Iterator[Path]:
    """Needs root, and a mount namespace that no other test shares."""
    subprocess.run(["mount", "-t", "tmpfs", "hoarder-tests", ROOT.parent], check=True)
    try:
        yield ROOT
    finally:
        subprocess.run(["umount", "-l", ROOT.parent], check=True)


def pack(world: World, release: str) -> None:
    """An archive, because git keeps neither times nor modes."""
    world.run("tar", "--create", "--gzip", "--format=posix", "--sort=name", "--numeric-owner",
              "--file", RELEASES / release / ARCHIVE, *ARCHIVED)


def unpack(world: World, release: str) -> None:
    world.run("tar", "--extract", "--file", RELEASES / release / ARCHIVE)
