"""Photographs the real window on the real agent, under Xvfb."""

import argparse
import contextlib
import shutil
from pathlib import Path
from typing import Iterator, NamedTuple

from dev import scene
from rig.agent import Agent
from rig.display import Display
from rig.gui import Gui
from rig.languages import Language
from rig.remotes import Sshfs
from rig.wait import wait_until
from rig.world import World

IMAGES = Path(__file__).resolve().parents[2] / "docs/images"
FEW_COLOURS = ("+dither", "-colors", "255", "-define", "png:format=png8")
README_PICTURES = {"light": {"overview", "projects", "ready", "miss", "activity"},
                   "dark": {"insights"}}


class Look(NamedTuple):
    scheme: str = "prefer-light"
    locale: str = ""
    size: tuple[int, int] = (920, 700)  # with the frame


LOOKS = {"light": Look(), "dark": Look("prefer-dark"), "german": Look(locale="de_DE"),
         "narrow": Look(locale="de_DE", size=(370, 700))}


class Studio:
    def __init__(self, display: Display, looks: list[str], folder: Path, takes_all: bool) -> None:
        self.display, self.looks, self.folder, self.takes_all = display, looks, folder, takes_all
        self.languages = {locale: Language(display.world, locale)
                          for locale in {LOOKS[name].locale for name in looks}}

    def sittings(self) -> Iterator[Gui]:
        """A fresh window in each look."""
        for self.look in self.looks:
            look = LOOKS[self.look]
            self.language = self.languages[look.locale]
            self.gui = Gui(self.display, env={"ADW_DEBUG_COLOR_SCHEME": look.scheme,
                                              **self.language.env})
            self.gui.resize(*look.size)
            yield self.gui
            self.gui.quit()

    def click(self, english: str, role: str = "") -> None:
        self.gui.click(self.language.translate(english), role)

    def take(self, screen: str, awaited: str) -> None:
        """`awaited` is a text on the screen, in English."""
        self.gui.find(self.language.translate(awaited))
        if self.takes_all:
            self.gui.photograph(self.folder / f"{screen}-{self.look}.png")
        elif screen in README_PICTURES[self.look]:
            self.gui.photograph(self.folder / f"{screen}.png", *FEW_COLOURS)

    @contextlib.contextmanager
    def dialog(self) -> Iterator[None]:
        yield
        self.gui.press("Escape")
        self.gui.await_window("Hoarder")


def tour_first_run(studio: Studio) -> None:
    for gui in studio.sittings():
        studio.take("welcome", "Get Started")
        studio.click("Get Started")
        studio.take("folder", "Other Folder…")
        gui.click("nas")
        studio.take("details", "Start Hoarding")


def tour_connected(studio: Studio) -> None:
    for gui in studio.sittings():
        studio.click("Going Offline", "button")
        studio.take("ready", "Done")
        studio.click("Done")
        studio.take("overview", "Budget")
        studio.click("Insights", "tab")
        studio.take("insights", "*95*")
        studio.click("Projects", "tab")
        studio.take("projects", "thesis")
        with studio.dialog():
            gui.click("thesis")
            studio.take("project", "methods.tex")
        studio.click("Pins", "tab")
        studio.take("pins", "taxes")
        studio.click("Overview", "tab")
        studio.click("Budget", "slider")
        gui.press("Home")
        studio.take("preview", "Set Budget")
        with studio.dialog():
            gui.press("ctrl+comma")
            studio.take("preferences", "Fill Automatically")
            studio.click("Privacy")
            studio.take("privacy", "Pause Learning")
        with studio.dialog():
            gui.press("ctrl+question")
            studio.take("shortcuts", "Quit")


def tour_offline(studio: Studio) -> None:
    for gui in studio.sittings():
        studio.take("offline", "You Are Offline")
        with studio.dialog():
            gui.press("ctrl+m")
            gui.click("sunset.raw")
            studio.take("miss", "Report")
        studio.click("Activity", "tab")
        studio.take("unsent", "results.tex")


def tour(studio: Studio, world: World) -> None:
    nas = Sshfs(world)
    nas.path = world.folder("home/mnt/nas")
    scene.write_files(nas.store)
    nas.connect()
    agent = Agent(world).start()
    if studio.takes_all:
        tour_first_run(studio)

    agent.run("budget", str(scene.BUDGET))
    view = agent.add(nas.path)
    scene.write_history(world.root / "history.tsv", nas.path, nas.store)
    agent.run("import", world.root / "history.tsv")
    agent.run("pin", view / "home/taxes", view / "writing/grant-proposal/proposal.odt")
    tour_connected(studio)

    nas.disconnect()
    agent.await_state("offline")
    for name in ("results.tex", "discussion.tex"):
        (view / "writing/thesis" / name).write_text("Written on the train.\n" * 900)
    (nas.store / "writing/thesis/results.tex").write_text("Corrected at the office.\n" * 700)
    world.run("cat", view / "photos/coast-walk/sunset.raw", status=None)
    tour_offline(studio)

    nas.connect()
    wait_until(lambda: bool(agent.status()["conflicts"]), "the conflict")
    for _ in studio.sittings():
        studio.click("Activity", "tab")
        studio.take("activity", "Keep Both")
    agent.stop()
    for _ in studio.sittings():
        studio.take("down", "Hoarder Is Not Running")


def main() -> None:
    parser = argparse.ArgumentParser(prog="./dev screenshots", description=__doc__)
    parser.add_argument("--all", type=Path, metavar="FOLDER",
                        help="put every screen there, not the README's in docs/images")
    parser.add_argument("--look", action="append", choices=LOOKS, help="with --all: only this one")
    options = parser.parse_args()
    looks = list(options.look or LOOKS) if options.all else list(README_PICTURES)
    world = World()
    try:
        pictures = world.folder("pictures")
        try:
            tour(Studio(Display(world), looks, pictures, options.all is not None), world)
        finally:
            shutil.copytree(pictures, options.all or IMAGES, dirs_exist_ok=True,
                            copy_function=shutil.copyfile)
            (options.all or IMAGES).chmod(0o755)
    finally:
        world.close()


if __name__ == "__main__":
    main()
