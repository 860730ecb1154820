"""`hoarder simulate`, on generated and hand-made traces."""

import json
import random

import pytest

DAY = 86400
WEEK = 7 * DAY
START = 2800 * WEEK
POLICIES = ["lru", "frequency", "fbr", "coda", "spy", "seer", "optimal", "hoarder"]


def write_trace(path, rows):
    """Rows are (day, op, size, path, target), of which the last may be left out."""
    lines = ["time\tpid\tprogram\top\tsize\tpath\ttarget"]
    for day, op, size, name, *target in rows:
        lines.append(f"{START + round(day * DAY)}\t0\t\t{op}\t{size}\t{name}\t{''.join(target)}")
    path.write_text("\n".join(lines) + "\n")
    return path


def generate(seed, days=84):
    """Attention moves among projects, whose files come, grow, move and go."""
    chance = random.Random(seed)
    projects = [[f"/nas/p{p}/d{n % 3}/f{n}.{'ch'[n % 2]}" for n in range(15)] for p in range(12)]
    rows = [(0, "exists", chance.randrange(20000), name) for files in projects for name in files]
    files = projects[0]
    for day in range(days):
        if chance.random() < 0.15:
            files = chance.choice(projects)
        for step in range(chance.randrange(8)):
            when = day + 0.4 + step / 100
            place = min(int(chance.expovariate(0.3)), len(files) - 1)
            fresh = f"{files[place].rsplit('/', 1)[0]}/n{len(rows)}.c"
            op = chance.choices(["use", "create", "rename", "delete"], [20, 2, 1, 1])[0]
            if op == "use":
                rows.append((when, op, chance.choice(["", chance.randrange(20000)]), files[place]))
            elif op == "create":
                rows.append((when, op, 500, fresh))
                files.insert(0, fresh)
            elif op == "rename":
                rows.append((when, op, "", files[place], fresh))
                files[place] = fresh
            else:
                rows.append((when, op, "", files.pop(place)))
    return rows


@pytest.fixture
def simulate(world):
    def run(rows, *options):
        trace = write_trace(world.home / "trace.tsv", rows)
        return json.loads(world.run("hoarder", "simulate", trace, "--json", *options).stdout)
    return run


@pytest.fixture
def rank(world, simulate):
    def run(rows, *options):
        simulate(rows, "--rankings", world.home / "rankings", *options)
        lines = map(json.loads, (world.home / "rankings").read_text().splitlines())
        return {(line["start"] - START) // DAY: line["paths"] for line in lines}
    return run


def test_measures_of_a_worked_example(simulate):
    answer = simulate([
        (0, "exists", 700, "/n/never"),
        (1, "use", 100, "/n/a"), (2, "use", 60, "/n/b"), (26, "use", 40, "/n/c"),
        (26, "exists", 100, "/n/unopened"),
        # LRU ranks c, b, a, never, unopened, and a tenth of the tree holds c and b.
        (28.5, "use", "", "/n/b"), (29, "rename", "", "/n/a", "/n/z"), (30, "use", "", "/n/z"),
        (31, "use", "", "/n/unopened"), (32, "create", 0, "/n/new"), (33, "use", "", "/n/new"),
        # A week that needs nothing is not scored.
        (36, "create", 1, "/n/newer"), (37, "delete", "", "/n/newer"),
        (43, "use", "", "/n/new"),
    ], "--policy", "lru,optimal")
    assert (answer["periods"], answer["working_set_bytes"]) == (2, round((160 + 1) / 2))
    assert answer["lru"] == {
        "miss_free_bytes": round((200 + 1) / 2), "gain_over_lru": 1, "hit_rate": 2 / 4,
        "clean_periods": 1 / 2, "recent_held": 1, "first_miss_seconds": 2 * DAY}
    assert answer["optimal"]["miss_free_bytes"] == answer["working_set_bytes"]


@pytest.mark.parametrize("policy", [name for name in POLICIES if name != "optimal"])
def test_a_ranking_never_depends_on_later_rows(rank, policy):
    rows = generate(1)
    whole = rank(rows, "--policy", policy)
    for cut in (35, 63):
        past = [row for row in rows if row[0] < cut]
        other_future = [(cut + 1, "use", 10**9, whole[cut][-1]), (cut + 2, "create", 1, "/x/y")]
        assert rank(past + other_future, "--policy", policy) == {
            start: paths for start, paths in whole.items() if start <= cut}


@pytest.mark.parametrize("period", ["1d", "7d"])
def test_the_default_beats_lru_and_none_beats_the_bound(simulate, period):
    answer = simulate(generate(2, days=200), "--policy", "all", "--period", period)
    assert answer["policy"] == "hoarder"
    assert answer["hoarder"]["hit_rate"] > answer["lru"]["hit_rate"]
    assert answer["hoarder"]["recent_held"] == 1
    for policy in POLICIES:
        assert answer[policy]["miss_free_bytes"] >= answer["optimal"]["miss_free_bytes"]
        assert answer[policy]["hit_rate"] <= answer["optimal"]["hit_rate"]


def test_an_active_project_keeps_its_large_file(rank):
    rows = [(n / 200, "use", 1000, f"/nas/old{n % 50}/{n}.txt") for n in range(2000)]
    project = {"/nas/film/cut.mov": 800000, "/nas/film/notes.txt": 900, "/nas/film/subs.srt": 900}
    for day in range(15, 27):
        rows += [(day + n / 1000, "use", project[name], name) for n, name in enumerate(project)]
    rows.append((29, "use", "", "/nas/film/notes.txt"))
    assert set(rank(rows, "--budget", "1MB")[28][:3]) == set(project)


def test_the_papers_policies_rank_as_described(rank):
    rows = [(day + n / 100, "use", 100, f"/n/{name}") for day in range(3)
            for n, name in enumerate(["steady", "x", "y"])]
    rows += [(5 + n / 1000, "use", 100, "/n/burst") for n in range(10)]
    rows += [(6, "use", 100, "/n/last"), (29, "use", "", "/n/x")]

    def order(*options):
        return " ".join(path[3:] for path in rank(rows, "--budget", "200", *options)[28])

    assert order("--policy", "lru") == "last burst y x steady"
    assert order("--policy", "frequency") == "burst y x steady last"
    assert order("--policy", "fbr") == "last y x steady burst"
    assert order("--policy", "coda", "--pin", "/n/steady") == "steady last burst y x"
    assert order("--policy", "optimal").startswith("x ")


def test_seer_brings_back_a_whole_cluster(rank):
    rows = [(day + n / 1000, "use", 100, f"/n/{project}/{n % 10}")
            for day, project in enumerate("ab") for n in range(30)]
    rows += [(20, "use", "", "/n/a/0"), (29, "use", "", "/n/a/1")]
    assert {path[3] for path in rank(rows, "--policy", "seer")[28][:10]} == {"a"}
    assert {path[3] for path in rank(rows, "--policy", "lru")[28][:10]} == {"a", "b"}


def test_spy_hoards_a_programs_whole_tree(world):
    rows = [(0, 1, "make", "use", "/n/Makefile", ""), (1, 1, "make", "fork", "", "2"),
            (2, 2, "cc", "use", "/n/a.c", ""), (3, 3, "viewer", "use", "/n/a.pdf", ""),
            (4, 4, "make", "use", "/n/Makefile", ""), (DAY, 3, "viewer", "use", "/n/a.pdf", "")]
    trace = world.home / "trace.tsv"
    trace.write_text("time\tpid\tprogram\top\tpath\ttarget\n" + "".join(
        "\t".join(map(str, (START + time, *rest))) + "\n" for time, *rest in rows))
    world.run("hoarder", "simulate", trace, "--policy", "spy", "--period", "1d", "--warm-up", "0",
              "--rankings", world.home / "out")
    assert json.loads((world.home / "out").read_text())["paths"] == [
        "/n/Makefile", "/n/a.c", "/n/a.pdf"]


def test_a_sweep_tries_each_combination(simulate):
    answer = simulate(generate(3), "--policy", "seer", "--sweep", "near=1,20", "--sweep", "far=1,3")
    assert [point["parameters"] for point in answer["sweep"]] == [
        {"near": near, "far": far} for near in (1, 20) for far in (1, 3)]
    assert answer["sweep"][0]["seer"] != answer["sweep"][3]["seer"]
    assert answer["sweep"][0]["lru"] == answer["sweep"][3]["lru"]


def test_rankings_spell_names_as_the_trace_does(world, rank):
    names = ['/n/"quoted"', "/n/tab\\there", "/n/back\\\\slash", "/n/é"]
    rows = [(n, "use", 1, name) for n, name in enumerate(names)] + [(29, "use", 1, names[0])]
    assert rank(rows, "--policy", "lru")[28] == names[::-1]
    assert (world.home / "rankings").stat().st_mode & 0o777 == 0o600


@pytest.mark.parametrize("options, status, cause", [
    (["--period", "7"], 2, "length of time"),
    (["--period", "0d"], 2, "at least a minute"),
    (["--policy", "best"], 2, "must be one of"),
    (["--budget", "0"], 2, "more than 0"),
    (["--sweep", "speed=1"], 2, "neighbours"),
    (["--sweep", "neighbours=21"], 2, "from 1 to 20"),
    (["--policy", "all", "--rankings", "kept"], 2, "one policy"),
    (["--rankings", "trace.tsv"], 2, "overwrite the trace"),
    (["--rankings", "absent/file"], 1, "Cannot write"),
    (["--warm-up", "1000d", "--rankings", "kept"], 1, "--warm-up"),
])
def test_bad_requests_name_their_cause_and_lose_nothing(world, options, status, cause):
    trace = write_trace(world.home / "trace.tsv", generate(4, days=40))
    before = trace.read_text()
    (world.home / "kept").write_text("kept")
    answer = world.run("hoarder", "simulate", trace, *options, status=status, cwd=world.home)
    assert cause in answer.stderr
    assert (trace.read_text(), (world.home / "kept").read_text()) == (before, "kept")


def test_on_the_users_own_history(world, agent, simulate):
    source = world.folder("nas")
    rows = [(day, op, 100, f"{source}{name[4:]}") for day, op, _, name, *_ in generate(5)
            if op == "use"]
    for *_, name in rows:
        (source / name).parent.mkdir(parents=True, exist_ok=True)
        (source / name).write_text("x" * 100)
    unused = [(rows[0][0], "exists", 100, name) for *_, name in rows]
    expected = simulate(unused + rows, "--period", "1d")
    agent.add(source)
    agent.run("import", write_trace(world.home / "trace.tsv", rows))
    answer = agent.json("simulate", "--period", "1d")
    assert answer["periods"] == expected["periods"] > 20
    assert answer["lru"]["miss_free_bytes"] == expected["lru"]["miss_free_bytes"]
