"""Calls on a world's session bus."""

from typing import Any

from gi.repository import Gio, GLib

from rig.wait import PATIENCE
from rig.world import World

# GDBus answers UnknownMethod for an object that is not exported, and the bus NoReply for a program
# that ends during the call. A program that hangs gives neither, but a time-out.
ABSENCES = {f"org.freedesktop.DBus.Error.{name}" for name in (
    "ServiceUnknown", "NameHasNoOwner", "NoReply", "UnknownObject", "UnknownMethod")}


def means_absent(error: Any) -> bool:
    """Whether a call failed only because its program or object is not there."""
    return Gio.DBusError.get_remote_error(error) in ABSENCES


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
