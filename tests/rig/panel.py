"""A real panel (xfce4-panel) and a real notification daemon (dunst) for hoarder-tray."""

import re
import signal
from typing import Any

from gi.repository import GLib

from rig.bus import Bus
from rig.display import Display
from rig.wait import happens, wait_until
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
        world.run("gdbus", "wait", "--session", TRAY)

    def properties(self) -> Any:
        try:
            return self.bus.properties(TRAY, "/StatusNotifierItem", "org.kde.StatusNotifierItem")
        except GLib.Error:
            assert self.process.poll() is None, "the tray has ended"
            return {}

    def await_icon(self, state: str) -> Any:
        name = f"com.example.Hoarder-{state}-symbolic"
        wait_until(lambda: bool(self.properties().get("IconName") == name), f"the icon {state}")
        return self.properties()

    def stop(self) -> None:
        self.process.send_signal(signal.SIGTERM)
        assert self.process.wait(60) == 0


class Panel:
    def __init__(self, display: Display) -> None:
        self.display = display
        self.world = display.world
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
        try:
            watcher = Bus(self.world).properties(WATCHER, "/StatusNotifierWatcher", WATCHER)
        except GLib.Error:
            return []
        return list(watcher["RegisteredStatusNotifierItems"])

    def _menu_windows(self) -> str:
        found = self.world.run("xdotool", "search", "--onlyvisible", "--class", "wrapper",
                               "getwindowgeometry", "%@", status=None).stdout
        return "".join(re.findall(r"Geometry: \d+x\d{3}", found))

    def open_menu(self) -> None:
        def is_open() -> bool:
            if not self._menu_windows():
                self.display.xdotool("mousemove", 14, 16, "click", 3)
            return happens(self._menu_windows)

        wait_until(is_open, "the menu")

    def choose(self, place: int) -> None:
        """Activates one of the menu's enabled items, counted from 1."""
        def is_chosen() -> bool:
            # A panel that has just started may rebuild the menu, which loses the selection.
            self.display.xdotool("key", "Home", *["Down"] * (place - 1), "Return", "sleep", 0.2)
            return not self._menu_windows()

        self.open_menu()
        wait_until(is_chosen, "the menu's closing")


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
