import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from bci_app.dsp.clock import SampleClock, time_all

RATE = 250.0


def true_times(seconds=60, rate_hz=RATE):
    return 500 + np.arange(round(seconds * rate_hz)) / rate_hz


def in_bursts(times, size=12, seed=0):
    """Each burst is stamped on arrival, a little after its last sample."""
    count = len(times) // size
    delay = np.random.default_rng(seed).exponential(0.006, count)
    return np.repeat(times[size - 1 :: size][:count] + delay, size)


def live(stamps, stated_hz=RATE, chunk=7):
    clock = SampleClock(stated_hz, stamps[: round(2.5 * stated_hz)])
    times = [clock.push(stamps[i : i + chunk]) for i in range(0, len(stamps), chunk)]
    return clock, np.concatenate([*times, clock.push(stamps[:0], final=True)])


def in_file(stamps, stated_hz=RATE):
    return time_all(stated_hz, stamps)


both_ways = pytest.mark.parametrize("timed", [live, in_file])


@both_ways
def test_clean_stamps_are_kept_and_so_is_the_stated_rate(timed):
    clock, times = timed(true_times())
    assert (clock.rate_hz, clock.gaps) == (RATE, [])
    np.testing.assert_allclose(times, true_times(), rtol=0, atol=1e-9)


@both_ways
def test_bursts_are_spread_out_again(timed):
    clock, times = timed(in_bursts(true_times()))
    assert clock.gaps == []
    assert np.abs(times - true_times())[500:].max() < 0.004


@both_ways
def test_a_true_rate_that_differs_is_found(timed):
    clock, times = timed(in_bursts(true_times(120, 249.0)))
    assert clock.gaps == []
    assert clock.rate_hz == pytest.approx(249.0, abs=0.02)
    assert clock.nominal_hz == RATE
    assert np.abs(times - true_times(120, 249.0))[-10_000:].max() < 0.004


@both_ways
def test_a_stated_rate_that_is_plainly_wrong_is_dropped(timed):
    clock, _ = timed(true_times(60, 93.0), stated_hz=120.0)
    assert (clock.nominal_hz, clock.gaps) == (93.0, [])


@both_ways
@pytest.mark.parametrize("lost", [1, 25, 2000])
def test_a_gap_is_found_at_its_sample(timed, lost):
    stamps = np.delete(true_times(), np.s_[5000 : 5000 + lost])
    clock, times = timed(stamps)
    assert [gap.sample for gap in clock.gaps] == [5000]
    assert clock.gaps[0].seconds == pytest.approx(lost / RATE)
    np.testing.assert_allclose(times, stamps, rtol=0, atol=1e-6)
    assert clock.position(stamps[4999] + 1.5 / RATE) == pytest.approx(5000, abs=1e-3)
    assert clock.position(stamps[4000]) == pytest.approx(4000, abs=1e-3)


@both_ways
def test_a_gap_among_bursts_is_found(timed):
    clock, _ = timed(np.delete(in_bursts(true_times()), np.s_[6000:6036]))
    assert len(clock.gaps) == 1
    assert abs(clock.gaps[0].sample - 6000) <= 24


@both_ways
@pytest.mark.parametrize("stall_s", [0.2, 2.0])
def test_a_stall_that_catches_up_is_no_gap(timed, stall_s):
    stamps = true_times()
    stalled = slice(5000, 5000 + round(stall_s * RATE))
    stamps[stalled] = stamps[stalled][-1]
    clock, times = timed(stamps)
    assert clock.gaps == []
    np.testing.assert_allclose(times, true_times(), rtol=0, atol=1e-6)


@both_ways
def test_a_clock_that_steps_back_breaks_the_line(timed):
    stamps = true_times()
    stamps[5000:] -= 300
    clock, times = timed(stamps)
    assert [gap.sample for gap in clock.gaps] == [5000]
    np.testing.assert_allclose(times, stamps, rtol=0, atol=1e-6)


def test_samples_after_a_jump_are_held_back_until_it_is_understood():
    stamps = np.delete(true_times(), np.s_[5000:5100])
    clock = SampleClock(RATE, stamps[:600])
    assert len(clock.push(stamps[:5050])) == 5000
    assert len(clock.push(stamps[5050:5300])) == 300


@given(st.lists(st.floats(-1e6, 1e6), min_size=2, max_size=300), st.sampled_from([0.0, 1.0, 250.0]))
def test_any_stamps_give_every_sample_a_time(stamps, stated_hz):
    clock, times = time_all(stated_hz, np.array(stamps))
    assert len(times) == len(stamps)
    assert np.isfinite(times).all() and clock.rate_hz > 0
