"""A source with several projects, and the work that real programs do on them."""

import random
from pathlib import Path

from rig.world import World

MAKEFILE = """OUT ?= .
$(OUT)/{name}: {sources} {name}.h
\tcc -O1 -o $@ {sources}
"""
PROGRAMS = {"synth": ["wave", "filter", "mixer"], "ledger": ["parse", "totals"],
            "router": ["table", "packet"]}
BUDGET = 2 << 20


def write_program(world: World, folder: Path, parts: list[str]) -> None:
    name = folder.name
    folder.mkdir(parents=True)
    (folder / f"{name}.h").write_text("".join(f"int {part}(void);\n" for part in parts))
    for number, part in enumerate(parts, 1):
        (folder / f"{part}.c").write_text(
            f'#include "{name}.h"\nint {part}(void) {{ return {number}; }}\n')
    total = " + ".join(f"{part}()" for part in parts)
    (folder / "main.c").write_text(f'#include <stdio.h>\n#include "{name}.h"\n'
                                   f'int main(void) {{ printf("{name} %d\\n", {total}); }}\n')
    sources = " ".join(f"{part}.c" for part in ["main", *parts])
    (folder / "Makefile").write_text(MAKEFILE.format(name=name, sources=sources))
    world.shell("git init -q --template= && git add . && git commit -qm Start", folder)


def write_source(world: World, store: Path) -> None:
    """Three programs, and more photographs than BUDGET holds."""
    for name, parts in PROGRAMS.items():
        write_program(world, store / "code" / name, parts)
    (store / "photos").mkdir()
    noise = random.Random(1)
    for number in range(6):
        (store / f"photos/harbour-{number}.raw").write_bytes(noise.randbytes(BUDGET + 1))


def build(world: World, project: Path) -> Path:
    """Compiles a program outside its folder, and returns it."""
    out = world.folder("out")
    world.run("make", "-B", f"OUT={out}", cwd=project)
    return out / project.name


def work_on(world: World, project: Path) -> None:
    for step in range(2):
        with (project / "main.c").open("a") as file:
            file.write(f"/* step {step} */\n")
        build(world, project)
        world.shell(f"git commit -qam 'Step {step}'", project)
