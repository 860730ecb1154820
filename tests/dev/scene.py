"""A made-up NAS, and ten made-up weeks of work on it, for the real agent to learn from."""

import os
import random
import time
from pathlib import Path
from typing import NamedTuple

DAY = 86400
DAYS = 70
MIB = 1 << 20
BUDGET = 100 * MIB


class Job(NamedTuple):
    folder: str
    program: str
    mebibytes: float
    days_ago: range
    files: str


JOBS = [
    Job("writing/thesis", "latexmk", 21, range(0, DAYS),
        "thesis.tex introduction.tex methods.tex results.tex references.bib tides.pdf "
        "salinity.pdf survey-map.png"),
    Job("research/estuary-survey", "python3", 30, range(0, 45),
        "analysis.py stations.csv spring.csv summer.csv autumn.csv depths.nc"),
    Job("talks/harbour-conference", "soffice.bin", 14, range(0, 12),
        "slides.odp abstract.odt ferry.jpg lighthouse.jpg mudflats.jpg"),
    Job("code/synth", "cc", 6, range(0, 30), "main.c wave.c filter.c mixer.c synth.h piano.wav"),
    Job("home/taxes", "soffice.bin", 5, range(1, 20),
        "return.ods receipts.pdf payslips.pdf insurance.pdf"),
    Job("teaching/oceanography", "soffice.bin", 9, range(1, 60),
        "lecture-5.odp lecture-6.odp exercises.odt grades.ods"),
    Job("photos/coast-walk", "darktable", 48, range(34, 42),
        "dunes.raw cliffs.raw gulls.raw pier.raw sunset.raw boats.raw"),
    Job("music/choir", "musescore", 24, range(40, 66),
        "anthem.mscz madrigal.mscz rehearsal.flac concert.flac"),
    Job("home/kitchen-plans", "freecad", 16, range(50, 62),
        "kitchen.fcstd floor-plan.pdf quotes.ods tiles.jpg"),
    Job("writing/grant-proposal", "soffice.bin", 7, range(55, DAYS),
        "proposal.odt costs.ods timeline.ods letters.pdf"),
]


def write_files(store: Path) -> None:
    dice = random.Random(1)
    for job in JOBS:
        (store / job.folder).mkdir(parents=True)
        shares = {name: (place + dice.random()) ** 2 + 0.1
                  for place, name in enumerate(job.files.split())}
        for name, share in shares.items():
            path = store / job.folder / name
            with path.open("wb") as file:
                file.truncate(int(job.mebibytes * MIB * share / sum(shares.values())))
            os.utime(path, (time.time() - DAYS * DAY,) * 2)


def write_history(trace: Path, source: Path, store: Path) -> None:
    """Each day has up to three sittings, in which one program goes to and fro in one job."""
    dice = random.Random(2)
    rows = ["time\tpid\tprogram\top\tsize\tpath\ttarget"]
    for days_ago in reversed(range(DAYS)):
        current = [job for job in JOBS if days_ago in job.days_ago]
        for sitting, job in enumerate(dice.sample(current, min(3, len(current)))):
            moment = int(time.time()) - days_ago * DAY - (3 - sitting) * 3600
            process = f"{1000 + len(rows)}\t{job.program}"
            for name in job.files.split() * 3:
                moment += dice.randrange(5, 90)
                size = (store / job.folder / name).stat().st_size
                rows.append(f"{moment}\t{process}\tuse\t{size}\t{source / job.folder / name}\t")
            rows.append(f"{moment}\t{process}\texit\t\t\t")
    trace.write_text("\n".join(rows) + "\n")
