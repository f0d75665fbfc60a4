"""Time and memory as the work grows, each case in a process of its own."""

import gc
import multiprocessing
import tempfile
import threading
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import psutil

import sharkwidgets as sw

from . import doubtful_ages, reading, tagging
from .measure import simulated_sharks


def _megabytes() -> float:
    return psutil.Process().memory_info().rss / 1e6


def _rows(n: int, whole_years: bool) -> None:
    sw.fit_growth(simulated_sharks(n, whole_years)).bootstrap(1000).interval()


def _draws(n: int) -> None:
    sw.simulate_population(sw.load_life_history("gully_shark"), n).interval()


def _watched(work: Callable[[], None]) -> tuple[float, float]:
    """Seconds, and the peak resident memory seen every 5 ms."""
    sw.list_datasets()  # The first use imports the package, which is not the work to be timed.
    start, peak, thread = time.perf_counter(), _megabytes(), threading.Thread(target=work)
    thread.start()
    while thread.is_alive():
        peak = max(peak, _megabytes())
        thread.join(0.005)
    return time.perf_counter() - start, peak


def _leaks() -> str:
    from ipywidgets.widgets.widget import _instances

    def state() -> str:
        gc.collect()
        return f"{_megabytes():.0f} MB and {len(_instances):,} live widgets"

    def move(times: int) -> None:
        for i in range(times):
            explorer.guess, profiler.reporting_rate, inspector.F = (
                {"k": 0.1 + i % 50 / 1e3},
                0.4 + i % 50 / 100,
                i % 50 / 200,
            )

    def cycle(times: int) -> None:
        for i in range(times):
            (sw.GrowthExplorer, sw.TaggingProfiler, sw.ElasticityInspector, sw.AgeingInspector)[i % 4]().close()

    explorer, profiler, inspector = (
        sw.GrowthExplorer(view="By eye"),
        sw.TaggingProfiler(),
        sw.ElasticityInspector(),
    )
    move(50)
    cycle(4)
    before = state()
    move(334)
    moved = state()
    cycle(50)
    return (
        f"Once warm: {before}. After 1,000 slider moves: {moved}. After 50 widgets opened and closed: {state()}."
    )


def run() -> None:
    cases: dict[str, Callable[[], None]] = {
        f"Fit and 1,000 refits, {n:,} rows, {'whole-year' if whole else 'distinct'} ages": partial(_rows, n, whole)
        for whole in (True, False)
        for n in (3_000, 30_000, 300_000)
    }
    cases |= {f"{n:,} Monte Carlo draws": partial(_draws, n) for n in (10_000, 100_000, 1_000_000)}
    cases["Ages and tags together, and 200 refits"] = doubtful_ages.joint_with_draws
    cases["Reading error, and 200 refits"] = doubtful_ages.reading_error_with_draws
    cases["100,000 tag records, from a CSV to F by year with intervals"] = partial(
        tagging.many_records, tagging.records_file()
    )
    print("\n| Work | Time | Peak memory |\n|---|---|---|")
    with (
        tempfile.TemporaryDirectory() as folder,
        multiprocessing.get_context("spawn").Pool(1, maxtasksperchild=1) as pool,
    ):
        cases |= reading.large_files(Path(folder))
        for name, work in cases.items():
            seconds, peak = pool.apply(_watched, [work])
            print(f"| {name} | {seconds:.2f} s | {peak:.0f} MB |", flush=True)
        print(f"\n{pool.apply(_leaks)}")
