"""Help, man pages, completion, the systemd unit and the journal, as installed."""

import os
import pty
import re
from pathlib import Path

import pytest

from rig.trees import write_tree

SHARE = Path("/usr/local/share")
UNIT = Path("/usr/local/lib/systemd/user/hoarder-agent.service")
ASK_BASH = f""". /usr/share/bash-completion/bash_completion
. {SHARE}/bash-completion/completions/hoarder
for COMP_LINE; do
    read -ra COMP_WORDS <<<"$COMP_LINE"
    [[ $COMP_LINE != *' ' ]] || COMP_WORDS+=('')
    COMP_POINT=${{#COMP_LINE}} COMP_CWORD=$((${{#COMP_WORDS[@]}} - 1))
    _hoarder 2>/dev/null
    echo "${{COMPREPLY[*]}}"
done"""


def complete(world, *lines):
    return [set(line.split())
            for line in world.run("bash", "-c", ASK_BASH, "bash", *lines).stdout.splitlines()]


def test_help_man_and_completion_know_every_command_and_option(world):
    overview = world.run("hoarder", "--help").stdout
    names = re.findall(r"^  (\S+)", overview.split("Commands:")[1].split("\n\n")[0], re.M)
    assert {"add", "prepare", "doctor"} <= set(names)
    page = world.run("man", "--warnings", "hoarder", env={"MANWIDTH": "200"})
    assert page.stderr == ""
    offered, *options_offered = complete(world, "hoarder ", *(f"hoarder {n} --" for n in names))
    assert offered == set(names)
    for name, completions in zip(names, options_offered, strict=True):
        text = world.run("hoarder", "help", name).stdout
        assert re.search(rf"Examples?:\n  hoarder {name}", text)
        options = set(re.findall(r"^  (?:-\w, )?(--[\w-]+)", text, re.M))
        assert completions == options
        section = re.search(rf"^   {name}\b.*?(?=^ {{0,3}}\S)", page.stdout, re.M | re.S)[0]
        assert all(option in section for option in options - {"--help", "--json"})


@pytest.mark.parametrize("program", ["hoarder-agent", "hoarder-gui", "hoarder-tray"])
def test_the_other_man_pages(world, program):
    page = world.run("man", "--warnings", program)
    assert program in page.stdout and page.stderr == ""


def test_bash_completes_values(world, agent):
    write_tree(world.root, {"source/file": "", "sound.ogg": ""})
    agent.add(world.root / "source")
    assert complete(world, "hoarder --json prep", "hoarder remove ", "hoarder export --format rc",
                    "hoarder export --format rsync n", "hoarder watch sou",
                    "hoarder pin a sou") == [
        {"prepare"}, {"nas"}, {"rclone"}, {"nas"}, {"source"}, {"source", "sound.ogg"}]


def test_zsh_completes(world, agent):
    agent.add(world.folder("source"))
    (world.home / ".zshrc").write_text(
        f"fpath=({SHARE}/zsh/site-functions ${{(M)fpath:#*/(Base|Unix|Zsh|Completion)}})\n"
        "autoload compinit; compinit -uD\n"
        'hoarder() { if [[ $1 = status ]]; then command hoarder $@; else echo "ran $*."; fi }\n')
    keyboard, terminal = pty.openpty()
    world.spawn("zsh", "-i", stdin=terminal, stdout=terminal, stderr=terminal,
                env={"TERM": "vt100"})
    os.close(terminal)
    os.write(keyboard, b"hoarder expo\t--form\trcl\tn\t\n")
    screen = b""
    while not (ran := re.search(rb"ran (.*)\.", screen)):
        screen += os.read(keyboard, 4096)
    os.close(keyboard)
    assert ran[1] == b"export --format=rclone nas"


def test_the_unit_is_valid_and_is_the_one_that_d_bus_starts(world):
    assert world.run("systemd-analyze", "--user", "--man=no", "verify", UNIT).stderr == ""
    service = (SHARE / "dbus-1/services/com.example.Hoarder.Agent.service").read_text()
    assert f"SystemdService={UNIT.name}\n" in service


@pytest.mark.as_root
def test_the_agent_logs_to_the_journal(world):
    script = r"""mount -t tmpfs none /run; mount -t tmpfs none /var/log
        mkdir -p /run/systemd/journald.conf.d
        printf '[Journal]\nReadKMsg=no\nAudit=\n' >/run/systemd/journald.conf.d/test.conf
        /lib/systemd/systemd-journald &
        until systemd-cat true 2>/dev/null; do sleep 0.05; done
        systemd-cat hoarder-agent surplus || true
        until journalctl -q -o export GLIB_DOMAIN=hoarder | grep -a .; do sleep 0.05; done"""
    entry = world.run("unshare", "--mount", "--net", "--pid", "--kill-child", "--mount-proc",
                      "sh", "-ec", script, timeout=60).stdout.splitlines()
    assert {"PRIORITY=5", "MESSAGE=This program takes no arguments."} <= set(entry)
