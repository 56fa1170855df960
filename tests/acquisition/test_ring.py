import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from bci_app.acquisition.ring import Ring
from bci_app.core.errors import Failure


@given(st.lists(st.integers(1, 70), min_size=1, max_size=20))
def test_it_holds_the_newest_samples_however_they_came(sizes):
    values = np.arange(sum(sizes) * 3, dtype=np.float32).reshape(-1, 3)
    ring = Ring(50, 3)
    for block in np.split(values, np.cumsum(sizes)[:-1]):
        ring.write(block, block[:, 0])
    oldest = max(0, len(values) - 50)
    np.testing.assert_array_equal(ring.read(oldest, ring.count, [2, 0]), values[oldest:, [2, 0]])
    assert ring.time(oldest) == values[oldest, 0]


def test_an_overrun_is_never_silent():
    ring = Ring(50, 1)
    ring.write(np.zeros((51, 1)), np.zeros(51))
    with pytest.raises(Failure, match="overrun"):
        ring.read(0, 10, [0])
