"""The real hoarder-gui, read through AT-SPI and driven with the pointer and the keyboard."""

import hashlib
import itertools
import re
import sys
from pathlib import Path
from typing import Callable, Optional, TypeVar

from rig.accessible import Accessible, Box, Gone
from rig.display import Display
from rig.wait import wait_until
from rig.world import Word

Value = TypeVar("Value")
WHEEL_UP, WHEEL_DOWN = 4, 5
NO_NAME = re.compile(r"((Gtk|Adw|Hoarder)\w+)?")
# Not "text box": libadwaita 1.2 does not tell when an entry row has the focus.
TAB_STOPS = {"button", "checkbox", "search box", "slider", "switch"}
CONTROLS = TAB_STOPS | {"list item", "progress bar", "radio", "tab", "text box"}


class Gui:
    """Its methods act on the newest window, and wait until what they name is there."""

    def __init__(self, display: Display, *arguments: Word,
                 env: Optional[dict[str, str]] = None) -> None:
        self.display = display
        self.desktop = Accessible.desktop(display.world.env["AT_SPI_BUS_ADDRESS"])
        self.process = display.world.spawn("hoarder-gui", *arguments, env=env)
        self.wait(self.windows, "the window")

    def windows(self) -> list[Accessible]:
        return [window for application in self.desktop.children()
                if application.name == "hoarder-gui" for window in application.children()]

    def names(self) -> list[str]:
        return [widget.name for window in self.windows()[-1:] for widget in window.shown()]

    def wait(self, probe: Callable[[], Optional[Value]], what: str) -> Value:
        """`probe` may look, or move the pointer or the focus. It must not use a control of ours."""
        def attempt() -> Optional[Value]:
            assert self.process.poll() is None, f"the window ended with {self.process.returncode}"
            try:
                return probe()
            except Gone:
                return None

        try:
            found = wait_until(attempt, what)
        except TimeoutError as error:
            seen = [name for name in dict.fromkeys(self.names()) if not NO_NAME.fullmatch(name)]
            raise TimeoutError(f"{error}, among {seen}") from None
        assert found is not None
        return found

    def find(self, name: str, role: str = "") -> Accessible:
        """In `name`, * stands for any text."""
        pattern = re.compile(".*".join(map(re.escape, name.split("*"))), re.DOTALL)
        return self.wait(lambda: next(
            (widget for window in self.windows()[-1:] for widget in window.shown()
             if pattern.fullmatch(widget.name) and role in ("", widget.role)), None), repr(name))

    def await_window(self, title: str) -> None:
        self.wait(lambda: [window.name for window in self.windows()[-1:]] == [title], title)

    def frame(self) -> tuple[str, Box]:
        """The X window's id, and where its content is on the screen."""
        window = self.windows()[-1]
        title = re.sub("[^A-Za-z]+", ".*", window.name)
        lines = self.display.world.run("xdotool", "search", "--onlyvisible", "--name", f"^{title}$",
                                       "getwindowgeometry", "--shell", status=None).stdout.split()
        if not lines:
            raise Gone(f"{window.name} is not on the screen")
        outer = {key: int(value) for key, value in (line.split("=") for line in lines)}
        inner = window.box
        border = (outer["WIDTH"] - inner.width) // 2
        return str(outer["WINDOW"]), inner._replace(x=outer["X"] + border, y=outer["Y"] + border)

    def point_at(self, name: str, role: str = "") -> None:
        """Scrolls to it if need be."""
        def arrive() -> bool:
            widget = self.find(name, role)
            identifier, frame = self.frame()
            box = widget.box
            x, y = frame.x + box.x + box.width // 2, frame.y + box.y + box.height // 2
            if not 0 <= y - frame.y < frame.height:
                self.display.xdotool("mousemove", frame.x + 6, frame.y + frame.height // 2,
                                     "click", WHEEL_UP if y < frame.y else WHEEL_DOWN)
                return False
            self.display.xdotool("windowraise", identifier, "windowfocus", identifier,
                                 "mousemove", x, y)
            return widget.has("sensitive") and widget.box == box

        self.wait(arrive, f"the pointer to reach {name!r}")

    def click(self, name: str, role: str = "") -> None:
        self.point_at(name, role)
        self.display.xdotool("click", 1)

    def focus(self) -> None:
        identifier = self.wait(self.frame, "the window")[0]
        self.display.xdotool("windowraise", identifier, "windowfocus", identifier)

    def press(self, *keys: str) -> None:
        self.focus()
        self.display.press(*keys)

    def type(self, text: str) -> None:
        self.focus()
        self.display.type(text)

    def choose(self, title: str, path: Path) -> None:
        """Answers the file chooser. The path is typed backwards, which keeps completion out."""
        self.await_window(title)
        chooser = self.windows()[-1].path
        accept = self.find("Select", "button")
        self.press("ctrl+l")
        self.display.xdotool("type", "--delay", 2, f"{path.name}?")
        self.display.press("Home")
        self.display.xdotool("type", "--delay", 2, f"{path.parent}/")
        self.display.press("End", "BackSpace")

        def is_accepted() -> bool:
            if chooser not in [window.path for window in self.windows()]:
                return True
            # GTK's chooser ignores the button until it has taken in the typed path, and does not
            # tell when that is. The window hears of the choice once, when the chooser closes.
            # Not with a key, which could reach the window below once the chooser has gone.
            accept.activate()
            return False

        self.wait(is_accepted, "the chooser to close")

    def drop(self, *paths: Path) -> None:
        """Drags files from another program onto the window, and lets go once it accepts them."""
        xdotool = self.display.xdotool
        frame = self.wait(self.frame, "the window")[1]
        edge = frame.x + frame.width + 50
        told = self.display.world.root / "drag"
        with told.open("w") as output:
            self.display.world.spawn(sys.executable, Path(__file__).with_name("drag_source.py"),
                                     *paths, stdout=output)
        wobble = itertools.cycle(range(0, 40, 10))

        def hover(x: int, y: int, until: str) -> None:
            """A drag goes on only while the pointer moves."""
            def step() -> bool:
                xdotool("mousemove", x + next(wobble), y)
                return until in told.read_text()

            self.wait(step, f"the drag to be {until}")

        self.wait(lambda: "drawn" in told.read_text(), "the drag's source")
        xdotool("search", "--sync", "--onlyvisible", "--name", "Drag Source",
                "windowmove", "--sync", edge, 0)
        xdotool("mousemove", edge + 20, 50, "mousedown", 1)
        hover(edge + 40, 50, until="begun")
        hover(frame.x + frame.width // 2, frame.y + frame.height // 2, until="accepted")
        xdotool("mouseup", 1)

    def unnamed(self) -> list[str]:
        """The controls that a screen reader could call only by their class, or not at all."""
        def look() -> list[list[str]]:
            return [[f"{widget.role} at {widget.box}" for widget in self.windows()[-1].shown()
                     if widget.role in CONTROLS and NO_NAME.fullmatch(widget.name)]]

        return self.wait(look, "a look at every control")[0]

    def tab_through(self, but: str) -> None:
        """Presses Tab until each control has had the focus, itself or through its row."""
        def stand_ins(widget: Accessible) -> list[Accessible]:
            row = next((above for above in widget.ancestors() if above.role == "list item"), None)
            return [widget, *widget.children(), *filter(None, [row])]

        def look() -> list[tuple[str, list[Accessible]]]:
            return [(widget.name, stand_ins(widget)) for widget in self.windows()[-1].shown()
                    if widget.role in TAB_STOPS and widget.has("sensitive")
                    and widget.name != but]

        def step() -> bool:
            self.display.press("Tab")
            left[:] = [(name, widgets) for name, widgets in left
                       if not any(widget.has("focused") for widget in widgets)]
            return not left

        left = self.wait(look, "a control")
        self.focus()
        try:
            self.wait(step, "the focus")
        except TimeoutError:
            raise AssertionError(f"Tab never reaches {[name for name, _ in left]}") from None

    def overflowing(self, width: int) -> list[str]:
        """The texts and buttons that reach beyond `width`."""
        def look() -> list[list[str]]:
            return [[widget.name for widget in self.windows()[-1].shown()
                     if widget.role in ("label", "button") and sum(widget.box[::2]) > width]]

        return self.wait(look, "a look at every text")[0]

    def resize(self, width: int, height: int) -> None:
        identifier = self.wait(self.frame, "the window")[0]
        self.display.xdotool("windowsize", identifier, width, height)

    def quit(self) -> None:
        """Insists on a clean end. A critical would have been fatal."""
        assert self.process.poll() is None, f"the window ended with {self.process.returncode}"
        self.display.world.run("gapplication", "action", "com.example.Hoarder", "quit")
        assert self.process.wait(60) == 0
        self.desktop.bus.close_sync()

    def photograph(self, target: Path, *options: Word) -> None:
        """The newest window, once it has stopped changing. `options` go to ImageMagick."""
        self.focus()
        self.display.xdotool("mousemove", 9999, 9999)
        signatures = [""]

        def is_still() -> bool:
            x, y, width, height = self.frame()[1]
            self.display.photograph(target, "-crop", f"{width}x{height}+{x}+{y}", "+repage",
                                    "-strip", *options)
            signatures.append(hashlib.sha256(target.read_bytes()).hexdigest())
            return signatures[-1] == signatures[-2]

        self.wait(is_still, "a still picture")
