import copy
import json

import numpy as np
import pandas as pd
import pytest

import sharkwidgets as sw

from .conftest import printed, sharks


def test_gully_shark(life):
    result = sw.analyse_population(life)
    assert [result.growth_rate, result.generation_time, result.R0] == [
        printed("1.000377"),
        printed("18.765"),
        printed("1.0071"),
    ]
    assert list(100 * result.elasticity_by_stage) == [printed("5.33"), printed("78.13"), printed("16.54")]
    share = 100 * result.stable_distribution
    assert [share[0], share[:4].sum(), share[14:].sum()] == [printed("16.3"), printed("51.1"), printed("7.5")]
    assert result.matrix.shape == (26, 26) and result.age_at_maturity == printed("14.66") and not result.warnings
    for F, growth in ((0.05, "0.981992"), (0.1, "0.964543"), (0.2, "0.932316")):
        assert sw.analyse_population(life.replace(F=F)).growth_rate == printed(growth)
    for M, F in ((0.176, "0.00100"), (0.175, "0.0037"), (0.14, "0.0997")):
        assert sw.critical_fishing_mortality(life.replace(M=M)) == printed(F)


def test_the_printed_inputs_do_not_give_the_printed_result(life):
    result = sw.analyse_population(life.replace(litter_slope=0.2, breeding_cycle=12 / 20, M=0.14))
    assert result.growth_rate == printed("1.351") and "Litters reach" in result.warnings[0]


@pytest.mark.parametrize(
    ("per_age", "want"),
    [
        (True, [[0.973, 1.041], [14.46, 19.84], [0.60, 1.85]]),
        (False, [[0.923, 1.077], [14.47, 19.82], [0.25, 3.51]]),
    ],
)
def test_monte_carlo_intervals(life, per_age, want):
    life = life.replace(uncertainty={**life.uncertainty, "M": sw.LogNormal(sd=0.2, per_age=per_age)})
    simulation, names = sw.simulate_population(life, 100_000), ["growth_rate", "generation_time", "R0"]
    found = simulation.interval().loc[names, ["lower", "upper"]].to_numpy()
    batches = np.quantile(simulation.draws[names].to_numpy().reshape(50, 2000, 3), [0.025, 0.975], axis=1)
    # Three standard errors of the difference between two runs of 100,000, plus rounding.
    allowed = 3 * np.sqrt(2 / 50) * batches.std(1).T + [[0.0005], [0.005], [0.005]]
    assert (np.abs(found - want) < allowed).all()


def test_the_printed_intervals_are_within_the_sampling_error_of_1000_draws(life):
    draws = sw.simulate_population(life, 200_000).draws[["growth_rate", "generation_time", "R0"]].to_numpy()
    runs = np.quantile(draws.reshape(200, 1000, 3), [0.025, 0.975], axis=1)
    paper, rounding = np.array([[0.976, 14.44, 0.63], [1.041, 19.86, 1.83]]), np.array([0.0005, 0.005, 0.005])
    assert (np.abs(paper - runs.mean(1)) < 3 * runs.std(1) + rounding).all()


def test_natural_mortality():
    table = sw.natural_mortality(max_age=25, k=0.11, Linf=1711.07, length_unit="mm", temperature=16)
    assert table.loc[["pauly", "hoenig", "jensen"], "M"].tolist() == [
        printed("0.1998"),
        printed("0.1789"),
        printed("0.176"),
    ]
    others = {
        "hoenig_fish": 4.30596 / 25**1.01,
        "jensen_k": 0.165,
        "then_age": 4.899 / 25**0.916,
        "hamel_cope_age": 0.216,
        "then_growth": 4.118 * 0.11**0.73 / 171.107**0.33,
        "hamel_cope_k": 0.1705,
        "dureuil": 4.02856 / 25,
    }
    assert table["M"][list(others)].tolist() == pytest.approx(list(others.values()), rel=1e-5)
    assert table["M"]["median"] == table["M"].drop("median").median()
    assert table.attrs["skipped"] == dict.fromkeys(["jensen_maturity", "rikhter_efanov"], "needs age_at_maturity")
    mistaken = sw.natural_mortality(k=0.11, Linf=1711.07, length_unit="cm", temperature=16)
    assert mistaken["M"]["pauly"] == printed("0.1051")
    for age, M in ((21, "0.0149"), (11, "0.1156")):
        assert sw.natural_mortality(age_at_maturity=age)["M"]["rikhter_efanov"] == printed(M)
    assert "no positive M" in sw.natural_mortality(age_at_maturity=25).attrs["skipped"]["rikhter_efanov"]
    with pytest.raises(sw.DataError, match="needs its unit"):
        sw.natural_mortality(k=0.1, Linf=171)


def test_mortality_by_size(life):
    assert sw.mortality_at_size(length=500, k=0.1, Linf=2000, length_unit="mm") == pytest.approx(0.8)
    assert sw.mortality_at_size(weight_g=[1, 1000]) == pytest.approx([3, 0.41032], rel=1e-4)
    table = sw.analyse_population(life.replace(M="lorenzen", weight_a=0.004)).life_table
    assert table["M"].to_numpy() == pytest.approx(3 * (0.004 * (table["length"] / 10) ** 3) ** -0.288)
    with pytest.raises(sw.DataError, match="needs k"):
        life.replace(growth_model="gompertz", M="jensen")


@pytest.mark.parametrize("x", ["age", "length"])
def test_silky_maturity(reference, expected, x):
    fit, want = (
        sw.fit_maturity(reference / "silky_maturity.csv", x=x, mature="mature"),
        expected["silky_maturity"][x],
    )
    assert [fit["x50"], fit["x95"], fit.nll] == pytest.approx([want["x50"], want["x95"], want["nll"]], rel=1e-6)
    assert fit.predict(fit["x95"]) == pytest.approx(0.95) and fit.by == x
    assert fit.profile("x95").lower < fit["x95"] < fit.bootstrap(200).interval().loc["x95", "upper"]


def test_maturity_that_cannot_be_fitted():
    data = pd.DataFrame({"TL": [100, 110, 120, 140, 150], "Maturity": ["immature", "I", "no", "Mature", True]})
    with pytest.raises(sw.FitError, match=r"complete separation.*120.*140"):
        sw.fit_maturity(data)
    assert sw.fit_maturity(data, fixed={"width": 2})["x50"] == pytest.approx(130, abs=0.01)
    with pytest.raises(sw.DataError, match="not a maturity state"):
        sw.fit_maturity(data.assign(Maturity=[1, 2, 3, 1, 2]))
    with pytest.raises(sw.DataError, match="Every animal is mature"):
        sw.fit_maturity(data.assign(Maturity=1))


@pytest.mark.parametrize("name", ["killer_whale", "teasel"])
def test_matrices_against_popbio(reference, name):
    want = json.loads((reference / "matrices.json").read_text())[name]
    result = sw.analyse_matrix(want["matrix"])
    ours = {"lambda": "growth_rate", "stable": "stable_distribution"}
    for key in ("lambda", "stable", "reproductive_value", "sensitivity", "elasticity"):
        assert getattr(result, ours.get(key, key)) == pytest.approx(np.array(want[key]), rel=1e-8, abs=1e-10)
    # The reference value is the ratio of the two moduli after rounding each to five decimals.
    second = result.growth_rate / result.damping_ratio
    assert round(result.growth_rate, 5) / round(second, 5) == pytest.approx(want["damping_ratio"], rel=1e-9)


def test_awkward_matrices():
    periodic = sw.analyse_matrix([[0, 0, 8], [0.5, 0, 0], [0, 0.5, 0]])
    assert [periodic.growth_rate, periodic.R0, periodic.generation_time] == pytest.approx([2 ** (1 / 3), 2, 3])
    assert "periodic" in periodic.warnings[0]
    winter, summer = np.array([[0.5, 0], [0.2, 0.9]]), np.array([[1, 2], [0, 1]])
    assert sw.analyse_matrix([winter, summer]).matrix == pytest.approx(summer @ winter)
    for matrix, reason in (([[0, 0], [0.5, 0]], "dies out"), (np.eye(2), "separate populations")):
        result = sw.analyse_matrix(matrix)
        assert np.isnan(result.elasticity).all() and reason in result.undefined["elasticity"] and repr(result)
    assert "fertility=" in sw.analyse_matrix([[0.1, 0.2], [3, 0.5]]).undefined["R0"]
    for matrix, message in (
        ([[1, -1], [0, 1]], "row 1, column 2"),
        ([[1, 2, 3]], "square"),
        ([[np.nan]], "row 1"),
        ([["x"]], "number"),
    ):
        with pytest.raises(sw.DataError, match=message):
            sw.analyse_matrix(matrix)


@pytest.mark.parametrize("census", ["before", "after"])
def test_an_open_last_class(census):
    life = sw.LifeHistory(
        max_age=3,
        age_at_maturity=3,
        litter_size=6,
        M=-np.log([0.2, 0.4, 0.4, 0.9]),
        plus_group=True,
        census=census,
    )
    result = sw.analyse_population(life)
    assert result.growth_rate == printed("0.996647") and np.abs(np.linalg.eigvals(result.matrix)).max() == printed(
        "0.996647"
    )


def random_life(seed):
    rng = np.random.default_rng(seed)
    last = int(rng.integers(6, 60))
    return sw.LifeHistory(
        max_age=last,
        age_at_maturity=rng.uniform(1, 0.6 * last),
        maturity_width=rng.choice([0, 0.7]),
        litter_size=rng.uniform(1, 40),
        breeding_cycle=rng.choice([1, 2]),
        gestation_delay=rng.choice([0, 1]),
        M=rng.uniform(0.03, 0.5, 4),
        F=rng.uniform(0, 0.4),
        age_at_capture=rng.uniform(0, 5),
        max_age_at_capture=[None, 9][seed % 2],
        selectivity_width=rng.choice([0, 1]),
        first_year_survival=[None, 0.4][seed % 3 == 0],
        plus_group=seed % 4 < 2,
    )


@pytest.mark.parametrize("seed", range(40))
def test_the_fast_path_equals_an_eigen_decomposition(seed):
    life = random_life(seed)
    before, after = (sw.analyse_population(life.replace(census=census)) for census in ("before", "after"))
    for result in (before, after):
        eigen = sw.analyse_matrix(result.matrix)
        for name in (
            "growth_rate",
            "stable_distribution",
            "reproductive_value",
            "elasticity",
            "generation_time",
            "R0",
        ):
            assert getattr(result, name) == pytest.approx(getattr(eigen, name), rel=1e-6, abs=1e-8), name
        assert (result.elasticity >= 0).all() and result.elasticity.sum() == pytest.approx(1)
    assert before.elasticity_by_age["total"].to_numpy() == pytest.approx(before.elasticity.sum(0), abs=1e-9)
    nudged = before.matrix
    nudged[2, 1] *= 1 + 1e-6
    assert np.log(np.linalg.eigvals(nudged).real.max() / before.growth_rate) / 1e-6 == pytest.approx(
        before.elasticity[2, 1], abs=1e-5
    )
    F = sw.critical_fishing_mortality(life)
    growth = sw.analyse_population(life.replace(F=min(F, 20))).growth_rate
    assert growth < 1 if F == 0 else growth > 1 if F > 20 else growth == pytest.approx(1)


def test_a_short_call_and_its_closed_form():
    life = sw.LifeHistory(age_at_maturity=12, max_age=30, litter_size=8, breeding_cycle=2)
    result, M = sw.analyse_population(life), -np.log(0.0178) / 30
    assert pytest.approx(2 * np.exp(-M * np.arange(12, 31)).sum()) == result.R0 and "dureuil" in result.warnings[0]
    assert result.critical_F == pytest.approx(result.r) and result.doubling_time == pytest.approx(
        np.log(2) / result.r
    )
    assert result.project(10, 100)["total"][10] == pytest.approx(100 * result.growth_rate**10)
    delayed = sw.analyse_population(life.replace(gestation_delay=1))
    assert pytest.approx(result.R0 - 2 * np.exp(-12 * M)) == delayed.R0
    endless = sw.analyse_population(life.replace(plus_group=True))
    assert endless.r_max == pytest.approx(endless.r)
    r = sw.r_max(12, 2, M)
    assert np.exp(-12 * M) * 2 == pytest.approx(np.exp(12 * r) - np.exp(-M + 11 * r))


def test_elasticity_to_inputs(life):
    result = sw.analyse_population(life)
    found = result.elasticity_by_input
    assert [found["M"], found["litter_size"]] == pytest.approx([-0.176, 1 / result.generation_time], rel=1e-5)
    for name, value in (("k", 0.11), ("Linf", 1711.07), ("length_at_maturity", 1450)):
        assert found[name] == pytest.approx(
            (sw.analyse_population(life.replace(**{name: value * 1.00001})).r - result.r) / 1e-5, rel=1e-3
        )
    older, younger = (sw.analyse_population(life.replace(max_age=age)).r for age in (27, 25))
    assert found["max_age"] == pytest.approx(13 * (older - younger))
    assert result.elasticity_ratios["adult / fertility"] == pytest.approx(16.54 / 5.33, abs=0.005)


@pytest.mark.parametrize("slot", [None, 3])
def test_the_isopleth_equals_one_analysis_per_cell(life, slot):
    life = life.replace(M=0.14)
    isopleth = sw.harvest_isopleth(life, [0, 0.1, 0.3], [5, 11.13, 20], slot)
    for i, age in enumerate(isopleth.ages):
        there = life.replace(**isopleth.fishery(0.3, age))
        assert isopleth.r[i, 2] == pytest.approx(sw.analyse_population(there).r)
        assert isopleth.critical_F[age] == pytest.approx(sw.critical_fishing_mortality(there))
    assert slot or isopleth.critical_F[11.13] == pytest.approx(0.0997, abs=2e-4)


def test_monte_carlo_against_a_closed_form():
    # With one M at every age, r falls one for one with M.
    life = sw.LifeHistory(age_at_maturity=10, max_age=30, litter_size=4, M=0.2)
    r = sw.analyse_population(life).r
    simulation = sw.simulate_population(
        life.replace(uncertainty={"M": sw.Uniform(0.2 + r - 0.03, 0.2 + r + 0.01)}), 20_000
    )
    assert simulation.probability_of_decline == pytest.approx(0.25, abs=0.01)
    assert simulation.interval().loc["critical_F", "upper"] == pytest.approx(0.029, abs=3e-4)
    negative = sw.simulate_population(life.replace(uncertainty={"M": sw.Normal(sd=0.2)}), 10_000)
    assert (
        negative.impossible == pytest.approx(1587, abs=120) and len(negative.draws) + negative.impossible == 10_000
    )
    assert "M negative" in negative.warnings[0]
    assert "No input has any uncertainty" in sw.simulate_population(life).warnings[0]


def test_any_input_can_be_uncertain(life):
    life = life.replace(F=0.05, first_year_survival=0.7, gestation_delay=1, M="pauly", uncertainty={})
    for name in life._numbers.keys() - {"weight_b"}:
        spread = sw.Normal(sd=0.05 * abs(life._numbers[name]))
        assert sw.simulate_population(life.replace(uncertainty={name: spread}), 50).draws["r"].std() > 0, name
    aged = life.replace(uncertainty={"max_age": sw.Uniform(23.6, 25.4)}, plus_group=True)
    wanted = [sw.analyse_population(aged.replace(max_age=age)).r for age in (24, 25)]
    assert sorted(sw.simulate_population(aged, 50).draws["r"].round(12).unique()) == pytest.approx(sorted(wanted))


def test_correlated_growth_and_the_sources_of_uncertainty(life):
    e = sw.analyse_population(life).elasticity_by_input
    a, b = 0.005 * e["Linf"], 0.015 * e["k"]
    growth = sw.Correlated({"Linf": 0.005 * 1711.07, "k": 0.015 * 0.11}, [[1, -0.9], [-0.9, 1]])
    life = life.replace(
        uncertainty={"growth": growth, "M": sw.Normal(sd=0.002), "litter_size": sw.LogNormal(sd=0.02)}
    )
    variances = pd.Series(
        {"growth": a**2 + b**2 - 1.8 * a * b, "M": 0.002**2, "fecundity": (0.02 * e["litter_size"]) ** 2}
    )
    table = sw.uncertainty_sources(life, 20_000)
    assert table["share"][variances.index].tolist() == pytest.approx(
        (variances / variances.sum()).tolist(), abs=0.015
    )
    assert table["sd_if_known"]["M"] == pytest.approx(np.sqrt(variances.drop("M").sum()), rel=0.03)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"age_at_maturity": 30}, "first breed at age 30"),
        ({"length_at_maturity": 1800}, "never"),
        ({"F": -1}, "at least 0"),
        ({"M": 17.6, "F": float("nan")}, "must be a number"),
        ({"length_unit": None}, "needs its unit"),
        ({"growth": None}, "needs a growth curve"),
        ({"Lnif": 1}, "Did you mean 'Linf'"),
        ({"max_length_at_capture": 1000}, "must be above"),
        ({"litter_slope": 0.002}, "ever has a litter"),
        ({"uncertainty": {"k": sw.Normal(sd=1, per_age=True)}}, "one value for all ages"),
        ({"census": "pre"}, "'before'"),
    ],
)
def test_impossible_life_histories(life, changes, message):
    with pytest.raises(sw.DataError, match=message):
        life.replace(**changes)


def test_a_life_history_is_frozen_and_can_be_copied(life):
    assert copy.deepcopy(life) == life and hash(life.replace(F=0.0)) == hash(life)
    with pytest.raises(TypeError, match="replace"):
        life.growth["k"] = 1


def test_implausible_life_histories(life):
    assert "268 pups" in life.replace(litter_size=268).warnings[0]
    assert "Check length_unit" in life.replace(length_unit="m").warnings[0]


def test_links_convert_and_check_units(life):
    data = sharks(1, linf=175, k=0.11, t0=-2.4)
    in_years = sw.fit_growth(data.rename(columns={"length": "TL (cm)"}))
    in_months = sw.fit_growth(pd.DataFrame({"Age (months)": data["age"] * 12, "TL_in": data["length"] / 2.54}))
    first, second = (life.with_growth(fit.bootstrap(200)) for fit in (in_years, in_months))
    assert first.growth["Linf"] == pytest.approx(10 * in_years["Linf"]) and dict(second.growth) == pytest.approx(
        dict(first.growth)
    )
    assert sw.simulate_population(second).draws["r"].to_numpy() == pytest.approx(
        sw.simulate_population(first).draws["r"], abs=1e-6
    )
    assert "length" not in first.uncertainty and first.uncertainty["M"] == life.uncertainty["M"]
    for model in ("gompertz", "logistic", "schnute", "richards"):
        fit = sw.fit_growth(in_months.data.rename(columns={"age": "age_months", "length": "TL_in"}), model)
        assert sw.analyse_population(life.with_growth(fit)).life_table["length"][9] == pytest.approx(
            25.4 * fit.predict(108)
        )
    with pytest.raises(sw.DataError, match="unknown unit"):
        life.with_growth(sw.fit_growth(data))
    with pytest.raises(sw.DataError, match="fork length but the life history is in total length"):
        life.with_growth(sw.fit_growth(data.rename(columns={"length": "FL_cm"})))
