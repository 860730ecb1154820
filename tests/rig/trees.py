"""Whole folders as dictionaries from relative path to content."""

import os
from pathlib import Path
from typing import Mapping, Union


def write_tree(root: Path, files: Mapping[str, Union[str, bytes]]) -> None:
    for name, content in files.items():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_bytes(content.encode() if isinstance(content, str) else content)


def read_tree(root: Path) -> dict[str, Union[str, bytes]]:
    """Files as bytes; symlinks as "-> TARGET" and empty folders as "folder"."""
    tree: dict[str, Union[str, bytes]] = {}
    with os.scandir(root) as listing:
        # sshfs may leave these behind by itself.
        entries = [entry for entry in listing if not entry.name.startswith(".fuse_hidden")]
    for entry in entries:
        if entry.is_symlink():
            tree[entry.name] = f"-> {os.readlink(entry.path)}"
        elif entry.is_dir():
            below = read_tree(Path(entry.path))
            tree.update({f"{entry.name}/{name}": content for name, content in below.items()}
                        or {entry.name: "folder"})
        else:
            tree[entry.name] = Path(entry.path).read_bytes()
    return tree
