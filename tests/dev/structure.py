"""Fails on circles among the C files, on uses that go against the layers, and on stray queries.

Calls are read from the symbols of the built objects, so taking a function's address counts too.
If files are named, only the faults that involve one of them are reported.
"""

import argparse
import json
import os
import re
import subprocess
import sys
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path, PurePosixPath

from dev.layers import LAYERS, Layers

TOPS = ("agent", "gui")  # each is on the include path
INCLUDE = re.compile(r'^[ \t]*#[ \t]*include[ \t]*["<]([^">]+)[">]', re.MULTILINE)
COMMENT_OR_STRING = re.compile(r"""/\*.*?\*/|//[^\n]*|(["'])(?:\\.|(?!\1)[^\\\n])*\1""", re.DOTALL)
QUERY = re.compile(r"\bdb_(?:run|query|get_\w+)\b")

# File → the files that it uses → how, such as "calls f".
Graph = dict[str, dict[str, str]]


@dataclass(frozen=True)
class Fault:
    files: list[str]
    text: str


def folder_of(file: str) -> str:
    return str(PurePosixPath(file).parent)


def read_sources(root: Path) -> dict[str, str]:
    paths = sorted(path for top in TOPS for path in (root / top).rglob("*.[ch]"))
    return {str(path.relative_to(root)): path.read_text() for path in paths}


def find_includes(sources: dict[str, str]) -> Graph:
    graph: Graph = {file: {} for file in sources}
    for file, text in sources.items():
        for name in INCLUDE.findall(text):
            places = (os.path.normpath(f"{base}/{name}") for base in (folder_of(file), *TOPS))
            found = next((place for place in places if place in sources), None)
            if found is not None:
                graph[file][found] = "includes"
    return graph


def find_objects(root: Path, build: Path, sources: dict[str, str]) -> dict[str, str]:
    """The source of each built object."""
    objects = {}
    for entry in json.loads((build / "compile_commands.json").read_text()):
        folder = Path(entry["directory"])
        file = os.path.relpath((folder / entry["file"]).resolve(), root.resolve())
        if file in sources and (folder / entry["output"]).exists():
            objects[str(folder / entry["output"])] = file
    return objects


def find_calls(objects: dict[str, str]) -> Graph:
    command = ["nm", "--print-file-name", "--portability", "--extern-only", *objects]
    listing = subprocess.check_output(command, text=True) if objects else ""
    definers = defaultdict(set)
    wanted = []
    for line in listing.splitlines():
        name, _, rest = line.rpartition(": ")
        symbol, kind = rest.split()[:2]
        if kind in ("U", "v", "w"):
            wanted.append((objects[name], symbol))
        else:
            definers[symbol].add(objects[name])

    graph: Graph = {file: {} for file in objects.values()}
    for file, symbol in wanted:
        if symbol in definers:
            # Separate programs may each define a name; a file links with the nearest.
            definer = max(sorted(definers[symbol]),
                          key=lambda other: len(os.path.commonpath([file, other])))
            graph[file].setdefault(definer, f"uses {symbol} of")
    return graph


def find_ways(graph: Graph, start: str) -> dict[str, str]:
    """Each file that `start` leads to, and the file before it on a shortest way there."""
    before: dict[str, str] = {}
    queue = [start]
    for file in queue:
        for used in sorted(graph[file].keys() - before.keys()):
            before[used] = file
            queue.append(used)
    return before


def shortest_circle(start: str, before: dict[str, str]) -> list[str]:
    way = [start, before[start]]
    while way[-1] != start:
        way.append(before[way[-1]])
    return way[::-1]


def check_circles(graph: Graph, kind: str) -> Iterator[Fault]:
    """One fault for each set of files that all lead to each other, with its shortest circle."""
    ways = {file: find_ways(graph, file) for file in graph}
    groups = {tuple(sorted(other for other in ways[file] if file in ways[other])) for file in graph}
    for group in sorted(groups - {()}):
        circle = min((shortest_circle(file, ways[file]) for file in group), key=len)
        steps = [f"\n    {user} {graph[user][used]} {used}"
                 for user, used in zip(circle, circle[1:])]
        yield Fault(list(group), f"circle of {kind}: {' '.join(group)}{''.join(steps)}")


def check_folders(sources: dict[str, str], layers: Layers) -> Iterator[Fault]:
    for folder in sorted({folder_of(file) for file in sources} - set(layers.order)):
        files = [file for file in sources if folder_of(file) == folder]
        yield Fault(files, f"in no layer of tests/dev/layers.py: {folder}")


def check_directions(graph: Graph, layers: Layers) -> Iterator[Fault]:
    for user, uses in graph.items():
        for used, how in uses.items():
            folders = folder_of(user), folder_of(used)
            if set(folders) <= set(layers.order) and not layers.allows(*folders):
                yield Fault([user], f"against the layers: {user} {how} {used}")


def check_queries(sources: dict[str, str], layers: Layers) -> Iterator[Fault]:
    for file, text in sources.items():
        if folder_of(file) not in layers.sql and QUERY.search(text):
            names = sorted(set(QUERY.findall(COMMENT_OR_STRING.sub(" ", text))))
            if names:
                yield Fault([file], f"query out of place: {file} calls {', '.join(names)}")


def find_faults(root: Path, build: Path, layers: Layers) -> list[Fault]:
    sources = read_sources(root)
    includes = find_includes(sources)
    calls = find_calls(find_objects(root, build, sources))
    return [
        *(Fault([file], f"not built: {file}")
          for file in sources if file.endswith(".c") and file not in calls),
        *check_folders(sources, layers),
        *check_circles(calls, "calls"),
        *check_circles(includes, "includes"),
        *check_directions(includes, layers),
        *check_directions(calls, layers),
        *check_queries(sources, layers),
    ]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*", type=os.path.relpath)
    named = set(parser.parse_args().files)
    faults = [fault for fault in find_faults(Path("."), Path("build"), LAYERS)
              if not named or named.intersection(fault.files)]
    for fault in faults:
        print(fault.text)
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
