"""A day's work by real programs, with sweeps between, as each kind of observer sees it."""

import contextlib
import os
import random

import pytest

from rig import history, story
from rig.agent import Agent
from rig.privilege import as_nobody, capable_helper
from rig.remotes import Sshfs
from rig.trees import read_tree, write_tree
from rig.world import World

PROJECTS = ["code/synth", "code/ledger", "writing/report", "notes"]
PLOT = ".PS\nbox; arrow; circle\n.PE\n"
WORK = """
sed -i '$a /* more */' code/synth/main.c code/ledger/main.c
make -sB -C code/synth OUT="$HOME" & make -sB -C code/ledger OUT="$HOME"; wait $!
grep -r needle . || true
(cd writing/report; sed -i '$a More.' method.tr; groff -s -p -Tps report.tr >"$HOME/report.ps")
tar cf - . | wc -c
(cd notes; echo more >>monday.txt; git status -s; git commit -qam More)
"""


def filler(noise, size):
    return "".join(f'.\\" {noise.randbytes(30).hex()}\n' for _ in range(size // 65))


def write_source(world, store):
    noise = random.Random(1)
    for name in ["synth", "ledger", "router"]:
        story.write_program(world, store / "code" / name, story.PROGRAMS[name])
        world.run("rm", "-rf", store / "code" / name / ".git")
    with (store / "code/router/router.h").open("a") as header:
        header.write(f"/* {filler(noise, 100_000)} */")
    parts = ["intro.tr", "figures/setup.pic", "method.tr", "figures/results.pic"]
    write_tree(store / "writing/report", {
        "report.tr": "".join(f".so {part}\n" for part in parts), "intro.tr": "Why.\n",
        "method.tr": "How.\n", **{part: PLOT + filler(noise, 100_000) for part in parts[1::2]}})
    write_tree(store / "notes", {f"{day}.txt": day for day in ["monday", "tuesday", "friday"]})
    world.shell("git init -q --template= && git add . && git commit -qm Start", store / "notes")
    write_tree(store, {f"{folder}/{year}/{number}.dat": noise.randbytes(4000)
                       for folder in ["archive", "writing/letters"] for year in [2019, 2020]
                       for number in range(6)})


def files_in(folder):
    return {str(path) for path in folder.rglob("*") if path.is_file()}


def score(found, truth):
    """Precision and recall over files, with each real project matched to its best cluster."""
    right = sum(max(len(files & real) for files in found) for real in truth)
    return right / sum(map(len, found)), right / sum(map(len, truth))


def project_of(agent, path):
    return next(project for project in agent.json("projects") if str(path) in project["files"])


def live_the_day(mode, env=None, through_view=False):
    with contextlib.closing(World()) as world:
        source = Sshfs(world).connect()
        write_source(world, source.store)
        agent = Agent(world)
        agent.env = env or {}
        view = agent.start().add(source.path)
        agent.run("set", "auto_fill", "off")
        assert agent.status()["observer"]["mode"] == mode
        desk = view if through_view else source.path
        for _ in range(2):
            world.shell(WORK, desk)
        agent.run("sync")

        found = [set(project["files"]) for project in agent.json("projects")]
        truth = [{path.replace(str(source.store), str(source.path))
                  for path in files_in(source.store / name)} for name in PROJECTS]
        precision, recall = score(found, truth)
        print(f"{mode}, view {through_view}: precision {precision:.2f}, recall {recall:.2f}")
        assert sorted(map(sorted, found)) == sorted(map(sorted, truth))
        swept = {os.path.basename(path) for path in files_in(source.store / "archive")}
        assert not history.recorded_names(agent) & (swept | {"router.h"})

        history.let_days_pass(agent, 70)
        agent.run("add", "nas", source.path)  # returns once it is observed again
        story.build(world, desk / "code/router")
        history.let_days_pass(agent, 20)
        agent.run("add", "nas", source.path)
        intro = source.path / "writing/report/intro.tr"
        agent.run("budget", "1K")
        agent.run("budget", str(project_of(agent, intro)["bytes"] + 4000))
        assert agent.json("prepare")["ready"]
        assert not project_of(agent, intro)["hoarded"]
        world.run("cat", desk / "writing/report/intro.tr")
        assert agent.json("prepare")["ready"]
        source.disconnect()
        assert read_tree(view / "writing/report") == read_tree(source.store / "writing/report")
        assert project_of(agent, intro)["hoarded"]
        agent.stop()
        assert not world.sanitizer_reports()


@pytest.mark.as_root
def test_with_the_helper():
    with capable_helper() as helper:
        as_nobody(live_the_day, "fanotify+helper", {"HOARDER_HELPER": str(helper)})


def test_without_the_helper():
    live_the_day("fanotify")


def test_on_inotify():
    live_the_day("inotify", {"HOARDER_OBSERVER": "inotify"})


def test_through_the_view():
    live_the_day("fanotify", through_view=True)
