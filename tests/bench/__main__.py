"""Measures Hoarder beside its peers, and prints the table of docs/performance.md."""

import argparse
import os
import platform
import subprocess
from pathlib import Path

from bench import fetching, footprint, learning, observing, viewing

BENCHMARKS = {benchmark.__name__: benchmark for benchmark in (
    observing.watched_build, observing.watched_loop, observing.flood,
    viewing.small_opens, viewing.git_status, viewing.view_build, viewing.large_read,
    viewing.unpacking, viewing.dead_server,
    fetching.small_files, fetching.large_file, fetching.nothing_changed,
    learning.replay, learning.plan,
    footprint.resident, footprint.large_source, footprint.idle)}
PEERS = ("bindfs", "fatrace", "git", "rclone", "rsync", "sshfs")


def describe_machine() -> str:
    lines = Path("/proc/cpuinfo").read_text().splitlines()
    models = [line.partition(": ")[2] for line in lines if line.startswith("model name")]
    peers = subprocess.run(["dpkg-query", "-W", "-f", "${Package} ${source:Upstream-Version}, ",
                            *PEERS], capture_output=True, text=True).stdout
    return f"{os.cpu_count()} × {(models or ['?'])[0]}, Linux {platform.release()}; {peers[:-2]}"


def main() -> None:
    parser = argparse.ArgumentParser(prog="./dev bench", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(BENCHMARKS))
    parser.add_argument("--runs", type=int, default=5, help="of which the median counts")
    arguments = parser.parse_args()
    if unknown := set(arguments.names) - set(BENCHMARKS):
        parser.error(f"no such benchmark: {', '.join(sorted(unknown))}")
    print(f"{describe_machine()}\n\n| Work | Measured | Target | |\n| --- | --- | --- | --- |")
    for name in arguments.names or BENCHMARKS:
        for row in BENCHMARKS[name](arguments.runs):
            verdict = "met" if row.is_met else "**missed**"
            print(f"| {row.work} | {row.figures} | {row.target} | {verdict} |", flush=True)


if __name__ == "__main__":
    main()
