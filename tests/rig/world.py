"""A scratch home with its own session bus and XDG folders, and the processes started in it."""

import os
import re
import signal
import subprocess
import tempfile
from pathlib import Path
from typing import Any, Optional, Union

from rig.mounts import abort_below, mount_points, unmount

Word = Union[str, bytes, Path]

LEAKS = Path(__file__).resolve().parents[1] / "dev/leaks.txt"
SANITIZER_REPORT = re.compile(r"(?:(?:ERROR|WARNING): \w+Sanitizer|runtime error:).*?"
                              r"(?:SUMMARY:[^\n]*\n|\Z)", re.DOTALL)
DESCRIPTOR_RACE = re.compile(r"Location is file descriptor|#0 (close|closedir|dup3|open\w*) ")

BUS_CONFIG = """<busconfig>
  <type>session</type>
  <listen>unix:path={socket}</listen>
  <servicedir>{services}</servicedir>
  <policy context="default">
    <allow send_destination="*" eavesdrop="true"/> <allow eavesdrop="true"/> <allow own="*"/>
  </policy>
</busconfig>
"""


class World:
    """`services` is the bus's one activation folder, empty at first. There is no system bus."""

    def __init__(self, root: Optional[Path] = None) -> None:
        self.root = root or Path(tempfile.mkdtemp(prefix="hoarder-")).resolve()
        self.home = self.folder("home")
        self.logs = self.folder("logs")
        self.services = self.folder("services")
        self.data = self.home / ".local/share/hoarder"
        self._processes: list["subprocess.Popen[Any]"] = []
        runtime = self.folder("run")
        self.env = {
            "PATH": os.environ["PATH"],
            "LANG": "C.UTF-8",
            "HOME": str(self.home),
            "XDG_RUNTIME_DIR": str(runtime),
            "DBUS_SESSION_BUS_ADDRESS": f"unix:path={runtime}/bus",
            "DBUS_SYSTEM_BUS_ADDRESS": f"unix:path={runtime}/system-bus",
            "GIO_USE_VFS": "local",
            "GSETTINGS_BACKEND": "memory",
            "G_DEBUG": "fatal-criticals",
            "G_SLICE": "always-malloc",
            "GIT_CONFIG_NOSYSTEM": "1",
            "ASAN_OPTIONS": "exitcode=66",
            "LSAN_OPTIONS": f"suppressions={LEAKS}:print_suppressions=0",
            "UBSAN_OPTIONS": "exitcode=66:halt_on_error=1:print_stacktrace=1",
            "TSAN_OPTIONS": "exitcode=0:ignore_noninstrumented_modules=1:report_thread_leaks=0",
        }
        (self.home / ".gitconfig").write_text(
            "[user]\nname = Test\nemail = test@example.com\n[init]\ndefaultBranch = main\n")
        config = self.root / "bus.conf"
        config.write_text(BUS_CONFIG.format(socket=runtime / "bus", services=self.services))
        self.bus = self.spawn("dbus-daemon", "--nofork", "--print-address", "--config-file", config,
                              stdout=subprocess.PIPE)
        assert self.bus.stdout is not None and self.bus.stdout.readline(), "the bus did not start"

    def folder(self, name: str) -> Path:
        path = self.root / name
        path.mkdir(mode=0o700, parents=True, exist_ok=True)
        return path

    def spawn(self, *words: Word, env: Optional[dict[str, str]] = None,
              **options: Any) -> "subprocess.Popen[Any]":
        """Starts a process group that lasts until `close`. Output goes to logs/PROGRAM.log."""
        with (self.logs / f"{Path(os.fsdecode(words[0])).name}.log").open("ab") as log:
            options = {"stdin": subprocess.DEVNULL, "stdout": log, "stderr": log,
                       "cwd": self.root, **options}
            process = subprocess.Popen(words, env={**self.env, **(env or {})},
                                       start_new_session=True, **options)
        self._processes.append(process)
        return process

    def run(self, *words: Word, status: Optional[int] = 0, env: Optional[dict[str, str]] = None,
            **options: Any) -> "subprocess.CompletedProcess[str]":
        """Runs a command to its end, and insists on its exit status unless that is None."""
        options = {"cwd": self.root, "timeout": 180, **options}
        if "input" not in options:
            options.setdefault("stdin", subprocess.DEVNULL)
        result = subprocess.run(words, env={**self.env, **(env or {})}, capture_output=True,
                                encoding="utf-8", errors="surrogateescape", **options)
        assert status in (None, result.returncode), (
            f"{words} ended with {result.returncode}:\n{result.stdout}{result.stderr}")
        return result

    def shell(self, script: str, cwd: Path) -> str:
        return self.run("sh", "-ec", script, cwd=cwd).stdout

    def signal(self, process: "subprocess.Popen[Any]", number: int) -> None:
        """Signals a process and its children. Until it is reaped, its id cannot be another's."""
        if process.returncode is None:
            os.killpg(process.pid, number)

    def kill(self, process: "subprocess.Popen[Any]") -> None:
        self.signal(process, signal.SIGKILL)
        process.wait()

    def sanitizer_reports(self) -> str:
        text = "".join(path.read_text(errors="replace") for path in self.logs.glob("*.log"))
        # TSan takes all threads to share their descriptors, which the source's workers do not.
        return "".join(report for report in SANITIZER_REPORT.findall(text)
                       if not DESCRIPTOR_RACE.search(report))

    def close(self) -> None:
        # All at once: one may be stuck in a call on another's file system.
        for process in self._processes:
            self.signal(process, signal.SIGKILL)
        abort_below(self.root)
        for process in self._processes:
            process.wait()
            for pipe in filter(None, (process.stdout, process.stderr)):
                pipe.close()
        for point in reversed(mount_points()):
            if point.is_relative_to(self.root):
                unmount(point)
        subprocess.run(["chmod", "-R", "u+rwX", self.root], capture_output=True)
        subprocess.run(["rm", "-rf", "--one-file-system", self.root], check=True)
