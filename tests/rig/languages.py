"""A locale of a world's own, and what Hoarder's texts become in it."""

import gettext
import shutil
from pathlib import Path

from rig.world import World


class Language:
    """An empty `locale` is English. Programs speak the language if they are given `env`."""

    def __init__(self, world: World, locale: str) -> None:
        self.env: dict[str, str] = {}
        self._catalog = gettext.NullTranslations()
        if not locale:
            return
        folder = world.folder("locales")
        world.run("localedef", "-i", locale, "-f", "UTF-8", folder / f"{locale}.UTF-8")
        self.env = {"LOCPATH": str(folder), "LANG": f"{locale}.UTF-8"}
        prefix = Path(shutil.which("hoarder") or "").parents[1]
        self._catalog = gettext.translation("hoarder", prefix / "share/locale", [locale])

    def translate(self, english: str) -> str:
        """Finds a text wherever its mnemonic is, and gives it without one."""
        spellings = [english, *(f"{english[:at]}_{english[at:]}" for at in range(len(english)))]
        text = next((found for spelling in spellings
                     if (found := self._catalog.gettext(spelling)) != spelling), english)
        return text.replace("_", "").replace("\N{NO-BREAK SPACE}", " ")
