"""A window from which the files named as arguments can be dragged, as from a file manager.

Prints "drawn" when it is ready, "begun" when a drag is, and "accepted" when a window would take it.
"""

import sys
from typing import Any

import gi

gi.require_version("Gtk", "4.0")
gi.require_version("Gdk", "4.0")

from gi.repository import Gdk, GLib, Gtk  # noqa: E402


def tell(word: str) -> None:
    print(word, flush=True)


def on_action_selected(drag: Any, _: Any) -> None:
    if drag.get_selected_action():
        tell("accepted")


def on_drag_begun(source: Any, drag: Any) -> None:
    drag.connect("notify::selected-action", on_action_selected)
    tell("begun")


def main() -> None:
    uris = "".join(f"{GLib.filename_to_uri(path)}\r\n" for path in sys.argv[1:])
    content = Gdk.ContentProvider.new_for_bytes("text/uri-list", GLib.Bytes.new(uris.encode()))
    label = Gtk.Label(label="Files")
    source = Gtk.DragSource(content=content, actions=Gdk.DragAction.COPY)
    source.connect("drag-begin", on_drag_begun)
    label.add_controller(source)
    window = Gtk.Window(title="Drag Source", child=label, decorated=False,
                        default_width=100, default_height=100)
    window.present()
    window.get_frame_clock().connect("after-paint", lambda _: tell("drawn"))
    GLib.MainLoop().run()


if __name__ == "__main__":
    main()
