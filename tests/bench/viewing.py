"""What working in the view costs, beside the local disk and other FUSE file systems."""

import itertools
import os
import time
from functools import partial
from pathlib import Path
from typing import Iterator

from bench import scene
from bench.measure import Row, drop_caches, medians, open_loop, timed
from rig.agent import Agent
from rig.laptop import Laptop, age
from rig.world import World

KERNEL_CACHE_SECONDS = 2.1


def hoard_all(agent: Agent, remote: scene.UsualSshfs) -> Path:
    return Laptop(agent, remote).add({}).view


def mount_rclone(world: World, folder: Path) -> Path:
    return scene.mount(world, "rclone", "rclone", "mount", "--config=", "--vfs-cache-mode=full",
                       folder)


def small_opens(runs: int) -> Iterator[Row]:
    with scene.running_agent() as agent:
        world = agent.world
        remote = scene.UsualSshfs(world).connect()
        names = scene.write_files(remote.store, 2000)
        roots = {"view": hoard_all(agent, remote), "local": remote.store,
                 "bindfs": scene.mount(world, "bindfs", "bindfs", "-f", remote.store),
                 "rclone": mount_rclone(world, remote.store)}
        for root in roots.values():
            world.run("xargs", "cksum", input="\n".join(names), cwd=root)

        def loop(root: Path) -> float:
            open_loop(world, root, names, 0.5)
            return open_loop(world, root, names, 3)

        took = medians(runs, {name: partial(loop, root) for name, root in roots.items()})
        local, bindfs, rclone = (took[name] / took["view"] for name in list(roots)[1:])
        work = f"open, read and close of a hoarded file ({took['view'] * 1e6:.0f} µs)"
        yield Row(work, f"{1 / local:.1f}× the local disk's time", "4.5×", 1 / local <= 4.5)
        yield Row("", f"{bindfs:.1f}× as fast as bindfs", "2×", bindfs >= 2)
        yield Row("", f"{rclone:.0f}× as fast as rclone mount", "30×", rclone >= 30)


def git_status(runs: int) -> Iterator[Row]:
    with scene.running_agent() as agent:
        world = agent.world
        remote = scene.UsualSshfs(world).connect()
        local = world.folder("local")
        for root in (local, remote.store):
            scene.write_files(root, 5000, 512)
            age(root)
            world.shell("git init -q && git add . && git commit -qm Start && git gc -q", root)
        roots = {"view": hoard_all(agent, remote), "local": local}

        def status(root: Path, pause: float) -> float:
            world.run("git", "status", cwd=root)
            time.sleep(pause)
            return timed(lambda: world.run("git", "status", cwd=root))

        status(roots["view"], 0)
        agent.run("sync")
        warm = medians(10 * runs, {name: partial(status, root, 0) for name, root in roots.items()})
        later = status(roots["view"], KERNEL_CACHE_SECONDS)
        ratio = warm["view"] / warm["local"]
        yield Row("warm `git status` of 5,000 files in the view",
                  f"{ratio:.2f}× local ({warm['local'] * 1e3:.0f} ms); "
                  f"{later / warm['local']:.0f}× after a pause of 2 s", "1.5×", ratio <= 1.5)


def view_build(runs: int) -> Iterator[Row]:
    with scene.running_agent() as agent:
        world = agent.world
        remote = scene.UsualSshfs(world).connect()
        scene.write_program(world, remote.store)
        roots = {"view": hoard_all(agent, remote),
                 "local": scene.write_program(world, world.folder("local"))}

        def build(root: Path) -> float:
            took = timed(lambda: scene.build(world, root))
            world.run("make", "clean", cwd=root)
            agent.run("sync")
            return took

        took = medians(runs, {name: partial(build, root) for name, root in roots.items()})
        ratio = took["view"] / took["local"]
        yield Row("a parallel build in the view", f"{ratio:.2f}× local ({took['local']:.1f} s)",
                  "1.15×", ratio <= 1.15)


def large_read(runs: int) -> Iterator[Row]:
    with scene.running_agent() as agent:
        world = agent.world
        remote = scene.UsualSshfs(world).connect()
        scene.write_large_file(remote.store / "film", 1024)
        roots = {"view": hoard_all(agent, remote), "local": remote.store}

        def read(root: Path, is_cold: bool) -> float:
            command = ["dd", f"if={root}/film", "of=/dev/null", "bs=1M"]
            if is_cold:
                drop_caches()
            else:
                world.run(*command)
            return timed(lambda: world.run(*command))

        for state, least in (("warm", 0.8), ("cold", 0.6)):
            took = medians(runs, {name: partial(read, root, state == "cold")
                                  for name, root in roots.items()})
            share = took["local"] / took["view"]
            yield Row(f"reading a hoarded 1 GiB file, {state}",
                      f"{share:.0%} of local speed ({1 / took['local']:.1f} GiB/s)",
                      f"{least:.0%}", share >= least)


def unpacking(runs: int) -> Iterator[Row]:
    with scene.running_agent() as agent:
        world = agent.world
        scene.write_files(world.folder("parcel"), 5000)
        world.run("tar", "cf", "parcel.tar", "-C", "parcel", ".")
        view = hoard_all(agent, scene.UsualSshfs(world).connect())
        target = world.folder("behind-rclone")
        rclone = mount_rclone(world, target)
        numbers = itertools.count()

        def unpack(root: Path) -> float:
            """Waits until all has arrived, so that neither sends during the other's turn."""
            name = str(next(numbers))
            (root / name).mkdir()
            os.sync()
            took = timed(lambda: world.run("tar", "xf", "parcel.tar", "--no-same-owner", "-C",
                                           root / name))
            agent.run("sync")
            while root == rclone and sum(1 for _ in (target / name).rglob("*.txt")) < 5000:
                time.sleep(0.5)
            return took

        took = medians(min(runs, 3), {"view": partial(unpack, view),
                                      "rclone": partial(unpack, rclone)})
        yield Row("`tar x` of 5,000 small files into the view",
                  f"{took['view']:.1f} s; into rclone mount {took['rclone']:.1f} s",
                  "no slower", took["view"] <= took["rclone"])


def dead_server(runs: int) -> Iterator[Row]:
    with scene.running_agent() as agent:
        remote = scene.UsualSshfs(agent.world).connect()
        view = Laptop(agent, remote).add({"near": "near", "far": "far"}, pinned=False).view
        agent.run("pin", view / "near")
        remote.freeze()
        near = timed(lambda: agent.world.run("cat", view / "near"))
        far = timed(lambda: agent.world.run("cat", view / "far", status=1))
        remote.thaw()
        yield Row("opening files just after the server has frozen",
                  f"a hoarded one in {near:.2f} s; another fails in {far:.1f} s", "at once; 5 s",
                  near < 0.5 and far <= 5)
