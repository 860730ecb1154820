"""Adds up the JUnit reports in a folder, and prints the last line of a test run."""

import os
import sys
from pathlib import Path
from xml.etree import ElementTree


def tally(folder: Path) -> int:
    passed = 0
    failures: list[str] = []
    for report in sorted(folder.glob("*.xml")):
        try:
            cases = list(ElementTree.parse(report).iter("testcase"))
        except ElementTree.ParseError:
            failures.append(f"{report.stem}: no report")
            continue
        for case in cases:
            name = f"{report.stem}: {case.get('classname')} {case.get('name')}"
            outcomes = {child.tag for child in case}
            if outcomes & {"failure", "error"}:
                failures.append(name)
            elif "skipped" not in outcomes:
                passed += 1
            elif os.environ.get("CI"):
                failures.append(f"{name} (skipped, which CI forbids)")
            else:
                print(f"skipped: {name}")

    # A stage may fail without reporting a test: a crash, or a build that broke.
    stages = folder / "failed-stages"
    if stages.exists() and not failures:
        failures = stages.read_text().splitlines()
    for name in failures:
        print(f"FAILED {name}")
    print(f"{passed} passed, {len(failures)} failed")
    return 1 if failures or not passed else 0


if __name__ == "__main__":
    sys.exit(tally(Path(sys.argv[1])))
