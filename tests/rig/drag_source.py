"""A window from which the files named as arguments can be dragged, as from a file manager."""

import sys

import gi

gi.require_version("Gtk", "4.0")
gi.require_version("Gdk", "4.0")

from gi.repository import Gdk, GLib, Gtk  # noqa: E402


def main() -> None:
    uris = "".join(f"{GLib.filename_to_uri(path)}\r\n" for path in sys.argv[1:])
    content = Gdk.ContentProvider.new_for_bytes("text/uri-list", GLib.Bytes.new(uris.encode()))
    label = Gtk.Label(label="Files")
    label.add_controller(Gtk.DragSource(content=content, actions=Gdk.DragAction.COPY))
    window = Gtk.Window(title="Drag Source", child=label, decorated=False,
                        default_width=100, default_height=100)
    window.present()
    GLib.MainLoop().run()


if __name__ == "__main__":
    main()
