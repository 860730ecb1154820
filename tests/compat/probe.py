"""Uses the command line and the bus, and notes each thing that it finds there as a line."""

import json
import re
from collections import defaultdict
from typing import Any

from gi.repository import Gio, GLib

from compat.shapes import json_shape, variant_shape
from rig.agent import BUS_NAME, Agent
from rig.wait import PATIENCE, wait_until
from rig.world import Word

OBJECT = "/com/example/Hoarder/Agent"
PROGRAMS = ["hoarder", "hoarder-agent", "hoarder-gui", "hoarder-tray"]
OPTION = re.compile(r"^  (?:(-\w), )?(--[\w-]+)(?:=(\S+))?", re.M)
CHOICES = re.compile(r"[a-z][a-z0-9|-]*")


def signature(arguments: Any) -> str:
    return f"({''.join(argument.signature for argument in arguments)})"


def path(value: Word) -> Any:
    return GLib.Variant.new_bytestring(str(value).encode())


class Probe:
    def __init__(self, agent: Agent) -> None:
        self.agent = agent
        self.found: set[str] = set()
        self._notices: dict[str, list[Any]] = defaultdict(list)
        flags = Gio.DBusConnectionFlags
        self._bus = Gio.DBusConnection.new_for_address_sync(
            agent.world.env["DBUS_SESSION_BUS_ADDRESS"],
            flags.AUTHENTICATION_CLIENT | flags.MESSAGE_BUS_CONNECTION)
        self._context = GLib.MainContext()
        self._context.push_thread_default()
        self._bus.signal_subscribe(None, BUS_NAME, "Notice", OBJECT, None, 0, self._on_notice)
        self._context.pop_thread_default()
        [text] = self._call("org.freedesktop.DBus.Introspectable", "Introspect").unpack()
        self._node = Gio.DBusNodeInfo.new_for_xml(text)

    def close(self) -> None:
        self._bus.close_sync()

    def _note_options(self, *words: str) -> str:
        text = self.agent.world.run(*words, "--help").stdout
        for short, long, value in OPTION.findall(text):
            for flag in f"{short} {long}".split():
                self.found.add(f"flag {' '.join(words)} {flag}{' VALUE' * bool(value)}")
            if CHOICES.fullmatch(value):
                self.found.update(f"choice {' '.join(words)} {long} {choice}"
                                  for choice in value.split("|"))
        return text

    def read_help(self) -> None:
        overview, *_ = [self._note_options(program) for program in PROGRAMS]
        for name in re.findall(r"^  (\S+)", overview.split("Commands:")[1].split("\n\n")[0], re.M):
            self.found.add(f"command {name}")
            self._note_options("hoarder", name)

    def introspect(self) -> None:
        interface = self._node.lookup_interface(BUS_NAME)
        self.found.update(f"method {method.name} {signature(method.in_args)} "
                          f"{signature(method.out_args)}" for method in interface.methods)
        self.found.update(f"signal {signal.name} {signature(signal.args)}"
                          for signal in interface.signals)

    def run(self, command: str, *words: Word) -> Any:
        """The command may be partly done, but must answer."""
        result = self.agent.run("--json", command, *words, status=None)
        assert result.stdout, f"{command} {words} ended with {result.returncode}: {result.stderr}"
        answer = json.loads(result.stdout)
        self.found.update(f"json {command} {line}" for line in json_shape(answer))
        return answer

    def _call(self, interface: str, method: str, *arguments: Any) -> Any:
        return self._bus.call_sync(BUS_NAME, OBJECT, interface, method,
                                   GLib.Variant.new_tuple(*arguments), None,
                                   Gio.DBusCallFlags.NONE, int(PATIENCE * 1000))

    def call(self, method: str, *arguments: Any) -> Any:
        """Text and truth values may be plain; the rest must be variants."""
        types = {str: "s", bool: "b"}
        reply = self._call(BUS_NAME, method, *(
            GLib.Variant(types[type(each)], each) if type(each) in types else each
            for each in arguments))
        self.found.update(f"key {method} {line}" for line in variant_shape(reply))
        return next(iter(reply.unpack()), None)

    def provoke(self, method: str, *arguments: Any) -> None:
        try:
            self.call(method, *arguments)
        except GLib.Error as error:
            self.found.add(f"error {method} {Gio.DBusError.get_remote_error(error)}")

    def _on_notice(self, bus: Any, sender: str, place: str, interface: str, name: str,
                   arguments: Any) -> None:
        self._notices[arguments.get_child_value(0).get_string()].append(arguments)

    def await_notice(self, kind: str) -> None:
        def has_come() -> bool:
            while self._context.iteration(False):
                pass
            return bool(self._notices[kind])

        wait_until(has_come, f"the notice {kind}")
        notice = self._notices[kind].pop(0)
        self.found.update(f"notice {kind} {line}" for line in variant_shape(notice))
