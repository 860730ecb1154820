"""The history's ways in and out, and fetching ahead by it."""

import time

import pytest

from rig.traces import Row, parse_trace, write_trace
from rig.trees import write_tree
from rig.wait import wait_until

FILES = {"thesis/intro.tex": "a" * 100, "thesis/method.tex": "b" * 200,
         "thesis/plot.svg": "c" * 400, "secret/diary.txt": "d" * 800}
THESIS = [name for name in FILES if name.startswith("thesis")]
HOUR = 3600


@pytest.fixture
def source(world, agent):
    agent.run("set", "auto_fill", "off")
    write_tree(world.folder("source"), FILES)
    agent.add(world.root / "source")
    return world.root / "source"


@pytest.fixture
def start():
    return int(time.time()) - 20 * HOUR


def sittings(world, root, start, count=4):
    return write_trace(world.root / "trace.tsv", (
        Row(start + sitting * HOUR + 30 * index, f"{root}/{name}")
        for sitting in range(count) for index, name in enumerate(THESIS)))


def history(agent, *words):
    return parse_trace(agent.run("export", "--format", "trace", *words).stdout)


def test_an_import_is_learned_and_comes_back_out(world, agent, source, start):
    result = agent.json("import", sittings(world, "/old", start), "--map", f"/old={source}")
    assert result["accesses"] == result["learned"] == result["in_locations"] == 12
    assert set(agent.json("projects")[0]["files"]) == {f"{source}/{name}" for name in THESIS}
    agent.restart()
    rows = history(agent)
    assert [(row["path"], row["size"]) for row in rows] == [
        (f"{source}/{name}", str(len(FILES[name]))) for name in THESIS] * 4
    assert float(rows[0]["time"]) == start
    assert agent.json("predict", "--predictor", "last")["specific_accuracy"] == 1


def test_view_paths_become_source_paths(world, agent, source, start):
    agent.run("import", sittings(world, world.home / "Hoarder/nas", start))
    assert history(agent)[0]["path"] == f"{source}/{THESIS[0]}"


def test_a_log_that_has_grown_counts_once(world, agent, source, start):
    agent.run("import", sittings(world, source, start))
    result = agent.json("import", sittings(world, source, start, count=5))
    assert (result["repeated"], result["learned"], len(history(agent))) == (12, 3, 15)


def test_a_bad_trace_teaches_nothing(world, agent, source, start):
    trace = sittings(world, source, start)
    trace.write_text(trace.read_text() + "yesterday\t1\t\tuse\t\t/a\t\n")
    assert "line 14" in agent.run("import", trace, status=1).stderr
    future = sittings(world, source, start + 100 * HOUR)
    assert "future" in agent.run("import", future, status=1).stderr
    assert "Cannot read" in agent.run("import", "absent", status=1).stderr
    assert history(agent) == []


def test_an_import_heeds_the_pause_and_excluded_folders(world, agent, source, start):
    trace = sittings(world, source, start)
    agent.run("pause")
    assert "paused" in agent.run("import", trace, status=1).stderr
    agent.run("resume")
    agent.run("exclude", source / "thesis")
    assert agent.json("import", trace)["learned"] == 0 and history(agent) == []


def test_hashed_names_keep_only_their_shape(world, agent, source, start):
    agent.run("import", sittings(world, source, start))
    output = world.root / "hashed.tsv"
    agent.run("export", "--format", "trace", "--hash-names", "--output", output)
    text = output.read_text()
    assert not any(word in text for word in ("thesis", "intro", "editor", "source"))
    assert output.stat().st_mode & 0o777 == 0o600
    paths = {row["path"] for row in parse_trace(text)}
    assert sorted(path[-4:] for path in paths) == [".svg", ".tex", ".tex"]
    assert len({path.rpartition("/")[0] for path in paths}) == 1
    assert agent.json("predict", output) == agent.json("predict")
    assert paths.isdisjoint(row["path"] for row in history(agent, "--hash-names"))


def test_a_coda_profile_becomes_pins(world, agent, source):
    profile = world.root / "profile"
    profile.write_text("# For the train\nadd /coda/old 5\nclear\nadd /coda/thesis\n"
                       "a /coda/thesis/intro.tex 1000\nadd /coda/gone\nadd /coda/secret 100:d+\n"
                       "add /coda/thesis/plot.svg\ndelete /coda/thesis/plot.svg\n")
    result = agent.json("import", profile, "--map", f"/coda={source}", status=1)
    assert [failure["path"] for failure in result["failures"]] == [f"{source}/gone"]
    assert {pin["path"] for pin in agent.json("pin")} == {f"{source}/thesis/intro.tex",
                                                          f"{source}/secret"}
    profile.write_text(f"add {source}/thesis d+\nadd /x 5000:d\n")
    assert "line 2" in agent.run("import", profile, status=1).stderr
    assert len(agent.json("pin")) == 2


def test_confident_successors_are_fetched_ahead_only_when_asked(world, agent, source, start):
    first = world.home / "Hoarder/nas" / THESIS[0]
    agent.run("import", sittings(world, source, start))
    first.read_bytes()
    agent.run("sync")
    assert agent.status()["hoard_bytes"] == 100
    agent.run("set", "prefetch", "on")
    (world.home / "Hoarder/nas" / THESIS[1]).read_bytes()
    wait_until(lambda: agent.status()["hoard_bytes"] == 700)
