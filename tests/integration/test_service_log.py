"""What the agent logs of its own state."""

import re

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
