"""The Friedman test and the pairwise Wilcoxon tests, as a table."""

from typing import Unpack

import numpy as np
import pandas as pd

from ...algorithms.errors import InputError
from ..stats.comparison import Comparison, compare
from .layout import with_notes
from .runs import Solved
from .scores import CLOCK_TICK, SUBJECTS, On, Scores, score_notes, scores_of, shared_instances
from .selection import Selection
from .study import Results, Study, open_study

_TEXTS, _COUNTS = ("test", "first", "second"), ("instances", "wins", "ties", "losses")
_FIGURES = ("statistic", "p_value", "p_holm", "effect_size")


def stats_table(
    results: Results | Study,
    *,
    on: On = "quality",
    solved: Solved = "any",
    alpha: float = 0.05,
    **selection: Unpack[Selection],
) -> pd.DataFrame:
    """A row for the Friedman test and one for each pair. The first note says in a sentence what differs."""
    with open_study(results, **selection) as study:
        scores = scores_of(study, on, solved)
        verdict = comparison(study, scores, on, alpha)
        labels, instances = verdict.labels, verdict.instances
        rows = [{"test": "friedman", "instances": instances, **verdict.friedman._asdict()}] if verdict.friedman else []
        for pair in verdict.pairs:
            names = {"test": "wilcoxon", "first": labels[pair.first], "second": labels[pair.second]}
            tally = {"wins": pair.wins, "ties": instances - pair.wins - pair.losses, "losses": pair.losses}
            outcome = {"p_holm": pair.p_holm, "winner": None if pair.winner is None else labels[pair.winner]}
            rows.append({**names, "instances": instances, **tally, **pair.test._asdict(), **outcome})
        table = pd.DataFrame(rows, columns=[*_TEXTS, *_COUNTS, *_FIGURES, "winner"])
        table = table.astype({**dict.fromkeys(_COUNTS, "Int64"), **dict.fromkeys(_FIGURES, float), "winner": object})
        notes = [verdict.sentence(), *verdict.reversals()]
        if rows:
            notes.append(
                f"A pair has a winner if its p_holm, and any Friedman p_value, is at most {alpha:g}. The effect_size "
                "is Kendall's W for Friedman, and for a pair the rank-biserial correlation in favour of the first."
            )
        return with_notes(table, study, notes + score_notes(study, scores, on, solved))


def comparison(study: Study, scores: Scores, on: On, alpha: float) -> Comparison:
    if not 0 < alpha < 1:
        raise InputError(f"the significance level must be between 0 and 1, not {alpha:g}")
    scale = np.abs(shared_instances(study)["reference"].to_numpy())
    largest = np.fmax.reduce(np.where(np.isfinite(scores.mean), np.abs(scores.mean), np.nan), axis=1)
    scale = np.where(scale > 0, scale, largest)

    def distance(first: int, second: int) -> np.ndarray:
        """Free of the instance's scale. A difference in the share of runs that count outweighs any other."""
        one, other = scores.mean[:, first], scores.mean[:, second]
        with np.errstate(invalid="ignore", divide="ignore"):
            if on == "time":
                size = np.abs(np.log(np.maximum(one, CLOCK_TICK) / np.maximum(other, CLOCK_TICK)))
            else:
                size = np.abs(one - other) / scale
        mantissa, exponent = np.frexp(size)
        size = np.ldexp(mantissa.round(9), exponent)  # differences that are equal but for rounding noise must tie
        return np.where((scores.missing[:, first] != scores.missing[:, second]) | np.isnan(size), np.inf, size)

    return compare(study.labels, scores.ranks(), distance, SUBJECTS[on], alpha)
