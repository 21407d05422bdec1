"""Subset-row cuts (Jepsen et al. 2008) on three or five customers, with limited memory (Pecin et al. 2017)."""

from collections import Counter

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
    sets = np.arange(1, n)[:, None]
    found: list[np.ndarray] = []
    uses: Counter[int] = Counter()
    for size in range(2, min(n, 6)):
        sets, left_sides = _widen(sets, visits, values)
        for customers in sets[left_sides > size // 2 + LEAST_VIOLATION].tolist() if size % 2 else ():
            if len(found) < count and all(uses[customer] < CUTS_A_CUSTOMER for customer in customers):
                uses.update(customers)
                found.append(np.bincount(customers, minlength=n))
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
    inside = np.ascontiguousarray(visits.T, dtype=np.int16)[sets].sum(axis=1, dtype=np.int16)
    sides = ((inside & 1) * values) @ (visits & 1).astype(np.float64)
    sides += ((inside >> 1) @ values)[:, None] + values @ (visits >> 1)
    sides[:, 0] = -1
    np.put_along_axis(sides, sets, -1, axis=1)
    flat = sides.ravel().round(9)
    best = np.flatnonzero(flat >= np.sort(flat)[-4 * BEAM :][:1].max(initial=1e-6))
    best = best[np.argsort(-flat[best], kind="stable")[: 4 * BEAM]]
    wider = np.sort(np.column_stack([sets[best // sides.shape[1]], best % sides.shape[1]]), axis=1)
    codes = wider @ sides.shape[1] ** np.arange(wider.shape[1])
    distinct = np.sort(np.unique(codes, return_index=True)[1])[:BEAM]
    return wider[distinct], flat[best[distinct]]
