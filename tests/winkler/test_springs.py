import numpy as np
import pytest

from pilefem.materials.springs import TABLE, backbone


@pytest.mark.parametrize("shape", range(TABLE))
def test_a_smooth_law_starts_at_a_slope_of_one(shape):
    """The head stiffness relies on it."""
    assert backbone(shape, 0.0, np.zeros((0, 2))) == (0, 1)
