"""Crawlers in the view, and the control file."""

import shutil

from rig.history import recorded_names
from rig.trees import write_tree

BACKUP = """
import contextlib, os
from concurrent.futures import ThreadPoolExecutor
def read(path):
    with contextlib.suppress(OSError), open(path) as file:
        file.read()
with ThreadPoolExecutor(3) as pool:
    for folder, _, names in os.walk("."):
        list(pool.map(read, [os.path.join(folder, name) for name in names]))
"""


def test_crawlers_in_the_view_fill_nothing_teach_nothing_and_miss_nothing(world, laptop):
    agent, view = laptop.agent, laptop.view
    agent.run("set", "auto_fill", "off")
    laptop.add({f"{folder}/{folder}{number}": "x" for folder in "abcd" for number in range(4)},
               pinned=False)
    thumbnailer = shutil.copy(shutil.which("cat"), world.home / "gdk-pixbuf-thumbnailer")

    def crawl():
        world.shell("grep -r y . || :; tar cf - a | wc; du; ls -lR", view)
        world.shell("find . -type f | xargs cat || :", view)
        world.run("python3", "-c", BACKUP, cwd=view)
        world.run(thumbnailer, view / "b/b1", status=None)

    crawl()
    agent.run("sync")
    assert agent.status()["hoard_bytes"] == 0
    laptop.leave()
    crawl()
    assert agent.json("misses") == []
    assert recorded_names(agent) == set()

    world.run("grep", "y", view / "c/c2", status=2)
    assert [miss["path"] for miss in agent.json("misses")] == [str(laptop.remote.path / "c/c2")]


def test_the_control_file_applies_at_once_and_its_mistakes_have_a_line(world, agent):
    folder = world.home / "papers"
    write_tree(folder, dict.fromkeys(["a.log", "b", "my mail/c"], "x"))
    agent.run("watch", folder)
    control = world.home / ".config/hoarder/control"
    control.parent.mkdir(parents=True, exist_ok=True)
    control.write_text("# me\r\nIgnore *.log\r\nforget b\r\nignore ~/papers/my mail\r\n", "utf-16")
    [problem] = agent.status()["control_problems"]
    assert problem.startswith(f"{control}:3: ")
    world.shell("cat a.log b my*/c", folder)
    assert recorded_names(agent) == {"b"}

    for content, cause in [(b"\0\1\2", "not text"), (b"#" * 300_000, "larger than")]:
        control.write_bytes(content)
        assert cause in agent.status()["control_problems"][0]
    control.unlink()
    assert agent.status()["control_problems"] == []
    world.run("cat", folder / "a.log")
    assert "a.log" in recorded_names(agent)
