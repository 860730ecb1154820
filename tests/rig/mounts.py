"""The mount table, which can be read without touching a dead mount."""

import contextlib
import os
import re
import subprocess
from pathlib import Path

FUSE_CONNECTIONS = Path("/sys/fs/fuse/connections")


def read_table() -> list[tuple[Path, str]]:
    """Each mount's point and device."""
    rows = [line.split(b" ") for line in Path("/proc/self/mountinfo").read_bytes().splitlines()]
    return [(Path(os.fsdecode(re.sub(rb"\\([0-7]{3})", lambda code: bytes([int(code[1], 8)]),
                                     row[4]))), row[2].decode()) for row in rows]


def mount_points() -> list[Path]:
    return [point for point, _ in read_table()]


def abort_below(root: Path) -> None:
    """Fails all calls on FUSE mounts. Without this, a killed rclone may wait for one for ever."""
    for point, device in read_table():
        if point.is_relative_to(root) and device.startswith("0:"):
            with contextlib.suppress(OSError):
                (FUSE_CONNECTIONS / device.removeprefix("0:") / "abort").write_text("1")


def is_mounted(path: Path) -> bool:
    return path in mount_points()


def unmount(path: Path) -> None:
    """Detaches a mount even if it is busy or dead."""
    command = ["umount", "-l", "-c"] if os.geteuid() == 0 else ["fusermount3", "-u", "-z"]
    result = subprocess.run([*command, str(path)], capture_output=True)
    if result.returncode != 0 and is_mounted(path):
        raise OSError(f"cannot unmount {path}: {result.stderr!r}")
