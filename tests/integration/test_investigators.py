"""Files that nobody opened reach the hoard because a used file needs them."""

import json
import os
import re
from pathlib import Path

from rig.trees import write_tree

BIG = bytes(1 << 20)
DOCS = Path(__file__).parents[2] / "docs"


def projects_of(laptop):
    root = laptop.remote.path
    return {project["name"]: {os.path.relpath(path, root) for path in project["files"]}
            for project in laptop.agent.json("projects")}


def hire(world, name, script, **description):
    folder = world.home / ".config/hoarder/investigators"
    write_tree(folder, {f"{name}.sh": script, f"{name}.json": json.dumps(
        {"command": ["sh", f"./{name}.sh"], "seconds": 60, **description})})


def problems(agent):
    return {entry["name"]: entry["problem"] for entry in agent.status()["investigators"]}


def test_a_repository_works_offline_although_one_file_was_opened(world, laptop):
    write_tree(laptop.store / "app", {"README": "Hello\n", "src/a.py": "pass\n", "art/logo": BIG,
                                      ".gitignore": "out\n", "out/huge.bin": BIG * 8})
    world.shell(f"git init -q --template= && git add . && git commit -qm Start && git gc -q;"
                f"git config core.fsmonitor 'touch {world.root}/ran; false'", laptop.store / "app")
    laptop.add({}, pinned=False)
    laptop.agent.run("budget", "3M")
    world.run("cat", laptop.remote.path / "app/README")
    assert laptop.agent.json("prepare")["ready"]
    assert not (world.root / "ran").exists()
    files = laptop.agent.json("project", "app")["files"]
    assert [os.path.basename(file["path"]) for file in files[:3]] == ["README", "logo", "a.py"]

    laptop.leave()
    app = laptop.view / "app"
    assert world.shell("git status --short 2>&1", app) == ""
    world.shell("echo more >> src/a.py && git commit -qam Offline && git fsck", app)
    assert world.shell("git log --format=%s", app) == "Offline\nStart\n"
    assert laptop.agent.json("misses") == []


def test_a_paper_brings_what_it_reads_and_follows_edits(world, laptop):
    laptop.add({"paper/main.tex": r"\input{intro}\bibliography{../shared/refs}",
                "paper/intro.tex": r"\includegraphics{../lab/plot}", "shared/refs.bib": "",
                "lab/plot.pdf": BIG, "lab/other.pdf": BIG}, pinned=False)
    main = laptop.remote.path / "paper/main.tex"
    world.run("cat", main)
    assert projects_of(laptop) == {
        "paper": {"paper/main.tex", "paper/intro.tex", "shared/refs.bib", "lab/plot.pdf"}}
    answer = laptop.agent.json("why", laptop.view / "lab/plot.pdf")
    assert answer["named_by"] == [str(laptop.remote.path / "paper/intro.tex")]
    assert answer["projects"] == ["paper"]

    world.shell(r"printf %s '\includegraphics{../lab/other}' > main.tex", laptop.view / "paper")
    assert projects_of(laptop) == {"paper": {"paper/main.tex", "lab/other.pdf"}}
    laptop.await_sent()
    laptop.leave()
    laptop.agent.restart()
    assert projects_of(laptop) == {"paper": {"paper/main.tex", "lab/other.pdf"}}


def test_a_build_brings_sources_and_headers_from_elsewhere(world, laptop):
    laptop.add({"app/Makefile": f"X := $(shell touch {world.root}/ran)\napp: a.o ../lib/b.o\n",
                "app/a.c": "", "lib/b.c": '#include "../inc/b.h"\n', "inc/b.h": "", "inc/c.h": "",
                "gen/d.c": "", "app/build/compile_commands.json": json.dumps(
                    [{"directory": str(laptop.view / "gen"), "file": "d.c"}])}, pinned=False)
    world.run("cat", laptop.view / "app/a.c")
    assert projects_of(laptop) == {"app": {"app/Makefile", "app/a.c", "lib/b.c", "inc/b.h",
                                           "app/build/compile_commands.json", "gen/d.c"}}
    assert not (world.root / "ran").exists()


def test_the_documented_investigator_works(world, laptop):
    text = (DOCS / "investigators.md").read_text()
    write_tree(world.home / ".config/hoarder/investigators", {
        "playlists.json": re.search(r"```json\n(.*?)```", text, re.DOTALL)[1],
        "playlists.py": re.search(r"```python\n(.*?)```", text, re.DOTALL)[1]})
    laptop.add({"gigs/friday.m3u": "#EXTM3U\n../songs/a b.flac\n", "songs/a b.flac": BIG,
                "songs/c.flac": BIG}, pinned=False)
    world.run("cat", laptop.view / "gigs/friday.m3u")
    assert projects_of(laptop) == {"gigs": {"gigs/friday.m3u", "songs/a b.flac"}}
    assert problems(laptop.agent) == {"playlists": ""}


def test_a_weight_forces_a_cluster_until_its_investigator_goes(world, laptop):
    laptop.add({"one/Makefile": "", "one/a.link": "", "two/Makefile": "", "two/b": ""},
               pinned=False)
    world.run("cat", laptop.view / "one/a.link", laptop.view / "two/b")
    assert set(projects_of(laptop)) == {"one", "two"}
    hire(world, "links",
         """echo '{"relations": [{"files": ["a.link", "../two/b"], "weight": 100}]}'""",
         match=["*.link"])
    assert list(projects_of(laptop).values()) == [
        {"one/Makefile", "one/a.link", "two/Makefile", "two/b"}]
    (world.home / ".config/hoarder/investigators/links.json").unlink()
    assert set(projects_of(laptop)) == {"one", "two"}


def test_faulty_investigators_are_reported_and_none_runs_from_a_location(world, laptop):
    laptop.add({"work/a.txt": "", "work/b.txt": "", "tool.sh": f"touch {world.root}/ran"},
               pinned=False)
    (world.home / "link.sh").symlink_to(laptop.remote.path / "tool.sh")
    hire(world, "slow", "sleep 600", match=["a.txt"], seconds=0.1)
    hire(world, "remote", "", match=["*"], command=["sh", str(laptop.view / "tool.sh")])
    hire(world, "linked", "", match=["*"], command=["sh", str(world.home / "link.sh")])
    world.run("cat", "a.txt", "b.txt", cwd=laptop.view / "work")
    assert laptop.agent.json("prepare")["ready"]
    found = problems(laptop.agent)
    assert "limit of 0.1 s" in found["slow"]
    assert "in a location" in found["remote"] and "in a location" in found["linked"]
    assert not (world.root / "ran").exists()
