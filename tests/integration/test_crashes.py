"""A short run of what `./dev crashes` does a thousand times."""

from rig.crashes import Crashes


def test_no_acknowledged_write_is_lost(any_laptop):
    crashes = Crashes(any_laptop, seed=1)
    for _ in range(8):
        crashes.round()
    assert crashes.counts["acknowledged changes"] > 0
