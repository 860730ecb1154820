"""Plays Nautilus to the real extension.

Usage: python3 -m rig.nautilus PATH. Prints the file's emblems and menu as a line of JSON whenever
the extension has it looked at again, and activates each menu item that is named on standard input.
"""

import ctypes
import json
import sys
from pathlib import Path
from typing import Any

import gi

gi.require_version("Nautilus", "4.0")
from gi.repository import Gio, GLib, GObject, Nautilus  # noqa: E402


class Module(GObject.TypeModule):  # type: ignore[misc]
    def do_load(self) -> bool:
        return True


class File(GObject.Object, Nautilus.FileInfo):  # type: ignore[misc]
    emblems: list[str] = []

    def do_get_location(self) -> Any:
        return Gio.File.new_for_path(sys.argv[1])

    def do_add_emblem(self, name: str) -> None:
        self.emblems.append(name)

    def do_invalidate_extension_info(self) -> None:
        GLib.idle_add(show)


def address(instance: Any) -> ctypes.c_void_p:
    unwrap = ctypes.pythonapi.PyCapsule_GetPointer
    unwrap.restype, unwrap.argtypes = ctypes.c_void_p, [ctypes.py_object, ctypes.c_char_p]
    return ctypes.c_void_p(unwrap(instance.__gpointer__, None))


def menu() -> dict[str, Any]:
    items = Nautilus.MenuProvider.get_file_items(extension, [file])
    return {item.props.label: item for item in items}


def show() -> None:
    file.emblems.clear()
    library.nautilus_info_provider_update_file_info(
        address(extension), address(file), address(file), ctypes.byref(ctypes.c_void_p()))
    print(json.dumps({"emblems": file.emblems, "menu": list(menu())}), flush=True)


def on_input(*_: object) -> bool:
    menu()[sys.stdin.readline().strip()].activate()
    return True


[path] = Path("/usr/local/lib").rglob("libnautilus-hoarder.so")
library = ctypes.PyDLL(str(path))
module, file = Module(), File()
module.use()
library.nautilus_module_initialize(address(module))
extension = GObject.new(GObject.type_from_name("HoarderExtension"))
GLib.io_add_watch(0, GLib.PRIORITY_DEFAULT, GLib.IO_IN, on_input)
show()
GLib.MainLoop().run()
