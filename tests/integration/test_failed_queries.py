"""A statement that hoard.db refuses is never taken for a success, or for an empty answer."""

import sqlite3
from contextlib import closing

import pytest

from rig.trees import write_tree


def break_database(world, agent, statement):
    agent.stop()
    with closing(sqlite3.connect(world.data / "hoard.db")) as database:
        database.executescript(statement)
    agent.start()


@pytest.fixture
def view(world, agent):
    write_tree(world.folder("nas"), {"letter.txt": "x"})
    return agent.add(world.root / "nas")


def test_forget_says_so_when_a_name_stays(world, agent, view):
    agent.run("miss", "--severity", "2", view / "letter.txt")
    break_database(world, agent, """CREATE TRIGGER refuse BEFORE DELETE ON misses
                                    BEGIN SELECT RAISE(ABORT, 'refused'); END""")
    assert "local disk" in agent.run("forget", "--all", status=1).stderr
    assert len(agent.json("misses")) == 1


@pytest.mark.parametrize("table, command", [("misses", "misses"), ("disconnections", "stats")])
def test_a_list_that_cannot_be_read_is_not_shown_as_empty(world, agent, view, table, command):
    break_database(world, agent, f"ALTER TABLE {table} RENAME TO lost")
    assert "Cannot read the hoard" in agent.run(command, status=1).stderr
    assert (view / "letter.txt").read_text() == "x"
