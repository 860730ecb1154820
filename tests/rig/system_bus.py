"""A world's own system bus, with python-dbusmock as UPower, NetworkManager and logind."""

import subprocess
from typing import Any

from gi.repository import Gio, GLib

from rig.world import BUS_CONFIG, World

MOCK = "org.freedesktop.DBus.Mock"
UPOWER = "org.freedesktop.UPower"
NETWORK = "org.freedesktop.NetworkManager"
LOGIND = "org.freedesktop.login1"
METERED, UNMETERED = 1, 2


class SystemBus:
    """On mains power and an unmetered network at first. Make it before the agent."""

    def __init__(self, world: World) -> None:
        address = world.env["DBUS_SYSTEM_BUS_ADDRESS"]
        config = world.root / "system-bus.conf"
        config.write_text(BUS_CONFIG.format(socket=address.removeprefix("unix:path="),
                                            services=world.folder("system-services")))
        bus = world.spawn("dbus-daemon", "--nofork", "--print-address", "--config-file", config,
                          stdout=subprocess.PIPE)
        assert bus.stdout is not None and bus.stdout.readline(), "the bus did not start"
        for template in ("upower", "networkmanager", "logind"):
            world.spawn("/usr/bin/python3", "-m", "dbusmock", "--template", template,
                        stdout=subprocess.DEVNULL)
        for name in (UPOWER, NETWORK, LOGIND):
            world.run("gdbus", "wait", "--address", address, name)
        flags = Gio.DBusConnectionFlags
        self._bus = Gio.DBusConnection.new_for_address_sync(
            address, flags.AUTHENTICATION_CLIENT | flags.MESSAGE_BUS_CONNECTION)
        self._call(NETWORK, MOCK, "AddProperty", "(ssv)", NETWORK, "Metered",
                   GLib.Variant("u", UNMETERED))

    def _call(self, name: str, interface: str, method: str, types: str, *arguments: Any,
              below: str = "") -> Any:
        return self._bus.call_sync(name, "/" + name.replace(".", "/") + below, interface, method,
                                   GLib.Variant(types, arguments), None, Gio.DBusCallFlags.NONE, -1)

    def _set(self, name: str, interface: str, key: str, value: Any, below: str = "") -> None:
        self._call(name, "org.freedesktop.DBus.Properties", "Set", "(ssv)", interface, key, value,
                   below=below)

    def set_power(self, on_battery: bool, percentage: float = 80) -> None:
        self._set(UPOWER, f"{UPOWER}.Device", "Percentage", GLib.Variant("d", percentage),
                  "/devices/DisplayDevice")
        self._set(UPOWER, UPOWER, "OnBattery", GLib.Variant("b", on_battery))

    def set_metered(self, is_metered: bool) -> None:
        self._set(NETWORK, NETWORK, "Metered",
                  GLib.Variant("u", METERED if is_metered else UNMETERED))

    def set_asleep(self, is_asleep: bool) -> None:
        self._call(LOGIND, MOCK, "EmitSignal", "(sssav)", f"{LOGIND}.Manager", "PrepareForSleep",
                   "b", [GLib.Variant("b", is_asleep)])

    def delays_sleep(self) -> bool:
        locks = self._call(LOGIND, f"{LOGIND}.Manager", "ListInhibitors", "()")[0]
        return any((lock[0], lock[1], lock[3]) == ("sleep", "Hoarder", "delay") for lock in locks)
