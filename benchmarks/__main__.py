"""Run every benchmark, or those named: python -m benchmarks [ratios] [scale] [browser] [study] [coverage]."""

import os
import platform
import sys

# One core, as on Binder. This must come before NumPy is imported.
for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
    os.environ[variable] = "1"


def main() -> None:
    from . import coverage, doubtful_ages, fits, in_browser, populations, reading, scale, study, tagging

    chosen = sys.argv[1:] or ["ratios", "scale", "browser", "study", "coverage"]
    print(
        f"Python {platform.python_version()} on {platform.system()} {platform.machine()}, {os.cpu_count()} cores\n"
    )
    if "ratios" in chosen:
        print(
            "| Work; baseline | Ours | Baseline | Ratio (range) | Target | Answers differ by "
            "|\n|---|---|---|---|---|---|"
        )
        fits.growth_bootstrap(whole_years=True)
        fits.growth_bootstrap(whole_years=False)
        fits.francis_bootstrap()
        fits.dusky_profiles()
        tagging.matrix_profiles()
        doubtful_ages.joint()
        doubtful_ages.reading_error()
        populations.monte_carlo()
        populations.isopleth()
        populations.reference_points()
        reading.long_file()
        fits.bayesian()
    if "scale" in chosen:
        scale.run()
    if "browser" in chosen:
        in_browser.run()
    if "study" in chosen:
        study.run()
    if "coverage" in chosen:
        coverage.run()
        doubtful_ages.false_alarms()


if __name__ == "__main__":
    main()
