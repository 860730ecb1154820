"""Random work on both sides, against a plain model of what must survive."""

import os
import random
import shutil
import stat

import pytest

from rig.remotes import Sshfs
from rig.trees import read_tree, write_tree

NAMES = ["a", "b", "c", "d.txt"]
TRIPS = 8
STEPS = 14
SEEDS = range(int(os.environ.get("MODEL_SEEDS", "2")))
FEWEST_TELLING_FILES = 4


class Hand:
    """Works on one or more trees alike. Everything that it writes is unique."""

    def __init__(self, noise, label):
        self.noise = noise
        self.label = label
        self.count = 0

    def text(self):
        self.count += 1
        # Many files have one size and time. Large ones take another way to the source.
        return f"{self.label}{self.count:04};".encode().ljust(0 if self.count % 7 else 1_200_000)

    def path(self):
        return os.path.join(*self.noise.choices(NAMES, k=self.noise.randint(1, 3)))

    def choose(self, root):
        present = sorted(str(path.relative_to(root)) for path in root.rglob("*")) or ["a"]
        old, other = self.noise.choice(present), self.noise.choice(present)
        beside = os.path.join(os.path.dirname(other), self.noise.choice(NAMES))
        new, text = self.path(), self.text()

        def append(root):
            with (root / old).open("ab") as file:
                file.write(text)

        def save(root):
            (root / f"{old}.tmp").write_bytes(text)
            try:
                (root / f"{old}.tmp").rename(root / old)
            except OSError:
                (root / f"{old}.tmp").unlink()
                raise

        def swap(root):
            for source, target in ((old, "aside"), (other, old), ("aside", other)):
                (root / source).rename(root / target)

        return self.noise.choice([
            append, save, swap,
            lambda root: write_tree(root, {new: text}),
            lambda root: write_tree(root, {new: text}),
            lambda root: (root / old).write_bytes(text),
            lambda root: (root / new).mkdir(parents=True),
            lambda root: (root / old).rename(root / beside),
            lambda root: (root / old).rename(root / other / NAMES[0]),
            lambda root: (root / old).unlink(),
            lambda root: (root / old).chmod((root / old).stat().st_mode ^ 0o020),
            lambda root: shutil.rmtree(root / old),
        ])

    def work(self, plain, *others):
        for _ in range(STEPS):
            action = self.choose(plain)
            assert len({outcome(action, root) for root in (plain, *others)}) == 1


def outcome(action, root):
    try:
        action(root)
    except OSError as failure:
        return failure.errno
    return 0


def summarize(root):
    """Short enough to be shown in a failure."""
    return {name: content if content == "folder" else (content.replace(b" ", b""), len(content))
            for name, content in read_tree(root).items()}


def versions(tree):
    return {content for content in tree.values() if content != "folder"}


def read_modes(root):
    return {str(path.relative_to(root)): stat.filemode(path.stat().st_mode)
            for path in root.rglob("*") if not path.name.startswith(".fuse_hidden")}


def files(tree):
    return {name for name, content in tree.items() if content != "folder"}


def top_names(tree):
    return {name.split("/")[0] for name in tree}


def is_unrecognizable(known, found):
    """Whether only the user can tell that this is still the same source."""
    has_lost_names = top_names(known) and not top_names(known) & top_names(found)
    has_lost_files = len(files(known)) >= FEWEST_TELLING_FILES and not files(known) & files(found)
    return has_lost_names or has_lost_files


def sync_with_changed_source(laptop, known, found):
    sync = laptop.agent.run("sync", status=None)
    if "add the location again" in sync.stdout:
        assert is_unrecognizable(known, found), f"{sync.stdout}{sorted(known)}\n{sorted(found)}"
        laptop.agent.add(laptop.remote.path)
        sync = laptop.agent.run("sync", status=None)
    laptop.insist_on(sync)


@pytest.mark.parametrize("seed", SEEDS)
def test_random_work_on_both_sides(world, any_laptop, seed):
    if seed % 2:
        any_laptop.remote.unmount()
        any_laptop.remote.options = ()  # the mount's usual caches
        any_laptop.remote.mount()
    modes = read_modes if isinstance(any_laptop.remote, Sshfs) else lambda root: {}
    noise = random.Random(seed)
    me, them = Hand(noise, "m"), Hand(noise, "t")
    laptop = any_laptop.add({name: them.text() for name in ("a/b", "b/c/d.txt", "c", "d.txt")})
    view, store, plain = laptop.view, laptop.store, world.root / "plain"
    for _ in range(TRIPS):
        shutil.rmtree(plain, ignore_errors=True)
        shutil.copytree(store, plain)
        base, base_modes = summarize(store), modes(store)
        is_offline = noise.random() < 0.8
        is_contested = is_offline and noise.random() < 0.6
        if is_offline:
            laptop.leave()
        me.work(plain, view)
        mine, my_modes = summarize(plain), modes(plain)
        assert (summarize(view), modes(view)) == (mine, my_modes)
        if is_contested:
            them.work(store)
            theirs, their_modes = summarize(store), modes(store)
        if noise.random() < 0.3:
            laptop.agent.kill()
            laptop.agent.start()
        if is_offline:
            laptop.remote.connect()
        if is_contested:
            sync_with_changed_source(laptop, base, theirs)
        else:
            laptop.sync()

        result, result_modes = summarize(store), modes(store)
        assert modes(view) == result_modes
        if not is_contested:
            assert (result, result_modes) == (mine, my_modes)
            continue
        old, new = versions(base), versions(mine) | versions(theirs)
        assert (new - old) | (versions(mine) & versions(theirs)) <= versions(result) <= new
        # A file that both sides left in its place has the mode of whoever changed that.
        for name in files(base) & set(base_modes):
            if base[name] == mine.get(name) == theirs.get(name):
                changed = {my_modes[name], their_modes[name]} - {base_modes[name]}
                assert (result.get(name), result_modes.get(name)) == (
                    base[name], changed.pop() if changed else base_modes[name]), name
