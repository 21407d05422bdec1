"""The engine and the searches for t, on functions whose maxima are known."""

import numpy as np
import pytest

from optbench.algorithms.kernels.subgradient import Relaxed, Subgradient
from optbench.algorithms.kernels.surrogate import BracketSearch, ExactSearch


def peak_at(*centre, seen=None):
    """10 − ‖λ − centre‖₁."""

    def relax(multipliers):
        if seen is not None:
            seen.append(multipliers[0])
        return Relaxed(10 - np.abs(multipliers - centre).sum(), np.sign(centre - multipliers), None)

    return relax


def climb(ascent, iterations, target):
    for _ in range(iterations):
        ascent.evaluate()
        ascent.step(target)
    return ascent


def test_step_is_the_factor_times_the_gap_over_the_squared_norm():
    ascent = climb(Subgradient(peak_at(3, -4), np.zeros(2), patience=5), 1, target=8)
    assert ascent.multipliers.tolist() == [5, -5]


def test_factor_halves_when_patience_runs_out():
    ascent = Subgradient(peak_at(3), np.zeros(1), patience=3)
    factors = [(ascent.evaluate(), ascent.factor)[1] for _ in range(7)]
    assert factors == [2, 2, 2, 1, 1, 1, 0.5]


@pytest.mark.parametrize("deflection", [0, 0.7])
@pytest.mark.parametrize(("nonnegative", "best"), [(False, [3, -4]), (True, [3, 0])])
def test_ascent_finds_the_peak_from_a_loose_target(deflection, nonnegative, best):
    rule = {"patience": 10, "nonnegative": nonnegative, "deflection": deflection}
    ascent = climb(Subgradient(peak_at(3, -4), np.zeros(2), **rule), 400, target=31.7)
    assert ascent.best_multipliers == pytest.approx(best, abs=1e-3)


def test_there_is_no_step_from_the_peak():
    ascent = Subgradient(peak_at(3), [3.0], patience=5)
    assert ascent.evaluate().value == 10 and not ascent.step(20)


@pytest.mark.parametrize(
    ("centre", "probes", "t"),
    [(9, [0.1, 0.3, 0.7, 1.5, 3.1], 3.1), (1.05, [0.1, 0.3, 0.7, 1.5, 1.1], 1.1), (0.2, [0.1, 0.3, 0.2, 0.25], 0.2)],
)
def test_bracket_search_doubles_then_bisects(centre, probes, t):
    seen, search = [], BracketSearch(increment=0.1, precision=0.09, repeats=5)
    search(peak_at(centre + 0.01, seen=seen), np.ones(1))
    assert seen == pytest.approx(probes) and search.t == pytest.approx(t)


def test_t_is_fixed_once_it_repeats():
    search = BracketSearch(increment=0.1, precision=0.1, repeats=3)
    ascent = Subgradient(peak_at(9), np.ones(1), patience=99, search=search)
    assert [(ascent.evaluate(), ascent.evaluations)[1] for _ in range(5)] == [5, 10, 15, 16, 17]


@pytest.mark.parametrize("scale", [1e-4, 1, 1e4])
def test_exact_search_finds_the_best_t_and_rescales(scale):
    multipliers = scale * np.array([2.0, 1.0])
    assert ExactSearch()(peak_at(6, 1), multipliers).value == pytest.approx(8)
    assert multipliers == pytest.approx([6, 3])
