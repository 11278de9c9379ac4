"""How often each class comes up, and how often each test errs."""

from collections import deque
from collections.abc import Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import replace
from itertools import zip_longest
from typing import TYPE_CHECKING

import numpy as np

from .arguments import flag, one_or_more, whole
from .engine import Sweep, Tally
from .hypothesis import Hypothesis, checked, tidy
from .methods import METHODS, PUBLISHED_METHODS, needs_counts, resolve
from .population import Population, ratio_at, sizes

if TYPE_CHECKING:
    import pandas as pd

_MAX_ROWS = 500_000
_MAX_COUNTS_KEPT = 10_000_000
_CLEARLY = 3  # Standard errors. A page shows dozens of rates, so two would raise false alarms.


def simulate(
    population: Population,
    hypothesis: Hypothesis,
    *,
    n: int | Iterable[int],
    efficacy: float | Iterable[float],
    paired: bool = True,
    replicates: int = 10_000,
    methods: str | Iterable[str] = PUBLISHED_METHODS,
    seed: int = 1,
    workers: int = 1,
    n_post: int | None = None,
    alpha: float | Iterable[float] | None = None,
    known_k: bool = False,
) -> "pd.DataFrame":
    """The share of simulated datasets that `analyse` would put in each class.

    Parameters
    ----------
    n, n_post
        The number of individuals, or several to compare. `n_post` makes unpaired groups unequal.
    efficacy
        The true efficacies. They share their individuals, so curves over them are smooth.
    alpha
        Levels to use in place of the hypothesis's own.
    known_k
        Analyse each dataset as a `KnownSummary`, with the population's k and its own correlation.
    workers
        How many threads to use. The table does not depend on it.

    Returns
    -------
    A row for each `n`, `alpha`, `efficacy` and `method`, with a column for each of `CLASSES`.
    `mc_error` is the largest Monte Carlo standard error among the row's five shares.
    """
    designs = sweeps(
        population,
        hypothesis,
        n,
        efficacy,
        paired,
        replicates,
        methods,
        seed,
        n_post,
        alpha,
        known_k,
    )
    return _table(designs, deque(tallies(designs, workers), maxlen=1)[0])


def simulate_stream(
    population: Population,
    hypothesis: Hypothesis,
    *,
    n: int | Iterable[int],
    efficacy: float | Iterable[float],
    paired: bool = True,
    replicates: int = 10_000,
    methods: str | Iterable[str] = PUBLISHED_METHODS,
    seed: int = 1,
    workers: int = 1,
    n_post: int | None = None,
    alpha: float | Iterable[float] | None = None,
    known_k: bool = False,
) -> Iterator["pd.DataFrame"]:
    """`simulate` as it goes: whole tables from more and more replicates. Leave the loop to stop."""
    designs = sweeps(
        population,
        hypothesis,
        n,
        efficacy,
        paired,
        replicates,
        methods,
        seed,
        n_post,
        alpha,
        known_k,
    )
    return (_table(designs, so_far) for so_far in tallies(designs, workers))


def error_rates(table: "pd.DataFrame", hypothesis: Hypothesis) -> "pd.DataFrame":
    """Each test's error rate in each row of a table from `simulate` (Figures S1–S4).

    Where a test's null hypothesis is true, the `error` is of type "I", and is the rate at which
    it rejects. Elsewhere it is of type "II", the rate at which it does not. `exceeds` marks a type
    I rate that is above `alpha` by more than three Monte Carlo standard errors.
    """
    import pandas as pd

    checked(hypothesis)
    efficacy = table["efficacy"].map(tidy)
    parts = []
    for test, alone, null in (
        ("inferiority", "reduced", efficacy >= hypothesis.t_i),
        ("noninferiority", "adequate", efficacy <= hypothesis.t_a),
    ):
        rejected = (table[alone] + table["borderline"]).clip(upper=1)
        alpha, replicates = table["alpha"], table["replicates"]
        parts.append(
            table[["n", "n_post", "alpha", "efficacy", "method"]].assign(
                test=test,
                error=np.where(null, "I", "II"),
                rate=rejected.where(null, 1 - rejected),
                replicates=replicates,
                mc_error=np.sqrt(rejected * (1 - rejected) / replicates),
                exceeds=null
                & (rejected > alpha + _CLEARLY * np.sqrt(alpha * (1 - alpha) / replicates)),
            )
        )
    return pd.concat(parts, ignore_index=True)


def check(
    population: Population,
    hypothesis: Hypothesis,
    *,
    n: int | Iterable[int],
    paired: bool = True,
    replicates: int = 10_000,
    methods: str | Iterable[str] = PUBLISHED_METHODS,
    seed: int = 1,
    workers: int = 1,
    n_post: int | None = None,
) -> "pd.DataFrame":
    """`error_rates` at the two thresholds: the paper's Tables 3 and 4, for any population.

    If the margin is 0 there is one threshold, and only the type I errors are defined.
    """
    table = simulate(
        population,
        hypothesis,
        n=n,
        efficacy=[checked(hypothesis).t_a, hypothesis.t_i],
        paired=paired,
        replicates=replicates,
        methods=methods,
        seed=seed,
        workers=workers,
        n_post=n_post,
    )
    errors = error_rates(table, hypothesis)
    return errors.sort_values(["n", "error", "test"], kind="stable", ignore_index=True)


def sweeps(
    population: Population,
    hypothesis: Hypothesis,
    n: int | Iterable[int],
    efficacy: float | Iterable[float],
    paired: bool,
    replicates: int,
    methods: str | Iterable[str],
    seed: int,
    n_post: int | None = None,
    alpha: float | Iterable[float] | None = None,
    known_k: bool = False,
) -> list[Sweep]:
    """Check the arguments of `simulate`, and make a sweep for each n."""
    if not isinstance(population, Population):
        raise ValueError(f"population must be a Population, not {population!r}.")
    checked(hypothesis)
    levels = one_or_more("alpha", hypothesis.alpha if alpha is None else alpha)
    efficacies = one_or_more("efficacy", efficacy)
    for each in efficacies:
        ratio_at(each)
    names = one_or_more("methods", methods)
    resampled = [name for name in names if needs_counts(resolve(name, hypothesis))]
    designs = [sizes(each, n_post, flag("paired", paired)) for each in one_or_more("n", n)]

    rows = len(designs) * len(levels) * len(efficacies) * len(names)
    if rows > _MAX_ROWS:
        raise ValueError(
            f"n, alpha, efficacy and methods would make {rows:,} rows; the limit is {_MAX_ROWS:,}."
        )
    kept = max(map(max, designs)) * len(efficacies)
    if resampled and kept > _MAX_COUNTS_KEPT:
        raise ValueError(
            f"n times the number of efficacies is {kept:,}; for {METHODS[resampled[0]].label} "
            f"the limit is {_MAX_COUNTS_KEPT:,}."
        )
    return [
        Sweep(
            population=population,
            hypotheses=tuple(replace(hypothesis, alpha=level) for level in levels),
            n=before,
            n_post=after,
            paired=bool(paired),
            efficacies=tuple(map(float, efficacies)),
            methods=tuple(names),
            known_k=flag("known_k", known_k),
            replicates=whole("replicates", replicates, at_least=1),
            seed=(whole("seed", seed, at_least=0),),
        )
        for before, after in designs
    ]


def tallies(designs: list[Sweep], workers: int) -> Iterator[list[Tally]]:
    """The running totals, after each round of one more chunk from every design."""
    workers = whole("workers", workers, at_least=1, at_most=1024)
    rounds = zip_longest(*(design.chunks() for design in designs))
    jobs = ((place, chunk) for each in rounds for place, chunk in enumerate(each) if chunk)

    def in_parallel() -> Iterator[tuple[int, Tally]]:
        # The loops release the GIL, so threads do: they start at once and work in a notebook.
        with ThreadPoolExecutor(workers) as pool:
            queue: deque[tuple[int, Future[Tally]]] = deque()
            try:
                for place, chunk in jobs:
                    queue.append((place, pool.submit(designs[place].tally, *chunk)))
                    if len(queue) > 2 * workers:
                        place, future = queue.popleft()
                        yield place, future.result()
                yield from ((place, future.result()) for place, future in queue)
            finally:
                pool.shutdown(cancel_futures=True)

    def running_totals() -> Iterator[list[Tally]]:
        in_turn = ((place, designs[place].tally(*chunk)) for place, chunk in jobs)
        totals = [design.empty_tally() for design in designs]
        unfinished = list(range(len(designs)))
        for place, tally in in_turn if workers == 1 else in_parallel():
            totals[place] += tally
            ends_round = place == unfinished[-1]
            if totals[place][0, 0, 0].sum() == designs[place].replicates:
                unfinished.remove(place)
            if ends_round:
                yield totals

    return running_totals()


def _table(designs: list[Sweep], totals: list[Tally]) -> "pd.DataFrame":
    import pandas as pd

    parts = [design.table(total) for design, total in zip(designs, totals, strict=True)]
    return pd.concat(parts, ignore_index=True)
