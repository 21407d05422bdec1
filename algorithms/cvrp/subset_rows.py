"""Subset-row cuts (Jepsen et al. 2008) on three or five customers, with limited memory (Pecin et al. 2017)."""

import numpy as np

from .rows import SetRows
from .walks import Walks

LEAST_VIOLATION = 0.03
CUTS_A_CUSTOMER = 3
BEAM = 1000


def subset_rows(support: Walks, values: np.ndarray, present: SetRows, count: int) -> SetRows:
    """Up to `count` cuts Σ ⌊visits to S / 2⌋ λ ≤ ⌊|S| / 2⌋, each with the least memory that keeps its violation."""
    n = present.members.shape[1]
    visits = support.visits(n)
    sets, found = np.arange(1, n)[:, None], []
    uses = np.zeros(n, dtype=np.int64)
    for size in range(2, min(n, 6)):
        sets, left_sides = _widen(sets, visits, values)
        for customers in sets[left_sides > size // 2 + LEAST_VIOLATION] if size % 2 else ():
            if len(found) < count and uses[customers].max() < CUTS_A_CUSTOMER:
                uses[customers] += 1
                found.append(np.isin(np.arange(n), customers))
        if 2 * len(found) > count:
            break
    members = np.array(found, dtype=bool).reshape(-1, n)
    memory, walks = members.copy(), support.each()
    for inside, remembered in zip(members, memory, strict=True):
        remembered |= present.memory[present.is_subset & (present.members == inside).all(axis=1)].any(axis=0)
        for number in np.flatnonzero(visits @ inside > 1):
            hits = np.flatnonzero(inside[walks[number]])
            for first, second in zip(hits[::2], hits[1::2], strict=False):
                remembered[walks[number][first:second]] = True
    return SetRows.subsets(members, memory)


def _widen(sets: np.ndarray, visits: np.ndarray, values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The best sets with one more customer, and their left sides: ⌊(a + b)/2⌋ = ⌊a/2⌋ + ⌊b/2⌋ + [a and b are odd]."""
    inside = visits.T[sets].sum(axis=1)
    sides = ((inside // 2) @ values)[:, None] + values @ (visits // 2) + ((inside % 2) * values) @ (visits % 2)
    sides[:, 0] = -1
    np.put_along_axis(sides, sets, -1, axis=1)
    flat = sides.ravel().round(9)
    best = np.flatnonzero(flat >= max(1e-6, np.sort(flat)[-4 * BEAM :][0])) if len(flat) else np.arange(0)
    best = best[np.argsort(-flat[best], kind="stable")[: 4 * BEAM]]
    wider = np.sort(np.column_stack([sets[best // sides.shape[1]], best % sides.shape[1]]), axis=1)
    distinct = np.sort(np.unique(wider, axis=0, return_index=True)[1])[:BEAM]
    return wider[distinct], flat[best[distinct]]
