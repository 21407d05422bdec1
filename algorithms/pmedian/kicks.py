"""Iterated local search: a few swaps in one place, a descent, and a way back if it ends up worse."""

from typing import Any

import numpy as np

from ..kernels.deadline import expired
from ..kernels.jit import kernel
from .interchange import State, descend, replace

DRAWS = 9
"""Random numbers from 0 to 1 that a kick needs."""

_index: Any = np.int64  # one type for every index, so that each kernel is compiled once


@kernel
def kick(state: State, sites: np.ndarray, draws: np.ndarray, noise: float, deadline: np.ndarray) -> None:
    """For each of `sites` in turn, open it if closed or close it if open, with up to three swaps in all."""
    kept, is_kept = state.medians.copy(), np.zeros(len(state.slot), np.bool_)
    for site in kept:
        is_kept[site] = True
    for turn in range(len(sites)):
        if expired(deadline):
            break
        draw, change = draws[turn], 0.0
        slot, site = _first_swap(state, sites[turn], draw)
        last = slot
        for step in range(1 + int(3 * draw[0])):
            if state.slot[site] >= 0:
                break
            cost, moved = replace(state, slot, site)
            change += cost
            client = _index(state.moved[int(draw[1 + step] * moved)]) if moved else _index(0)
            last, slot, site = slot, _index(state.first[client]), _site_near(state, client, draw[4 + step])
        change += descend(state, last, noise, deadline)[0]
        if change > noise:
            _go_back(state, kept, is_kept)
        for slot in range(len(kept)):
            is_kept[kept[slot]] = False
        for slot in range(len(kept)):
            kept[slot] = state.medians[slot]
            is_kept[kept[slot]], state.dirty[slot] = True, False


@kernel
def _first_swap(state: State, site: int, draw: np.ndarray) -> tuple[int, int]:
    """The other end of the swap is near the site or, now and then, a promising one from anywhere."""
    client, least = 0, np.inf
    for i in range(len(state.d1)):
        if state.columns[site, i] < least and state.d2[i] > 0:
            client, least = i, state.columns[site, i]
    anywhere = draw[7] < 0.3
    if state.slot[site] >= 0:
        slot, site = _index(state.slot[site]), _site_near(state, client, draw[8])
        if anywhere:
            site = _best_of_some(state.gain, 1.0, draw[8])
    else:
        slot = _best_of_some(state.loss, -1.0, draw[8]) if anywhere else _index(state.first[client])
    return slot, site


@kernel
def _best_of_some(values: np.ndarray, sign: float, draw: float) -> int:
    """The index of the largest of `sign * values` among every seventh or so, from a random offset."""
    stride = min(len(values), 7)
    best = int(draw * stride)
    for at in range(best, len(values), stride):
        if sign * values[at] > sign * values[best]:
            best = at
    return best


@kernel
def _site_near(state: State, client: int, draw: float) -> int:
    """One of the sites up to the client's second median, or a little beyond."""
    begin, end = _index(state.arcs.start[client]), _index(state.arcs.start[client + 1])
    inside = begin
    while inside < end and state.arcs.cost[inside] < state.d2[client]:
        inside += 1
    return _index(state.arcs.site[begin + int(draw * (min(inside + 2, end) - begin))])


@kernel
def _go_back(state: State, kept: np.ndarray, is_kept: np.ndarray) -> None:
    slot = 0
    for site in kept:
        if state.slot[site] < 0:
            while is_kept[state.medians[slot]]:
                slot += 1
            replace(state, slot, site)
