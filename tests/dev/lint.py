"""Checks format, structure and style, in the whole project or in the files named."""

import argparse
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from xml.etree import ElementTree

FOLDERS = (".ci", "agent", "data", "gui", "po", "tests")
TIDY_BATCH = 8


def project_files() -> list[Path]:
    found = [path for folder in FOLDERS for path in Path(folder).rglob("*") if path.is_file()]
    return sorted([Path("dev"), *found])


def first_line(path: Path) -> bytes:
    with path.open("rb") as file:
        return file.readline(80).strip()


def choose_commands(files: list[Path]) -> list[tuple[str, list[str]]]:
    """Each command, after the name of its line in the report."""
    code = [str(path) for path in files if path.suffix in (".c", ".h")]
    units = [path for path in code if path.endswith(".c")]
    python = [str(path) for path in files if path.suffix == ".py"]
    typed = [path for path in python if not path.startswith("tests/integration/")]
    shell = [str(path) for path in files if first_line(path) in (b"#!/bin/sh", b"#!/bin/bash")]
    jobs = [
        (["mypy", "--config-file=tests/dev/linters.ini"], typed),
        (["flake8", "--config=tests/dev/linters.ini"], python),
        (["clang-format", "--dry-run", "--Werror"], code),
        (["shellcheck"], shell),
    ]
    jobs += [(["clang-tidy", "--quiet", "-p", "build"], units[start:start + TIDY_BATCH])
             for start in range(0, len(units), TIDY_BATCH)]
    structure = ["env", "PYTHONPATH=tests", sys.executable, "-m", "dev.structure", *code]
    commands = [(command[0], command + names) for command, names in jobs if names]
    return [("structure", structure), *commands] if code else commands


def run(job: tuple[str, list[str]]) -> tuple[str, bool]:
    name, command = job
    result = subprocess.run(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)
    if result.returncode != 0:
        lines = result.stdout.splitlines()
        print("\n".join(line for line in lines if not line.endswith(" generated.")), flush=True)
    return name, result.returncode == 0


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*", type=Path)
    parser.add_argument("--report", type=Path, help="write a JUnit report")
    arguments = parser.parse_args()

    is_clean: dict[str, bool] = {}
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        for tool, passed in pool.map(run, choose_commands(arguments.files or project_files())):
            is_clean[tool] = is_clean.get(tool, True) and passed

    suite = ElementTree.Element("testsuite")
    for tool, passed in is_clean.items():
        case = ElementTree.SubElement(suite, "testcase", classname="lint", name=tool)
        if not passed:
            ElementTree.SubElement(case, "failure")
    if arguments.report:
        ElementTree.ElementTree(suite).write(arguments.report)
    return 0 if all(is_clean.values()) else 1


if __name__ == "__main__":
    sys.exit(main())
