"""Cuts the power in the middle of writing, fetching and sending, and in the minute after."""

import shutil
import time

from rig.laptop import Laptop
from rig.power import Disk
from rig.wait import wait_until
from rig.workload import Workload, Writer, read_files

WRITING = "cut while writing"
FETCHING = "cut while fetching"
SENDING = "cut while sending"
UNSENT = "cut before sending"
SOON_AFTER = "cut just after sending"
LATE = "cut later in the minute"
PHASES = [WRITING, FETCHING, SENDING, UNSENT, SOON_AFTER, LATE]

# What twenty rounds aim at. A late one takes as long as all the others together.
AIMS = PHASES + 4 * [WRITING] + 2 * [FETCHING] + 3 * [SENDING] + 2 * [UNSENT] + 3 * [SOON_AFTER]

# A rename or deletion may be undone for this many seconds.
GRACE = 5.0


class PowerCuts(Workload):
    def __init__(self, laptop: Laptop, disk: Disk, seed: int, latest: float = 60.0) -> None:
        super().__init__(laptop, seed)
        self.disk = disk
        self.latest = latest

    def work_briefly(self, writer: Writer, aim: str) -> None:
        if aim == UNSENT:
            self.laptop.leave()
        for _ in range(self.noise.randrange(aim == UNSENT, 5)):
            writer.step()
        if aim == SENDING or not writer.history:
            writer.write_quiet_file()

    def is_sent(self, writer: Writer) -> bool:
        try:
            return read_files(self.laptop.store, "mine") == writer.files
        except FileNotFoundError:  # it was renamed while we looked
            return False

    def await_moment(self, writer: Writer, aim: str) -> None:
        chance = self.noise.random()
        if aim == WRITING:
            writer.start()
            time.sleep(chance * 0.4)
            self.aim_at(lambda: writer.was_busy(time.monotonic()), 1)
        elif aim in (FETCHING, SENDING):
            self.aim_at(self.is_fetching if aim == FETCHING else self.is_sending, 5)
            time.sleep(chance ** 4 * 0.03)
        elif aim == UNSENT:
            time.sleep(chance ** 3 * 2 * GRACE)
        else:
            wait_until(lambda: self.is_sent(writer), "all to be sent")
            time.sleep(chance ** 3 * GRACE if aim == SOON_AFTER
                       else GRACE + chance * (self.latest - GRACE))

    def strike(self, writer: Writer, aim: str) -> float:
        """Returns the time of the cut."""
        world = self.laptop.world
        if aim != WRITING:
            self.work_briefly(writer, aim)
        if aim == FETCHING or self.noise.random() < 0.4:
            self.change_theirs()
        is_urged = aim == FETCHING or (aim in (WRITING, SENDING) and self.noise.random() < 0.7)
        urges = "while :; do hoarder sync; sleep 0.05; done >/dev/null 2>&1"
        syncs = world.spawn("sh", "-c", urges) if is_urged else None
        self.await_moment(writer, aim)

        writer.expects_failure = True
        moment = time.monotonic()
        self.laptop.agent.halt()
        is_sent = aim not in (WRITING, UNSENT) and self.is_sent(writer)
        is_late = is_sent and moment - writer.history[-1].acknowledged > GRACE
        hits = {WRITING: writer.was_busy(moment), FETCHING: self.is_fetching(),
                SENDING: self.is_sending(), UNSENT: aim == UNSENT and not self.is_sent(writer),
                SOON_AFTER: is_sent and not is_late, LATE: is_late}
        self.counts.update(phase for phase in PHASES if hits[phase])
        syncs_another_file = self.noise.random() < 0.7
        self.counts["cuts with no fsync by another program"] += not syncs_another_file
        self.disk.lose_power(syncs_another_file)
        writer.finish()
        if syncs is not None:
            world.kill(syncs)
        return moment

    def round(self, aim: str) -> None:
        laptop = self.laptop
        writer = self.new_writer()
        moment = self.strike(writer, aim)
        states = writer.possible_states(moment - GRACE)
        laptop.remote.disconnect()
        self.check_source_is_whole(writer)
        self.disk.restore_power()
        laptop.agent.start()
        if self.noise.random() < 0.1:
            self.counts["second cuts just after the start"] += 1
            self.disk.cut_power()
            laptop.agent.start()
        self.check_offline(writer, states)
        self.check_online(writer, states)
        # Unfinished files that were set aside would fill the disk in a long run.
        shutil.rmtree(laptop.world.data / "rescued", ignore_errors=True)
