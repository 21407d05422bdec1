from array import array
from collections import deque
from fractions import Fraction

import pandas as pd
import pytest

from optbench.algorithms.instances import fingerprint


class Slotted:
    __slots__ = ("value",)

    def __init__(self, value):
        self.value = value


@pytest.mark.parametrize(
    "make", [lambda k: array("d", [k]), lambda k: deque([k]), Fraction, Slotted, lambda k: pd.DataFrame({"a": [k]})]
)
def test_the_fingerprint_sees_data_of_any_type(make):
    assert fingerprint({"data": make(1)}) == fingerprint({"data": make(1)}) != fingerprint({"data": make(2)})
