"""A disk whose power can be cut: an ext4 image under the agent's data folder. Needs root."""

import errno
import os
from pathlib import Path

from rig.agent import Agent
from rig.mounts import read_table, unmount
from rig.wait import wait_until
from rig.world import World

# Without ext4's own flush before a rename, which other file systems lack. Discarding keeps the
# image sparse.
OPTIONS = "loop,noauto_da_alloc,discard"

# Fields of a block device's stat file.
WRITES, IN_FLIGHT, DISCARDS = 4, 8, 11


def make_image(world: World, size: str) -> Path:
    """In memory, and with no blocks kept for root."""
    folder = world.folder("images")
    world.run("mount", "-t", "tmpfs", "images", folder)
    image = folder / "disk.img"
    world.run("mkfs.ext4", "-q", "-b4096", "-m0", "-Elazy_itable_init=0,lazy_journal_init=0",
              image, size)
    return image


def copy_sparse(source: Path, target: Path) -> None:
    with source.open("rb", buffering=0) as old, target.open("wb", buffering=0) as new:
        new.truncate(source.stat().st_size)
        start = 0
        while True:
            try:
                start = old.seek(start, os.SEEK_DATA)
            except OSError as error:
                if error.errno != errno.ENXIO:
                    raise
                return
            new.seek(start)
            start += os.sendfile(new.fileno(), old.fileno(), start,
                                 old.seek(start, os.SEEK_HOLE) - start)


class Disk:
    def __init__(self, agent: Agent, size: str = "128M") -> None:
        self.agent = agent
        self.world = agent.world
        self.point = self.world.data
        self.image = make_image(self.world, size)
        self.survivor = self.image.with_suffix(".next")
        self.point.mkdir(parents=True)
        self.mount()

    def mount(self) -> None:
        self.world.run("mount", "-o", OPTIONS, self.image, self.point)
        self.point.chmod(0o700)
        self.statistics = Path("/sys/dev/block", dict(read_table())[self.point], "stat")
        assert self.count_requests()[WRITES] > 0, "the kernel does not count the device's writes"

    def count_requests(self) -> dict[int, int]:
        fields = self.statistics.read_text().split()
        return {field: int(fields[field]) for field in (WRITES, IN_FLIGHT, DISCARDS)}

    def sync_another_file(self) -> None:
        """This commits the file system's journal, but not the data of other files."""
        with (self.point / "other").open("ab", buffering=0) as file:
            file.write(b".")
            os.fsync(file.fileno())

    def try_to_copy(self) -> bool:
        """A copy that a write raced with may be a state that the disk never had."""
        before = self.count_requests()
        if before[IN_FLIGHT] > 0:
            return False
        copy_sparse(self.image, self.survivor)
        return self.count_requests() == before

    def lose_power(self, syncs_another_file: bool = True) -> None:
        """Ends the agent, and notes what has reached the disk.

        Starts no process, which would hang in closing any file that is open in the view.
        """
        self.agent.halt()
        if syncs_another_file:
            self.sync_another_file()
        wait_until(self.try_to_copy, "a pause in the disk's writes")
        assert self.agent.process is not None
        self.agent.process.kill()

    def restore_power(self) -> None:
        """Mounts what had reached the disk."""
        self.agent.await_end()
        unmount(self.point)
        self.survivor.replace(self.image)
        self.mount()

    def cut_power(self, syncs_another_file: bool = True) -> None:
        self.lose_power(syncs_another_file)
        self.restore_power()
