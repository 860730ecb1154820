"""hoarder project and hoarder why."""

import pytest

FILES = {"thesis/Makefile": "", "thesis/main.tex": "Words", "thesis/notes.txt": bytes(60_000),
         "taxes/form.pdf": bytes(1000), "taxes/sums.ods": bytes(1000),
         "films/long.mkv": bytes(1 << 20)}


@pytest.fixture
def desk(world, laptop):
    laptop.add(FILES, pinned=False)
    world.run("cat", "thesis/main.tex", "taxes/form.pdf", "taxes/sums.ods", cwd=laptop.remote.path)
    return laptop


def listed(agent):
    return {project["name"]: project for project in agent.json("projects")}


def test_a_name_outlasts_a_restart_and_a_move(world, agent, desk):
    before = listed(agent)["thesis"]["id"]
    told = agent.run("project", "Thesis", "--rename", "<b>PhD</b>").stdout
    assert told.startswith("<b>PhD</b>: ")
    agent.restart()
    world.run("mv", desk.view / "thesis", desk.view / "dissertation")
    assert listed(agent)["<b>PhD</b>"]["id"] == before
    agent.run("project", before, "--rename", "")
    assert listed(agent)["dissertation"]["id"] == before


def test_a_pinned_project_is_fetched_beyond_the_budget(agent, desk):
    agent.run("budget", "10000")
    assert not listed(agent)["thesis"]["hoarded"]
    assert agent.json("project", "thesis", "--pin")["hoarded"]
    files = agent.json("project", "thesis")["files"]
    assert [(file["hoarded"], "pinned" in file["why"]) for file in files] == [(True, True)] * 3
    agent.run("project", "thesis", "--unpin")
    assert agent.status()["hoard_bytes"] <= 10000


def test_an_excluded_project_is_not_fetched(agent, desk):
    agent.run("project", "taxes", "--exclude")
    assert [project["name"] for project in agent.json("prepare")["projects"]] == ["thesis"]
    answer = agent.json("why", desk.view / "taxes/form.pdf")
    assert not answer["hoarded"] and "excluded" in answer["reason"]
    agent.run("project", "taxes", "--include")
    agent.run("prepare")
    assert listed(agent)["taxes"]["hoarded"]


def test_why(agent, desk):
    agent.run("budget", "30000")
    agent.run("prepare", status=1)
    form = agent.json("why", desk.view / "taxes/form.pdf")
    assert (form["hoarded"], form["projects"]) == (True, ["taxes"])
    assert form["path"] == str(desk.remote.path / "taxes/form.pdf")
    assert form["neighbours"][0]["path"] == str(desk.remote.path / "taxes/sums.ods")
    told = agent.run("why", "notes.txt", cwd=desk.view / "thesis").stdout
    assert "is not available offline" in told and "more budget" in told
    assert not agent.json("why", desk.view / "films/long.mkv")["hoarded"]
    assert "folder" in agent.json("why", desk.view / "taxes")["reason"]
    assert "does not exist" in agent.run("why", desk.view / "absent", status=1).stderr
    assert "/etc/passwd" in agent.run("why", "/etc/passwd", status=1).stderr


def test_mistakes_change_nothing(agent, desk):
    assert "no project “novel”" in agent.run("project", "novel", status=1).stderr
    assert "contradict" in agent.run("project", "taxes", "--pin", "--exclude", status=2).stderr
    assert "one line" in agent.run("project", "taxes", "--pin", "--rename=a\nb", status=None).stderr
    assert "100" in agent.run("project", "taxes", "--rename", "x" * 101, status=None).stderr
    assert not listed(agent)["taxes"]["pinned"]
