"""Random work on both sides, against a plain model of what must survive."""

import os
import random
import shutil

import pytest

from rig.trees import read_tree, write_tree

NAMES = ["a", "b", "c", "d.txt"]
TRIPS = 8
STEPS = 14
SEEDS = range(int(os.environ.get("MODEL_SEEDS", "2")))


class Hand:
    """Works on one or more trees alike. Everything that it writes is unique."""

    def __init__(self, noise, label):
        self.noise = noise
        self.label = label
        self.count = 0

    def text(self):
        self.count += 1
        # Two files of one size and time could swap names unseen. Large ones go by the freight.
        size = 8 + 2 * self.count + (self.label == "m") + (1_200_000 if self.count % 7 == 0 else 0)
        return f"{self.label}{self.count:04};".encode().ljust(size)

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


@pytest.mark.parametrize("seed", SEEDS)
def test_random_work_on_both_sides(world, any_laptop, seed):
    if seed % 2:
        any_laptop.remote.unmount()
        any_laptop.remote.options = ()  # the mount's usual caches
        any_laptop.remote.mount()
    noise = random.Random(seed)
    me, them = Hand(noise, "m"), Hand(noise, "t")
    laptop = any_laptop.add({name: them.text() for name in ("a/b", "b/c/d.txt", "c", "d.txt")})
    view, store, plain = laptop.view, laptop.store, world.root / "plain"
    for _ in range(TRIPS):
        shutil.rmtree(plain, ignore_errors=True)
        shutil.copytree(store, plain)
        base = summarize(store)
        is_offline = noise.random() < 0.8
        is_contested = is_offline and noise.random() < 0.6
        if is_offline:
            laptop.leave()
        me.work(plain, view)
        mine = summarize(plain)
        assert summarize(view) == mine
        if is_contested:
            them.work(store)
        theirs = summarize(store) if is_offline else base
        if noise.random() < 0.3:
            laptop.agent.kill()
            laptop.agent.start()
        if is_offline:
            laptop.remote.connect()
        if is_contested:
            # They may have changed so much that it no longer looks like the same source.
            laptop.agent.add(laptop.remote.path)
        laptop.sync()

        result = summarize(store)
        if not is_contested:
            assert result == mine
            continue
        old, new = versions(base), versions(mine) | versions(theirs)
        assert (new - old) | (versions(mine) & versions(theirs)) <= versions(result) <= new
