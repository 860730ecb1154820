"""The mount table, which can be read without touching a dead mount."""

import os
import re
import subprocess
from pathlib import Path


def mount_points() -> list[Path]:
    lines = Path("/proc/self/mountinfo").read_bytes().splitlines()
    fields = [line.split(b" ")[4] for line in lines]
    names = [re.sub(rb"\\([0-7]{3})", lambda code: bytes([int(code[1], 8)]), field)
             for field in fields]
    return [Path(os.fsdecode(name)) for name in names]


def is_mounted(path: Path) -> bool:
    return path in mount_points()


def unmount(path: Path) -> None:
    """Detaches a mount even if it is busy or dead."""
    command = ["umount", "-l", "-c"] if os.geteuid() == 0 else ["fusermount3", "-u", "-z"]
    result = subprocess.run([*command, str(path)], capture_output=True)
    if result.returncode != 0 and is_mounted(path):
        raise OSError(f"cannot unmount {path}: {result.stderr!r}")
