"""A disk whose power can be cut: an ext4 image under the agent's data folder. Needs root."""

import os
import signal
from pathlib import Path

from rig.agent import Agent
from rig.mounts import unmount


class Disk:
    def __init__(self, agent: Agent, size: str = "256M") -> None:
        self.agent = agent
        self.world = agent.world
        self.point = self.world.data
        self.image = self.world.root / "disk.img"
        self.point.mkdir(parents=True)
        self.world.run("mkfs.ext4", "-q", self.image, size)
        self.mount()

    def mount(self) -> None:
        self.world.run("mount", "-o", "loop", self.image, self.point)

    def sync_another_file(self) -> None:
        """This commits the file system's journal, but not the data of other files."""
        with (self.point / "other").open("ab", buffering=0) as file:
            file.write(b".")
            os.fsync(file.fileno())

    def cut_power(self) -> None:
        """Ends the agent, and keeps only what had reached the disk."""
        assert self.agent.process is not None
        self.agent.process.send_signal(signal.SIGSTOP)
        self.sync_another_file()
        survivor = Path(f"{self.image}.next")
        self.world.run("cp", "--sparse=always", self.image, survivor)
        self.agent.kill()
        unmount(self.point)
        survivor.replace(self.image)
        self.mount()
