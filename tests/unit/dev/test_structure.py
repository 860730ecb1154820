"""The structure check finds each kind of fault in small compiled projects."""

import json
import subprocess
import tempfile
import unittest
from pathlib import Path

from dev.layers import Layers
from dev.structure import find_faults

LAYERS = Layers(["agent/low", "agent/high", "gui/app"],
                only={"gui": ["gui", "agent/low"]}, sql=["agent/low"])


def calling(name: str, other: str) -> str:
    return f"void {other}(void); void {name}(void) {{ {other}(); }}"


def faults_in(files: dict[str, str], unbuilt: str = "") -> list[str]:
    with tempfile.TemporaryDirectory() as scratch:
        root = Path(scratch)
        for name, text in files.items():
            (root / name).parent.mkdir(parents=True, exist_ok=True)
            (root / name).write_text(f"{text}\n")
        entries = [{"directory": scratch, "file": name, "output": f"{name}.o"}
                   for name in files if name.endswith(".c")]
        for entry in entries:
            if entry["file"] != unbuilt:
                subprocess.check_call(
                    ["cc", "-Iagent", "-c", entry["file"], "-o", entry["output"]], cwd=root)
        (root / "compile_commands.json").write_text(json.dumps(entries))
        return [fault.text for fault in find_faults(root, root, LAYERS)]


class Structure(unittest.TestCase):
    def test_a_sound_project_passes(self) -> None:
        self.assertEqual(faults_in({
            "agent/low/a.h": "void a(void);",
            "agent/low/a.c": calling("a", "db_run"),
            "agent/high/b.c": '#include "low/a.h"\n/* Not db_run. */ void b(void) { a(); }',
            "gui/app/c.c": calling("c", "a"),
        }), [])

    def test_a_circle_of_calls(self) -> None:
        self.assertEqual(faults_in({
            "agent/low/a.c": calling("a", "b"),
            "agent/low/b.c": calling("b", "c"),
            "agent/low/c.c": calling("c", "a"),
            "agent/low/outside.c": calling("outside", "a"),
        }), ["circle of calls: agent/low/a.c agent/low/b.c agent/low/c.c\n"
             "    agent/low/a.c uses b of agent/low/b.c\n"
             "    agent/low/b.c uses c of agent/low/c.c\n"
             "    agent/low/c.c uses a of agent/low/a.c"])

    def test_a_circle_through_a_pointer(self) -> None:
        fault, = faults_in({
            "agent/low/a.c": calling("a", "b"),
            "agent/low/b.c": "void a(void); void (*hook)(void) = a; void b(void) {}",
        })
        self.assertIn("circle of calls: agent/low/a.c agent/low/b.c\n", fault)

    def test_two_programs_may_define_one_name(self) -> None:
        self.assertEqual(faults_in({
            "agent/high/a.c": calling("a", "show"),
            "agent/high/show.c": "void show(void) {}",
            "gui/app/b.c": calling("b", "show"),
            "gui/app/show.c": "void show(void) {}",
        }), [])

    def test_a_circle_of_includes(self) -> None:
        fault, = faults_in({"agent/low/a.h": '#include "low/b.h"',
                            "agent/low/b.h": '#include "a.h"'})
        self.assertIn("circle of includes: agent/low/a.h agent/low/b.h\n", fault)

    def test_an_upward_include(self) -> None:
        for spelling in '"high/b.h"', '"../high/b.h"', "<high/b.h>":
            self.assertEqual(
                faults_in({"agent/low/a.h": f"#include {spelling}", "agent/high/b.h": ""}),
                ["against the layers: agent/low/a.h includes agent/high/b.h"])

    def test_an_upward_call_without_an_include(self) -> None:
        self.assertEqual(
            faults_in({"agent/low/a.c": calling("a", "b"), "agent/high/b.c": "void b(void) {}"}),
            ["against the layers: agent/low/a.c uses b of agent/high/b.c"])

    def test_a_narrowed_folder(self) -> None:
        self.assertEqual(faults_in({"gui/app/a.h": '#include "high/b.h"', "agent/high/b.h": ""}),
                         ["against the layers: gui/app/a.h includes agent/high/b.h"])

    def test_a_folder_in_no_layer(self) -> None:
        self.assertEqual(faults_in({"agent/low/new/a.h": '#include "low/b.h"',
                                    "agent/low/b.h": ""}),
                         ["in no layer of tests/dev/layers.py: agent/low/new"])

    def test_a_query_out_of_place(self) -> None:
        for name in "db_run", "db_query", "db_get_int":
            self.assertEqual(faults_in({"agent/high/a.h": calling("a", name)}),
                             [f"query out of place: agent/high/a.h calls {name}"])

    def test_a_file_that_was_not_built(self) -> None:
        self.assertEqual(faults_in({"agent/low/a.c": ""}, unbuilt="agent/low/a.c"),
                         ["not built: agent/low/a.c"])


if __name__ == "__main__":
    unittest.main()
