"""For tests that start as root: the helper as a package installs it, and an ordinary user."""

import contextlib
import multiprocessing
import os
import shutil
import subprocess
import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any, Callable, Iterator, TypeVar

Value = TypeVar("Value")

NOBODY = 65534
HELPER = Path("/usr/local/libexec/hoarder-observer-helper")


@contextlib.contextmanager
def capable_helper() -> Iterator[Path]:
    """A copy with its capabilities. The one that other tests find has none."""
    with tempfile.TemporaryDirectory(dir=HELPER.parent) as folder:
        os.chmod(folder, 0o755)
        copy = Path(shutil.copy(HELPER, folder))
        subprocess.run(["setcap", "cap_sys_admin,cap_net_admin=p", copy], check=True)
        yield copy


def become_nobody() -> None:
    os.setgroups([])
    os.setgid(NOBODY)
    os.setuid(NOBODY)


def as_nobody(function: Callable[..., Value], *arguments: Any) -> Value:
    """Calls it in another process, and passes on its result or its exception."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("fork"), become_nobody) as pool:
        return pool.submit(function, *arguments).result()
