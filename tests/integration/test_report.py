"""hoarder report and energy, and the insights behind the window's page."""

import json
import re
import time
from xml.etree import ElementTree

import pytest

from rig.bus import Bus
from rig.traces import Row, write_trace
from rig.trees import write_tree

DAY = 24 * 3600
PLOTS = ["coverage", "miss-free", "weeks", "ltscore", "rank-difference", "accuracy"]
SIZES = {"notes/a.md": 1000, "notes/b.md": 1000, "films/film.mkv": 500_000}
APPENDIX_B = [2928, 2932, 2965, 2965, 2971, 2977, 2977, 2978, 2984, 3019, 3020, 3024, 3027, 3027,
              3027]


def hoarder(world, *words):
    return json.loads(world.run("hoarder", "--json", *words).stdout)


def diary(world, root, days, name="trace.tsv"):
    """The notes each day, and on the fifth a film that was there all along."""
    start = (int(time.time()) // DAY - days) * DAY + 3600
    rows = [Row(start, f"{root}/{path}", "exists", size) for path, size in SIZES.items()]
    for day in range(days):
        rows += [Row(start + day * DAY + 60 * index, f"{root}/{path}", size=SIZES[path])
                 for index, path in enumerate(SIZES) if "notes" in path or day == 4]
    return write_trace(world.root / name, rows)


def test_the_report_is_one_page_that_loads_nothing(world):
    answer = hoarder(world, "report", diary(world, "/nas", 11, "<script>.tsv"), "--budget", "5000")
    assert (answer["covered_days"], answer["days"]) == (9, 10)
    page = (world.root / "hoarder-report.html").read_text()
    assert "would have covered 9 of 10 days" in page
    assert "<script" not in page and "&lt;script&gt;.tsv" in page
    assert re.findall(r'<section id="([\w-]+)">\n<h2>.*\n<p>.*\n<svg', page) == PLOTS
    ids = re.findall(r' id="(.*?)"', page)
    assert len(ids) == len(set(ids))
    assert set(re.findall(r'(?:href|src)="(.*?)"', page)) <= {f"#{name}" for name in ids}
    for drawing in re.findall(r"<svg.*?</svg>", page, re.S):
        assert len(list(ElementTree.fromstring(drawing.replace("xlink:", "")).iter("path"))) > 10


def test_the_report_agrees_with_the_simulator(world):
    trace = diary(world, "/nas", 70)
    answer = hoarder(world, "report", trace, "--all-policies", "-o", "all.html")
    assert len(answer["weekly"]) == 8
    ours, simulated = answer["weekly"][-1], hoarder(world, "simulate", trace)
    assert (ours["periods"], ours["hit_rate"]) == (simulated["periods"], simulated["hit_rate"])


def test_the_report_never_replaces_its_trace(world):
    trace = diary(world, "/nas", 1)
    world.run("hoarder", "report", trace, "-o", trace.name, status=2)
    assert "too few days" in world.run("hoarder", "report", trace, "-o", "-").stdout


def test_insights_on_ones_own_history(world, agent):
    def insights():
        return Bus(world).call_agent("GetInsights", "()")[0]

    source, local = world.folder("source"), world.folder("local")
    write_tree(source, {path: bytes(size) for path, size in SIZES.items()})
    agent.add(source)
    assert insights()["days"] == 0 and insights()["plots"] == []
    assert "nothing to report" in agent.run("report", status=1).stderr
    agent.run("budget", "5000")
    agent.run("import", diary(world, source, 11))
    agent.run("watch", local)
    agent.run("import", diary(world, local, 9))

    found = insights()
    assert (found["covered_days"], found["days"], found["budget_bytes"]) == (9, 10, 5000)
    assert [plot["id"] for plot in found["plots"]] == PLOTS
    assert agent.json("report", "--all-policies")["covered_days"] == 9
    assert agent.json("energy")["misses"] == 3
    agent.run("budget", str(found["budget_95_bytes"]))
    assert agent.json("report")["covered_days"] == 10


def test_energy_of_a_session_in_the_thesis(world):
    trace = write_trace(world.root / "trace.tsv", (
        Row(second, f"/{index}", size=250_000) for index, second in enumerate(APPENDIX_B)))
    words = ["energy", trace, "--device", "zaurus", "--spin-down", "5,10s", "--duration", "2m"]
    short, long = hoarder(world, *words)["thresholds"]
    assert [(row["idle_seconds"], row["spin_ups"]) for row in (short, long)] == [(43, 6), (61, 3)]
    assert short["runtime_disruptive"] == pytest.approx(0.77, abs=0.01)
    assert long["versus_spinning_non_disruptive"] == pytest.approx(1.05, abs=0.01)
    assert "111 minutes" in world.run("hoarder", *words).stdout
    assert hoarder(world, *words, "--set", "idle_watts=0")["spinning_runtime"] == 1


def test_a_larger_budget_wakes_the_disk_less(world):
    trace = diary(world, "/nas", 11)
    small, large = (hoarder(world, "energy", trace, "--budget", size) for size in ("1", "5000"))
    assert (small["misses"], large["misses"]) == (23, 3)
    assert small["thresholds"][0]["runtime_disruptive"] < large["thresholds"][0][
        "runtime_disruptive"] < 1


@pytest.mark.parametrize("words", ["--device toaster", "--set draw_watts=0", "--set volts=5",
                                   "--spin-down soon", "--duration 0", "--budget big"])
def test_wrong_usage_of_energy(world, words):
    assert world.run("hoarder", "energy", diary(world, "/", 1), *words.split(), status=2).stderr
