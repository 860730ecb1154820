"""What the agent logs of its own state."""

import re

import pytest

from rig.trees import write_tree


def use_briefly(world, agent):
    source = world.folder("confidential-share")
    write_tree(source, {"confidential.txt": "x"})
    view = agent.add(source)
    agent.run("pin", view / "confidential.txt")
    agent.run("watch", world.folder("confidential-notes"))
    for command in ["offline", "online", "pause", "resume"]:
        agent.run(command)
    agent.run("remove", "nas")
    agent.stop()


def test_each_change_of_state_is_logged_without_file_names(world, agent):
    use_briefly(world, agent)
    expected = ["agent: started", "view [nas]: mounted", "location [nas]: added",
                "fill: fill of pins begun", "fill: fill of pins ended", "watch: folder added",
                "connection: offline by choice", "connection: online by choice",
                "learning: paused", "learning: resumed", "view [nas]: unmounted",
                "location [nas]: removed", "agent: stopping", "agent: stopped"]
    assert re.search(".*".join(re.escape(f"hoarder-agent: {line}") for line in expected),
                     agent.log, re.DOTALL)
    assert "confidential" not in agent.log


def test_the_debug_level_adds_the_paths(world, agent):
    agent.env["HOARDER_LOG"] = "debug"
    agent.restart()
    use_briefly(world, agent)
    assert re.search(r"location \[nas\]: added: .*/confidential-share\n", agent.log)
    assert re.search(r"pin: added: .*/confidential\.txt\n", agent.log)


@pytest.mark.parametrize("level", ["", "info", "debug"])
def test_operations_on_a_source_are_logged_with_names_only_at_debug(laptop, level):
    agent, store = laptop.agent, laptop.store
    agent.env["HOARDER_LOG"] = level
    agent.restart()
    view = laptop.add({f"secret-{name}": name
                       for name in ["moved", "deleted", "contested", "locked/file"]}).view
    agent.run("offline")
    (view / "secret-folder").mkdir()
    (view / "secret-folder/secret-new").write_text("new")
    (view / "secret-moved").rename(view / "secret-folder/secret-arrived")
    (view / "secret-deleted").unlink()
    (view / "secret-contested").write_text("mine")
    (store / "secret-contested").write_text("theirs, and longer")
    (view / "secret-locked/secret-refused").write_text("refused")
    (store / "secret-locked").chmod(0o555)
    agent.run("online")
    agent.run("sync", status=1)
    assert list(laptop.conflicts()) == ["secret-contested"]
    assert list(laptop.changes()) == ["secret-locked/secret-refused"]
    agent.stop()
    (store / "secret-locked").chmod(0o755)

    log = agent.log
    assert "conflict [nas]: " in log and "refused [nas]: " in log
    operations = set(re.findall(r"source-operation \[nas\]: (.+), \d+ ms: (ok|failed)", log))
    if level:
        assert operations >= {("upload", "failed"), *((name, "ok") for name in [
            "list", "download", "make-folder", "upload", "move", "remove"])}
    else:
        assert not operations
    if level == "debug":
        for name in ["new", "arrived", "deleted", "contested", "refused"]:
            assert re.search(f"source-operation .*secret-{name}\n", log)
    else:
        assert "secret" not in log
