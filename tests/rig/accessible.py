"""Widgets as a screen reader sees them, over AT-SPI.

Not through pyatspi, which keeps to one bus for the life of the process.
"""

from typing import Any, Iterator, NamedTuple, Optional

from gi.repository import Gio, GLib

from rig.bus import means_absent

PREFIX = "org.a11y.atspi."
WINDOW_COORDINATES = 1
STATES = {"focused": 12, "sensitive": 24}


class Gone(Exception):
    """The widget was destroyed while it was looked at."""


class Box(NamedTuple):
    x: int
    y: int
    width: int
    height: int


class Accessible:
    def __init__(self, bus: Any, owner: str, path: str,
                 parent: Optional["Accessible"] = None) -> None:
        self.bus, self.owner, self.path, self.parent = bus, owner, path, parent

    @classmethod
    def desktop(cls, address: str) -> "Accessible":
        """Its children are the applications, and theirs the windows."""
        flags = Gio.DBusConnectionFlags
        bus = Gio.DBusConnection.new_for_address_sync(
            address, flags.AUTHENTICATION_CLIENT | flags.MESSAGE_BUS_CONNECTION)
        return cls(bus, PREFIX + "Registry", "/org/a11y/atspi/accessible/root")

    def _call(self, interface: str, method: str, types: str = "", *values: object) -> Any:
        try:
            return self.bus.call_sync(self.owner, self.path, interface, method,
                                      GLib.Variant(f"({types})", values), None,
                                      Gio.DBusCallFlags.NONE, 60_000).unpack()[0]
        except GLib.Error as error:
            if means_absent(error):
                raise Gone(error.message) from error
            raise

    @property
    def name(self) -> str:
        return str(self._call("org.freedesktop.DBus.Properties", "Get", "ss",
                              PREFIX + "Accessible", "Name")).replace("\N{NO-BREAK SPACE}", " ")

    @property
    def role(self) -> str:
        return str(self._call(PREFIX + "Accessible", "GetRoleName"))

    @property
    def box(self) -> Box:
        return Box(*self._call(PREFIX + "Component", "GetExtents", "u", WINDOW_COORDINATES))

    def has(self, state: str) -> bool:
        return bool(self._call(PREFIX + "Accessible", "GetState")[0] >> STATES[state] & 1)

    def activate(self) -> None:
        self._call(PREFIX + "Action", "DoAction", "i", 0)

    def children(self) -> list["Accessible"]:
        return [Accessible(self.bus, owner, path, self)
                for owner, path in self._call(PREFIX + "Accessible", "GetChildren")]

    def ancestors(self) -> Iterator["Accessible"]:
        if self.parent is not None:
            yield self.parent
            yield from self.parent.ancestors()

    def shown(self) -> Iterator["Accessible"]:
        """All below this that has been given room on the screen."""
        for child in self.children():
            if child.box.width > 0:
                yield child
                yield from child.shown()
