"""A real panel (xfce4-panel) and a real notification daemon (dunst) for hoarder-tray."""

import re
import signal
from typing import Any

from gi.repository import GLib

from rig.accessible import Accessible
from rig.bus import Bus, means_absent
from rig.display import Display
from rig.wait import PATIENCE, wait_until
from rig.world import World

TRAY = "com.example.Hoarder.Tray"
WATCHER = "org.kde.StatusNotifierWatcher"

# One plug-in, the tray, in the top left corner.
PANEL_SETTINGS = """<channel name="xfce4-panel" version="1.0">
  <property name="configver" type="int" value="2"/>
  <property name="panels" type="array">
    <value type="int" value="1"/>
    <property name="panel-1" type="empty">
      <property name="position" type="string" value="p=6;x=0;y=0"/>
      <property name="position-locked" type="bool" value="true"/>
      <property name="length" type="uint" value="100"/>
      <property name="size" type="uint" value="32"/>
      <property name="plugin-ids" type="array"><value type="int" value="1"/></property>
    </property>
  </property>
  <property name="plugins" type="empty">
    <property name="plugin-1" type="string" value="systray"/>
  </property>
</channel>
"""

DUNST_SETTINGS = """[global]
markup = full
font = Cantarell 10
enable_recursive_icon_lookup = true
icon_theme = hicolor
max_icon_size = 48
[urgency_normal]
timeout = 0
"""


class Tray:
    """hoarder-tray, as panels see it."""

    def __init__(self, world: World) -> None:
        self.bus = Bus(world)
        self.process = world.spawn("hoarder-tray")
        wait_until(self._is_exported, "the tray")

    def _is_exported(self) -> bool:
        assert self.process.poll() is None, "the tray has ended"
        try:
            return bool(self.properties())
        except GLib.Error as error:
            if means_absent(error):
                return False
            raise

    def properties(self) -> Any:
        return self.bus.properties(TRAY, "/StatusNotifierItem", "org.kde.StatusNotifierItem")

    def enabled_entries(self) -> list[str]:
        _, (_, _, entries) = self.bus.call(TRAY, self.properties()["Menu"],
                                           "com.canonical.dbusmenu.GetLayout", "(iias)", 0, 1, [])
        return [entry["label"] for _, entry, _ in entries
                if "label" in entry and entry.get("enabled", True)]

    def await_icon(self, state: str) -> Any:
        name = f"com.example.Hoarder-{state}-symbolic"
        wait_until(lambda: bool(self.properties()["IconName"] == name), f"the icon {state}")
        return self.properties()

    def stop(self) -> None:
        self.process.send_signal(signal.SIGTERM)
        assert self.process.wait(60) == 0


class Panel:
    def __init__(self, display: Display) -> None:
        self.display = display
        self.world = display.world
        self.bus = Bus(self.world)
        self.desktop = Accessible.desktop(self.world.env["AT_SPI_BUS_ADDRESS"])
        folder = self.world.folder("home/.config/xfce4/xfconf/xfce-perchannel-xml")
        (folder / "xfce4-panel.xml").write_text(PANEL_SETTINGS)
        service = self.world.services / "org.xfce.Xfconf.service"
        with open("/usr/share/dbus-1/services/org.xfce.Xfconf.service") as original:
            service.write_text(original.read())
        self.start()

    def start(self) -> None:
        self.process = self.world.spawn("xfce4-panel", "--disable-wm-check", "--sm-client-disable",
                                        env={"G_DEBUG": ""})

    def kill(self) -> None:
        self.world.kill(self.process)
        wait_until(lambda: not self.items(), "the panel's end")

    def items(self) -> list[str]:
        """The icons that have registered. The panel fetches their pictures and menus afterwards."""
        try:
            watcher = self.bus.properties(WATCHER, "/StatusNotifierWatcher", WATCHER)
        except GLib.Error as error:
            if means_absent(error):
                return []
            raise
        return list(watcher["RegisteredStatusNotifierItems"])

    def shows_a_menu(self) -> bool:
        found = self.world.run("xdotool", "search", "--onlyvisible", "--class",
                               "wrapper|xfce4-panel", "getwindowgeometry", "%@", status=None).stdout
        return bool(re.search(r"Geometry: \d+x\d{3}", found))

    def shows_its_own_menu(self) -> bool:
        """GTK lists the panel's menus as windows, but not one that belongs to an icon's button."""
        return any(widget.role == "menu" for program in self.desktop.children()
                   for window in program.children() for widget in window.children())

    def open_menu(self) -> None:
        """Opens the icon's menu.

        A panel that has just started drops the click until it is laid out, and then answers with a
        menu of its own until it has loaded the icon's. It tells nobody when that is, so the click
        is repeated in these two cases. In neither has it reached the tray.
        """
        def attempt() -> bool:
            if not self.shows_a_menu():
                self.display.xdotool("mousemove", 14, 16, "click", 3)
            try:
                wait_until(self.shows_a_menu, patience=PATIENCE / 12)
            except TimeoutError:
                return False
            if not self.shows_its_own_menu():
                return True
            self.display.press("Escape")
            wait_until(lambda: not self.shows_a_menu(), "the closing of the panel's own menu")
            return False

        wait_until(attempt, "the icon's menu")

    def choose(self, tray: Tray, label: str) -> None:
        """Activates an entry of the icon's menu, once."""
        self.open_menu()
        self.display.press("Home", *["Down"] * tray.enabled_entries().index(label), "Return")
        wait_until(lambda: not self.shows_a_menu(), "the menu's closing")


class Dunst:
    def __init__(self, display: Display) -> None:
        self.world = display.world
        self.bus = Bus(self.world)
        (self.world.folder("home/.config/dunst") / "dunstrc").write_text(DUNST_SETTINGS)
        self.world.spawn("dunst", env={"G_DEBUG": ""})
        self.world.run("gdbus", "wait", "--session", "org.freedesktop.Notifications")

    def _call(self, method: str, types: str = "()", *arguments: Any) -> Any:
        return self.bus.call("org.freedesktop.Notifications", "/org/freedesktop/Notifications",
                             f"org.dunstproject.cmd0.{method}", types, *arguments)

    def count(self) -> int:
        return int(self.bus.properties("org.freedesktop.Notifications",
                                       "/org/freedesktop/Notifications",
                                       "org.dunstproject.cmd0")["displayedLength"])

    def click(self) -> None:
        wait_until(self.count, "a notification")
        self._call("NotificationAction", "(u)", 0)

    def dismiss(self) -> tuple[str, str]:
        """Waits for a notification, closes it, and returns its title and its body as markup."""
        wait_until(self.count, "a notification")
        self._call("NotificationCloseLast")
        last = self._call("NotificationListHistory")[0][0]
        return last["summary"], last["body"]
