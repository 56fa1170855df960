import pytest

from bci_app.core.errors import Refusal
from bci_app.core.scene import Disc
from bci_app.core.settings import Screen
from bci_app.stimulus.geometry import Geometry
from bci_app.stimulus.timing import FrameCounter, measure_refresh
from tests.stimulus.monitor import Monitor


@pytest.mark.parametrize("refresh_hz", [59.94, 85.05, 144.0])
def test_a_locked_screen_is_measured(refresh_hz):
    monitor = Monitor(refresh_hz)
    measured_hz, jitter_s = measure_refresh(monitor.flip, None, monitor.sleep)
    assert measured_hz == pytest.approx(refresh_hz, abs=0.01)
    assert jitter_s == pytest.approx(0.00014, rel=0.3)


@pytest.mark.parametrize(
    ("monitor", "expected_hz", "cause"),
    [
        (Monitor(), None, "not locked"),
        (Monitor(flip_s=1 / 60), None, "off the beat"),
        (Monitor(30), None, "half"),
        (Monitor(60), 144, "the rig says 144"),
    ],
)
def test_a_screen_that_cannot_be_trusted_is_refused(monitor, expected_hz, cause):
    with pytest.raises(Refusal, match=cause):
        measure_refresh(monitor.flip, expected_hz, monitor.sleep)


@pytest.mark.parametrize("locked", [True, False])
def test_the_frame_number_jumps_over_dropped_frames(locked):
    counter = FrameCounter(60, locked)
    dropped = [counter.flipped(10 + frame / 60) for frame in (0, 1.1, 2, 5.1, 6)]
    assert (dropped, counter.frame) == ([0, 0, 0, 2, 0], 6)


def test_a_screen_that_is_too_small_gets_the_distance_that_fits():
    shapes = [Disc(12, 0, 3.12)]
    with pytest.raises(Refusal, match="distance_cm=51"):
        Geometry(Screen(width_cm=25, distance_cm=80), (1280, 720)).require_fit(shapes)
    Geometry(Screen(width_cm=25, distance_cm=51), (1280, 720)).require_fit(shapes)
