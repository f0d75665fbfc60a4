import numpy as np
import pandas as pd
import pytest
from scipy import stats

import sharkwidgets as sw
from benchmarks.coverage import coverage
from sharkwidgets.core.arrays import generator, quantiles
from sharkwidgets.core.inference.bootstrap import refit
from sharkwidgets.core.inference.model import Model
from sharkwidgets.core.inference.posterior import split_rhat
from sharkwidgets.core.progress import Cancelled, watching

from .conftest import sharks


def test_results_cannot_be_changed(gully):
    fit = sw.fit_growth(gully)
    with pytest.raises(AttributeError, match="cannot be changed"):
        fit.nll = 0
    table, warnings = fit.table, fit.warnings
    table.iloc[0, 0] = 0
    warnings.append("x")
    assert fit.table.iloc[0, 0] == fit["Linf"] and fit.warnings == []
    assert np.sqrt(np.diag(fit.cov)) == pytest.approx(fit.se.to_numpy())
    assert "<table" in fit._repr_html_() and "1707" in repr(fit)


def test_the_profile_of_sigma_has_a_closed_form(gully):
    fit = sw.fit_growth(gully)
    profile = fit.profile("sigma", 0.9)
    for end in (profile.lower, profile.upper):
        ratio = (fit["sigma"] / end) ** 2
        assert 86 * (ratio - 1 - np.log(ratio)) == pytest.approx(stats.chi2.ppf(0.9, 1), abs=1e-3)


def test_a_derived_profile_equals_that_of_the_same_quantity_fitted(gully):
    derived, fitted = sw.fit_growth(gully).profile("L0"), sw.fit_growth(gully, form="L0").profile("L0")
    assert [derived.lower, derived.upper] == pytest.approx([fitted.lower, fitted.upper], rel=1e-4)


def test_an_open_profile_gets_no_invented_limit(reference):
    fit = sw.fit_growth(reference / "chub_length_at_age.csv")
    profile = fit.profile("Linf")
    assert (profile.upper, profile.upper_open, profile.lower_open) == (np.inf, True, False)
    assert "no upper limit" in profile.warnings[0]
    draws = fit.bootstrap(200)
    assert draws.failed + len(draws.draws) == 200 and draws.failed > 20 and "ran off" in draws.warnings[-1]
    assert draws.interval().loc["Linf", "upper"] == np.inf and np.isfinite(draws.draws).all(axis=None)


def test_the_search_range_of_one_parameter_sets_no_limit_on_another(reference, dusky):
    # As Z grows every tag comes back in its first year, and the nll levels off below the cut-off scaled by ĉ.
    fishing = sw.fit_recoveries(dusky, overdispersion=True).profile("F")
    assert fishing.upper_open and fishing.upper == np.inf
    chub = sw.fit_growth(reference / "chub_length_at_age.csv")
    assert chub.profile("k").lower == 0 and chub.profile("k").lower_open
    assert not chub.profile("t0").lower_open


def test_a_flat_profile_is_called_flat(dusky):
    profile = sw.fit_recoveries(dusky[dusky["year"] == 1986], shed=False).profile("O")
    assert profile.lower_open and profile.upper_open and "flat" in profile.warnings[0]
    assert any("cannot determine" in warning or "on a bound" in warning for warning in profile.fit.warnings)


def test_profiling_adopts_a_better_optimum(gully):
    best = sw.fit_growth(gully)
    z = best._z + np.array([0.02, 0, 0, 0])
    state = {key: value for key, value in vars(best).items() if key not in ("_values", "_curvature", "_call")}
    stuck = type(best)(**{**state, "_z": z, "nll": float(best._model.nll(z[None])[0])})
    profile = stuck.profile("k")
    assert "found a better fit" in profile.warnings[0] and profile.fit.nll == pytest.approx(best.nll)


def test_a_surface_agrees_with_fixing_both(gully):
    fit = sw.fit_growth(gully)
    surface = fit.surface("Linf", "k", 9)
    there = surface.at(surface.x[2], surface.y[6])
    twin = sw.fit_growth(gully, fixed={"Linf": surface.x[2], "k": surface.y[6]})
    assert [there["delta"], there["t0"]] == pytest.approx([twin.nll - fit.nll, twin["t0"]], rel=1e-4)


@pytest.mark.parametrize("model", ["von_bertalanffy", "gompertz", "logistic"])
@pytest.mark.parametrize(
    "data", [sharks(1), sharks(2, n=14, sd=15), sharks(4, n=30, oldest=6, sd=10)], ids=["easy", "sparse", "young"]
)
def test_batched_refits_equal_careful_ones(data, model):
    data = data.sort_values(["age", "length"])
    fit = sw.fit_growth(data, model)
    replicates = fit._model.resample(fit._z, generator(1), 25, "cases")
    z, found = refit(replicates, 25, fit)
    compared = 0
    for i, rows in enumerate(generator(1).integers(0, len(data), (25, len(data)))):
        try:
            careful = sw.fit_growth(data.iloc[rows], model)
        except sw.FitError:
            assert not found[i] or fit._model.ran_off(z[i]).any()
        else:
            assert found[i] and replicates.nll(z)[i] == pytest.approx(careful.nll, abs=1e-5)
            compared += 1
    assert compared > 10


def test_the_exact_derivatives_match_differences(reference):
    terms = ("nu", "s", "m", "p", "season")
    fit = sw.fit_increments(reference / "bonito_increments.csv", terms=terms, fixed={"p": 0.05})
    z = fit._z[None] + 0.02
    (_, gradient, curvature), (_, by_difference, full) = (
        fit._model.derivatives(z),
        Model.derivatives(fit._model, z),
    )
    assert gradient == pytest.approx(by_difference, rel=1e-3, abs=1e-3)
    assert np.diag(curvature[0]) == pytest.approx(np.diag(full[0]), rel=0.1)


def test_intervals_cover_the_truth():
    # 95% of 150, within three binomial standard errors.
    assert coverage(150).to_numpy() == pytest.approx(0.95, abs=3 * np.sqrt(0.95 * 0.05 / 150))


def test_likelihood_ratios_need_nested_fits_to_the_same_rows(gully):
    fit = sw.fit_growth(gully)
    with pytest.raises(sw.DataError, match="same rows"):
        sw.likelihood_ratio(sw.fit_growth(gully, exclude=[0], fixed={"k": 0.1}), fit)
    with pytest.raises(sw.DataError, match="simpler one first"):
        sw.likelihood_ratio(fit, sw.fit_growth(gully, fixed={"k": 0.1}))
    with pytest.raises(sw.FitError, match="not a special case"):
        sw.likelihood_ratio(sw.fit_growth(gully, fixed={"k": 0.11}), sw.fit_growth(gully, "logistic"))


def test_quantiles_keep_infinite_draws():
    draws = np.random.default_rng(0).normal(size=(101, 3))
    assert quantiles(draws, [0.025, 0.6]) == pytest.approx(np.quantile(draws, [0.025, 0.6], axis=0))
    draws[:5] = np.inf
    assert (quantiles(draws, [0.975]) == np.inf).all()


def test_limits_and_cancelling(gully, life):
    fit = sw.fit_growth(gully)
    for work in (
        lambda: fit.bootstrap(10**9),
        lambda: sw.simulate_population(life, 10**9),
        lambda: life.replace(max_age=10**6),
    ):
        with pytest.raises(sw.DataError, match="at most"):
            work()

    def stop(done):
        raise Cancelled

    for work in (fit.bootstrap, fit.sample, lambda: sw.simulate_population(life)):
        with watching(stop), pytest.raises(Cancelled):
            work()


def integrated(grid, log_density, axis):
    """The 2.5, 50 and 97.5% points of one margin of a density on a grid."""
    margin = np.exp(log_density - log_density.max()).sum(
        axis=tuple(i for i in range(log_density.ndim) if i != axis)
    )
    return np.interp([0.025, 0.5, 0.975], (margin.cumsum() - margin / 2) / margin.sum(), grid[axis].ravel())


def assert_close(posterior, name, wanted):
    found = posterior.interval().loc[name, ["lower", "estimate", "upper"]].to_numpy(float)
    # With 1,000 effective draws, a 2.5% point has a standard error of about 2% of the interval's width.
    assert found == pytest.approx(wanted, abs=0.065 * (wanted[2] - wanted[0])), name


def test_the_posterior_agrees_with_integration_when_a_prior_is_on_a_derived_quantity():
    data = sharks(1, n=12, oldest=10, sd=10)
    priors = {"Linf": sw.LogNormal(200, 0.25), "L0": sw.Normal(45, 6), "k": sw.Uniform(0, 1)}
    posterior = sw.fit_growth(data, fixed={"sigma": 10}).sample(priors, seed=2)
    linf, k, l0 = grid = np.ix_(np.linspace(100, 520, 170), np.linspace(0.01, 0.5, 170), np.linspace(15, 75, 60))
    density = stats.lognorm.logpdf(linf, 0.25, scale=200) + stats.norm.logpdf(l0, 45, 6)
    density = density + sum(
        -0.5 * ((y - linf + (linf - l0) * np.exp(-k * a)) / 10) ** 2 for a, y in data.to_numpy()
    )
    for axis, name in enumerate(["Linf", "k", "L0"]):
        assert_close(posterior, name, integrated(grid, density, axis))
    assert posterior.converged and posterior.ess.min() > 1000 and posterior.rhat.max() < 1.05


def test_flat_priors_are_flat_on_the_natural_scale(sevengill):
    males = sevengill.query("setting == 'wild' and sex == 'M'")
    posterior = sw.sample_increments(males, fixed={"Linf": 260})
    k, sigma = grid = np.ix_(np.linspace(0.01, 0.5, 400), np.linspace(1, 30, 400))
    rows = males[["release_length_cm", "recapture_length_cm", "days_at_liberty"]].to_numpy()
    density = sum(stats.norm.logpdf(b - a, (260 - a) * -np.expm1(-k * d / 365.25), sigma) for a, b, d in rows)
    for axis, name in enumerate(["k", "sigma"]):
        assert_close(posterior, name, integrated(grid, density, axis))


def test_flat_priors_agree_with_the_likelihood_on_the_blacktip(reference):
    fit = sw.fit_growth(reference / "blacktip_length_at_age.csv")
    posterior = fit.sample()
    for name, row in fit.intervals(names=["Linf", "k", "t0"]).iterrows():
        assert_close(posterior, name, row[["lower", "estimate", "upper"]].to_numpy(float))


def test_a_sound_prior_rescues_a_sample_without_old_animals(life):
    errors = []
    for seed in range(8):
        data = sharks(seed, n=40, oldest=5, sd=9).rename(columns={"length": "TL_cm"})
        posterior = sw.sample_growth(data, max_length=210, birth_length=40)
        errors.append([abs(posterior["Linf"] - 200), abs(sw.fit_growth(data)["Linf"] - 200)])
    with_prior, without = np.median(errors, axis=0)
    assert with_prior < without / 2
    pd.testing.assert_frame_equal(posterior.draws, sw.sample_growth(data, max_length=210, birth_length=40).draws)
    linked = life.with_growth(posterior)
    assert linked.uncertainty["growth"].draws["Linf"] == pytest.approx(10 * posterior.draws["Linf"].to_numpy())


def test_priors_supply_an_asymptote_and_their_absence_is_reported():
    line = pd.DataFrame(
        {"age": np.arange(12), "length": 40 + 8 * np.arange(12) + 0.1 * np.arange(12) ** 2 + [3, -3] * 6}
    )
    assert 150 < sw.sample_growth(line, max_length=250)["Linf"] < 400
    assert any("not mixed" in w or "Nothing limits" in w for w in sw.sample_growth(line).warnings)


def test_bad_priors(gully):
    fit = sw.fit_growth(gully, fixed={"k": 0.1})
    for priors, message in [
        ({"k": sw.Uniform(0, 1)}, "fixed"),
        ({"Linf": sw.Normal(sd=1)}, r"Normal\(mean, sd\)"),
        ({"x": sw.Uniform(0, 1)}, "Choose from"),
    ]:
        with pytest.raises(sw.DataError, match=message):
            fit.sample(priors)
    with pytest.raises(sw.DataError, match="own unit"):
        sw.sample_growth(gully, max_length=175)


def test_split_rhat_sees_chains_that_differ_or_drift():
    chain = np.random.default_rng(0).normal(size=(1000, 4, 3))
    chain[:, 0, 1] += 2
    chain[:, :, 2] += np.linspace(0, 3, 1000)[:, None]
    good, apart, drifting = split_rhat(chain)
    assert good < 1.01 and min(apart, drifting) > 1.2
