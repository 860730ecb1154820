"""hoarder predict, and the readers on what real tools write."""

import gzip
import json
import os
import signal

import pytest

from rig.traces import Row, write_trace
from rig.trees import write_tree
from rig.wait import wait_until


def predict(world, *words, **options):
    return json.loads(world.run("hoarder", "predict", "--json", *words, **options).stdout)


def scores(answer):
    return [answer[key] for key in ("general_accuracy", "specific_accuracy", "coverage")]


def letters(world, sequence, pids=(7,)):
    return write_trace(world.root / "trace.tsv", (
        Row(1000 + 10 * index, f"/{letter}", size=100, pid=pids[index % len(pids)])
        for index, letter in enumerate(sequence)))


def uses(world, trace, *words):
    answer = predict(world, trace, "--show", "rank-difference", *words)
    return {file["path"]: file["accesses"] for file in answer["rank_difference"]}


@pytest.mark.parametrize("words, right, confident, both", [
    (["--predictor", "first"], 9, 10, 9),
    (["--predictor", "last"], 8, 10, 8),
    (["--predictor", "noah", "--stability", "1"], 9, 6, 5),
    (["--predictor", "popularity", "-j", "3", "-k", "4"], 9, 6, 5),
])
def test_the_measures_on_the_papers_noisy_sequence(world, words, right, confident, both):
    assert scores(predict(world, letters(world, "ABABABACABABAB"), *words)) == pytest.approx(
        [right / 14, both / confident, confident / 14])


def test_processes_can_be_followed_apart(world):
    trace = letters(world, "AXBYAZBXAYBZ" * 5, pids=(7, 8))
    together = predict(world, trace, "--predictor", "last")
    apart = predict(world, trace, "--predictor", "last", "--per-process")
    assert apart["specific_accuracy"] == 1 and together["specific_accuracy"] < 0.1


def test_all_figures_are_given_and_printed(world):
    trace = letters(world, "ABCD" * 300)
    answer = predict(world, trace, "--show", "all", "--fetch-ahead", "1000")
    assert answer["ltscore"][-1]["events"] == 1200
    assert answer["ltscore"][-1]["noah"] == answer["general_accuracy"]
    assert answer["unique_successors"] == [{"successors": 1, "files": 4, "cumulative": 1}]
    assert len(answer["successor_lists"]) == 10 and len(answer["predictors"]) == 23
    assert [cache["waits"] for cache in answer["fetch_ahead"]] == [4, 4]
    text = world.run("hoarder", "predict", trace, "--show", "all").stdout
    assert all(word in text for word in ("DIVERGENCE", "OPTIMAL", "Recent Popularity, 3 of 10"))


def test_fetching_ahead_saves_waits_where_files_come_back_in_order(world):
    trace = letters(world, ("ABCDEFGHIJKLMNOPQRSTUVWXYZ") * 10)
    plain, ahead = predict(world, trace, "--fetch-ahead", "2000")["fetch_ahead"]
    assert plain["waits"] == 260 and ahead["waits"] < 60


def test_gzip_utf_16_and_a_pipe_read_alike(world):
    trace = letters(world, "ABABACABé" * 3000)
    expected, text = predict(world, trace), trace.read_text()
    assert predict(world, "-", input=text) == expected
    packed = gzip.compress(text.replace("\n", "\r\n").encode("utf-16"))
    trace.write_bytes(packed)
    assert predict(world, trace) == expected
    trace.write_bytes(packed[:len(packed) // 2])
    assert "cut short" in world.run("hoarder", "predict", trace, status=1).stderr


@pytest.mark.parametrize("words", ["--predictor oracle", "-j 5 -k 4", "-k 0", "--stability -1",
                                   "--show plots", "--format xml", "--date today"])
def test_wrong_usage(world, words):
    assert world.run("hoarder", "predict", letters(world, "AB"), *words.split(), status=2).stderr


@pytest.mark.parametrize("options", ["", "-ttt -y", "-tt -T -xx", "-r -i -C"])
def test_a_real_strace(world, options):
    work = world.folder("work")
    write_tree(work, {"sub/é \"one\"": "", "two": ""})
    log = world.root / "log"
    world.run("strace", "-f", "-o", log, *options.split(), "sh", "-c",
              "exec 3<two; cd sub; cat ./*one* none & cat ./*one*; wait", cwd=work)
    seen = uses(world, log, "--directory", work)
    assert seen[f"{work}/sub/é \"one\""] == 2 and seen[f"{work}/two"] == 1
    assert f"{work}/sub/none" not in seen


@pytest.mark.as_root
def test_a_real_fatrace(world):
    work, log = world.folder("work"), world.root / "log"
    world.run("mount", "-t", "tmpfs", "none", work)
    write_tree(work, {"a file": ""})
    fatrace = world.spawn("fatrace", "--current-mount", "-tt", "--output", log, cwd=work)

    def is_seen():
        os.close(os.open(work / "a file", os.O_RDONLY))
        return log.exists() and "a file" in log.read_text()

    wait_until(is_seen)
    world.signal(fatrace, signal.SIGINT)
    fatrace.wait()
    assert list(uses(world, log)) == [f"{work}/a file"]
