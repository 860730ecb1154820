"""A real hoarder-agent, driven through the real command line."""

import json
import signal
import subprocess
from pathlib import Path
from typing import Any, Optional

from rig.wait import wait_until
from rig.world import Word, World

BUS_NAME = "com.example.Hoarder.Agent"


class Agent:
    def __init__(self, world: World) -> None:
        self.world = world
        self.env: dict[str, str] = {}
        self.process: Optional["subprocess.Popen[Any]"] = None

    @property
    def log(self) -> str:
        return (self.world.logs / "hoarder-agent.log").read_text(errors="replace")

    def start(self, *wrapper: Word) -> "Agent":
        process = self.process = self.world.spawn(*wrapper, "hoarder-agent", env=self.env)

        def is_up() -> bool:
            assert process.poll() is None, f"the agent ended with {process.returncode}"
            return self.run("status", status=None).returncode == 0

        wait_until(is_up, "the agent")
        return self

    def stop(self) -> None:
        """Asks the agent to end, and insists that it does so cleanly."""
        process, self.process = self.process, None
        if process is not None:
            process.send_signal(signal.SIGTERM)
            assert process.wait(60) == 0, f"the agent ended with {process.returncode}"

    def halt(self) -> None:
        """Its threads finish the system calls that they are in, and start no others."""
        process = self.process
        assert process is not None and process.poll() is None, "the agent had already ended"
        process.send_signal(signal.SIGSTOP)
        status = Path(f"/proc/{process.pid}/status")
        wait_until(lambda: "State:\tT" in status.read_text(), "the agent to halt")

    def kill(self) -> None:
        assert self.process is not None and self.process.poll() is None, "it had already ended"
        self.process.kill()
        self.await_end()

    def await_end(self) -> None:
        """For an agent that has been sent SIGKILL."""
        process, self.process = self.process, None
        assert process is not None
        # Not process.wait(): a thread that is stuck on a dead source lingers until that ends.
        wait_until(lambda: self.run("status", status=None).returncode != 0, "the agent's end")
        assert process.poll() in (None, -signal.SIGKILL), f"it ended with {process.returncode}"

    def restart(self) -> None:
        self.stop()
        self.start()

    def run(self, *words: Word, **options: Any) -> "subprocess.CompletedProcess[str]":
        return self.world.run("hoarder", *words, **options)

    def json(self, *words: Word, **options: Any) -> Any:
        return json.loads(self.run("--json", *words, **options).stdout)

    def status(self) -> Any:
        return self.json("status")

    def add(self, source: Path, name: str = "nas") -> Path:
        """Returns the view."""
        return Path(self.json("add", name, source)["view"])

    def await_state(self, state: str) -> None:
        wait_until(lambda: bool(self.status()["state"] == state), f"the state {state}")
