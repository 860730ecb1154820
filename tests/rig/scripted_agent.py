"""A stand-in on the bus, for answers that the real agent cannot be made to give on cue."""

import queue
import threading
from contextlib import contextmanager
from pathlib import Path
from typing import Any, Iterator

from gi.repository import Gio, GLib

from rig.wait import PATIENCE

NAME = "com.example.Hoarder.Agent"
PATH = "/com/example/Hoarder/Agent"
CONTRACT = Path(__file__).resolve().parents[2] / "data" / f"{NAME}.xml"


def when(seconds: float) -> Any:
    return GLib.Variant("x", int(seconds))


def variant(value: Any) -> Any:
    """Gives a Python value the type that the contract uses for its kind."""
    if isinstance(value, GLib.Variant):
        return value
    if isinstance(value, bytes):
        return GLib.Variant.new_bytestring(value)
    if isinstance(value, dict):
        return GLib.Variant("a{sv}", {key: variant(item) for key, item in value.items()})
    if isinstance(value, list):
        items = [variant(item) for item in value]
        return GLib.Variant.new_array(None if items else GLib.VariantType("a{sv}"), items)
    return GLib.Variant({bool: "b", int: "t", str: "s"}[type(value)], value)


class ScriptedAgent:
    """Answers each method from `answers`. Other calls wait until the test takes them."""

    def __init__(self, address: str, **answers: Any) -> None:
        self.answers = answers
        self._calls: "queue.Queue[Any]" = queue.Queue()
        self._context = GLib.MainContext()
        self._loop = GLib.MainLoop(self._context)
        flags = Gio.DBusConnectionFlags
        self._bus = Gio.DBusConnection.new_for_address_sync(
            address, flags.AUTHENTICATION_CLIENT | flags.MESSAGE_BUS_CONNECTION)
        interface = Gio.DBusNodeInfo.new_for_xml(CONTRACT.read_text()).interfaces[0]
        self._context.push_thread_default()
        self._bus.register_object(PATH, interface, self._on_call)
        self._context.pop_thread_default()
        self._thread = threading.Thread(target=self._loop.run, daemon=True)
        self._thread.start()
        self._bus.call_sync("org.freedesktop.DBus", "/org/freedesktop/DBus",
                            "org.freedesktop.DBus", "RequestName",
                            GLib.Variant("(su)", (NAME, 0)), None, Gio.DBusCallFlags.NONE, -1)

    def _on_call(self, bus: Any, sender: str, path: str, interface: str, method: str,
                 parameters: Any, call: Any) -> None:
        if method in self.answers:
            self.answer(call, self.answers[method])
        else:
            self._calls.put(call)

    def take_call(self, method: str) -> Any:
        call = self._calls.get(timeout=PATIENCE)
        assert call.get_method_name() == method, call.get_method_name()
        return call

    @staticmethod
    def answer(call: Any, value: Any = None) -> None:
        call.return_value(None if value is None else GLib.Variant.new_tuple(variant(value)))

    def emit(self, signal: str, *arguments: Any) -> None:
        parameters = GLib.Variant.new_tuple(*map(variant, arguments)) if arguments else None
        self._bus.emit_signal(None, PATH, NAME, signal, parameters)

    @contextmanager
    def changing(self) -> Iterator[None]:
        """Tells of changes without pause, as an agent does that fills the hoard."""
        ended = threading.Event()

        def tell() -> None:
            while not ended.wait(0.02):
                self.emit("Changed")

        teller = threading.Thread(target=tell)
        teller.start()
        try:
            yield
        finally:
            ended.set()
            teller.join()

    def stop(self) -> None:
        if self._bus.is_closed():
            return
        self._bus.close_sync()
        source = GLib.Idle()
        source.set_callback(lambda *_: self._loop.quit())
        source.attach(self._context)
        self._thread.join()
