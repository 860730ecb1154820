"""File servers on loopback, and the mounts that reach them."""

import signal
import socket
import subprocess
from typing import Any, Optional, Self

from rig.mounts import abort_below, is_mounted, unmount
from rig.wait import wait_until
from rig.world import Word, World

LOOPBACK = "127.0.0.1"

_reservations: list[socket.socket] = []


def free_port() -> int:
    """It stays bound here, so that no other test is given it while its server is down."""
    holder = socket.socket()
    holder.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
    holder.bind((LOOPBACK, 0))
    _reservations.append(holder)
    return int(holder.getsockname()[1])


def is_listening(port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex((LOOPBACK, port)) == 0


class Remote:
    """`store` is the server's own folder, as another machine would change it; `path` the mount."""

    options: tuple[str, ...] = ()

    def __init__(self, world: World, name: str = "nas") -> None:
        self.world = world
        self.name = name
        self.store = world.folder(f"servers/{name}")
        self.path = world.folder(f"mnt/{name}")
        self.port = self.client_port = free_port()
        self.server: Optional["subprocess.Popen[Any]"] = None
        self.client: Optional["subprocess.Popen[Any]"] = None

    def server_command(self) -> list[Word]:
        raise NotImplementedError

    def client_command(self) -> list[Word]:
        raise NotImplementedError

    def start_server(self) -> None:
        self.server = self.world.spawn(*self.server_command())
        wait_until(lambda: is_listening(self.port), "the server")

    def kill_server(self) -> None:
        if self.server is not None:
            self.world.kill(self.server)

    def freeze(self) -> None:
        """The server stops answering, with no error."""
        assert self.server is not None
        self.world.signal(self.server, signal.SIGSTOP)

    def thaw(self) -> None:
        assert self.server is not None
        self.world.signal(self.server, signal.SIGCONT)

    def mount(self) -> None:
        self.client = self.world.spawn(*self.client_command())
        wait_until(lambda: is_mounted(self.path), "the mount")

    def unmount(self) -> None:
        if self.client is not None:
            self.world.signal(self.client, signal.SIGKILL)
            abort_below(self.path)
            self.client.wait()
        if is_mounted(self.path):
            unmount(self.path)

    def connect(self) -> Self:
        self.start_server()
        self.mount()
        return self

    def disconnect(self) -> None:
        self.kill_server()
        self.unmount()


class Sshfs(Remote):
    """With no cache by default, so that what is done in `store` shows at once."""

    options: tuple[str, ...] = ("-odir_cache=no,attr_timeout=0,entry_timeout=0",)

    def server_command(self) -> list[Word]:
        return ["socat", f"TCP-LISTEN:{self.port},bind={LOOPBACK},fork,reuseaddr,nodelay",
                "EXEC:/usr/lib/openssh/sftp-server,nofork"]

    def client_command(self) -> list[Word]:
        return ["sshfs", "-f", f"-odirectport={self.client_port}", *self.options,
                f"{LOOPBACK}:{self.store}", self.path]


class Rclone(Remote):
    """WebDAV, which has no modes, no symlinks and only whole seconds."""

    options: tuple[str, ...] = ("--dir-cache-time=1s",)

    def server_command(self) -> list[Word]:
        return ["rclone", "serve", "webdav", "--config=", "--dir-cache-time=0s",
                f"--addr={LOOPBACK}:{self.port}", self.store]

    def client_command(self) -> list[Word]:
        return ["rclone", "mount", "--config=", *self.options, ":webdav:", self.path,
                f"--webdav-url=http://{LOOPBACK}:{self.client_port}"]
