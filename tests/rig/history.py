"""What an agent has recorded."""

import contextlib
import os
import sqlite3
from typing import Any, NamedTuple, Optional

from rig.agent import Agent

OPS = ["open", "close", "use", "create", "stat", "exec", "readdir", "fork", "exit", "rename",
       "delete"]


class Access(NamedTuple):
    op: str
    pid: int
    child: int
    program: Optional[str]
    path: Optional[str]


def execute(agent: Agent, sql: str) -> list[Any]:
    with contextlib.closing(sqlite3.connect(agent.world.data / "history.db")) as db, db:
        return db.execute(sql).fetchall()


def accesses(agent: Agent) -> list[Access]:
    agent.run("projects")  # which catches up
    rows = execute(agent, "SELECT op, pid, child_pid, program, path FROM named_accesses")
    return [Access(OPS[op], pid, child, program and os.fsdecode(program),
                   path and os.fsdecode(path)) for op, pid, child, program, path in rows]


def recorded_names(agent: Agent) -> set[str]:
    return {os.path.basename(access.path) for access in accesses(agent) if access.path}


def let_days_pass(agent: Agent, days: int) -> None:
    agent.stop()
    execute(agent, f"UPDATE accesses SET time_us = time_us - {days} * 86400000000")
    execute(agent, "DELETE FROM snapshot")
    agent.start()
