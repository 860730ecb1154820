"""Calls on a world's session bus."""

from typing import Any

from gi.repository import Gio, GLib

from rig.wait import PATIENCE
from rig.world import World


class Bus:
    def __init__(self, world: World) -> None:
        flags = Gio.DBusConnectionFlags
        self._connection = Gio.DBusConnection.new_for_address_sync(
            world.env["DBUS_SESSION_BUS_ADDRESS"],
            flags.AUTHENTICATION_CLIENT | flags.MESSAGE_BUS_CONNECTION)

    def call(self, name: str, path: str, member: str, types: str = "()", *arguments: Any) -> Any:
        """`member` is the interface and the method, joined by a dot."""
        interface, _, method = member.rpartition(".")
        return self._connection.call_sync(
            name, path, interface, method, GLib.Variant(types, arguments), None,
            Gio.DBusCallFlags.NONE, int(PATIENCE * 1000)).unpack()

    def properties(self, name: str, path: str, interface: str) -> Any:
        return self.call(name, path, "org.freedesktop.DBus.Properties.GetAll", "(s)", interface)[0]

    def call_agent(self, method: str, types: str, *arguments: Any) -> Any:
        name = "com.example.Hoarder.Agent"
        return self.call(name, "/com/example/Hoarder/Agent", f"{name}.{method}", types, *arguments)
