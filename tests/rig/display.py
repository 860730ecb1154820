"""A virtual X display for a world, with a pointer, a keyboard and an accessibility registry."""

import os
import subprocess
from pathlib import Path

from rig.world import Word, World

# A list forgets a press after the double-click time, which a busy machine can let pass.
GTK_SETTINGS = """[Settings]
gtk-double-click-time=60000
gtk-cursor-blink=0
gtk-font-name=Cantarell 11
gtk-decoration-layout=:close
gtk-hint-font-metrics=1
"""


class Display:
    """Whatever the world starts afterwards shows here. There is no window manager."""

    def __init__(self, world: World, size: str = "1280x960", animates: bool = False) -> None:
        self.world = world
        server = world.spawn("Xvfb", "-displayfd", "1", "-nolisten", "tcp", "-noreset", "-r",
                             "-screen", "0", f"{size}x24", stdout=subprocess.PIPE)
        assert server.stdout is not None
        number = os.fsdecode(server.stdout.readline()).strip()
        assert number, "Xvfb did not start"
        world.env.update({
            "DISPLAY": f":{number}",
            "AT_SPI_BUS_ADDRESS": world.env["DBUS_SESSION_BUS_ADDRESS"],
            "GIO_USE_VOLUME_MONITOR": "unix",
            # OpenGL in software is many times slower.
            "GSK_RENDERER": "cairo",
            "GDK_DEBUG": "gl-disable",
        })
        settings = world.folder("home/.config/gtk-4.0") / "settings.ini"
        settings.write_text(f"{GTK_SETTINGS}gtk-enable-animations={animates:d}\n")
        world.spawn("/usr/libexec/at-spi2-registryd")
        world.run("gdbus", "wait", "--session", "org.a11y.atspi.Registry")

    def xdotool(self, *words: object) -> str:
        return self.world.run("xdotool", *map(str, words)).stdout

    def press(self, *keys: str) -> None:
        self.xdotool("key", *keys)

    def type(self, text: str) -> None:
        self.xdotool("type", "--", text.replace("\n", "\r"))

    def photograph(self, target: Path, *options: Word) -> None:
        """`options` go to ImageMagick."""
        self.world.run("import", "-silent", "-window", "root", *options, target)
