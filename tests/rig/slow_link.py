"""A way to a server on loopback that is slow in one direction."""

import socket
import threading
from contextlib import suppress

from rig.remotes import LOOPBACK, Remote

PIECE = 1 << 16


class SlowLink:
    """Make it before the remote is mounted."""

    def __init__(self, remote: Remote, bytes_a_second: int, slows_sending: bool = True) -> None:
        self.carried = 0
        self._slows_sending = slows_sending
        self._server = (LOOPBACK, remote.port)
        self._bytes_a_second = bytes_a_second
        self._is_wide = threading.Event()
        self._listener = socket.create_server((LOOPBACK, 0))
        self._listener.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, PIECE)
        remote.client_port = self._listener.getsockname()[1]
        threading.Thread(target=self._accept, daemon=True).start()

    def widen(self) -> None:
        self._is_wide.set()

    def close(self) -> None:
        self.widen()
        self._listener.shutdown(socket.SHUT_RDWR)
        self._listener.close()

    def _accept(self) -> None:
        with suppress(OSError):
            while True:
                near = self._listener.accept()[0]
                threading.Thread(target=self._serve, args=[near], daemon=True).start()

    def _serve(self, near: socket.socket) -> None:
        with suppress(OSError), near, socket.create_connection(self._server) as far:
            threading.Thread(target=self._relay, args=[far, near, not self._slows_sending],
                             daemon=True).start()
            self._relay(near, far, self._slows_sending)

    def _relay(self, source: socket.socket, target: socket.socket, is_slow: bool) -> None:
        with suppress(OSError):
            target.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            while data := source.recv(PIECE):
                if is_slow:
                    self._is_wide.wait(len(data) / self._bytes_a_second)
                    self.carried += len(data)
                target.sendall(data)
        with suppress(OSError):
            target.shutdown(socket.SHUT_RDWR)
