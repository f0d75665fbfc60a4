import numpy as np
import pandas as pd
import pytest
from scipy import stats
from scipy.optimize import least_squares

import sharkwidgets as sw

from .conftest import printed, sharks

SAMPLES = [f"{name}_length_at_age" for name in ("blacktip", "hake", "sucker", "chub", "drum", "ruffe")]
# The curves as the methods page writes them, in L∞, k and L0.
FORMS = {
    "von_bertalanffy": lambda a, linf, k, l0: linf - (linf - l0) * np.exp(-k * a),
    "gompertz": lambda a, linf, k, l0: linf * np.exp(-np.log(linf / l0) * np.exp(-k * a)),
    "logistic": lambda a, linf, k, l0: linf / (1 + (linf / l0 - 1) * np.exp(-k * a)),
}


def test_gully_key(gully):
    fit = sw.fit_growth(gully)
    assert (fit.n, fit.converged) == (86, True)
    assert [fit["Linf"], fit["k"], fit["t0"]] == [printed("1706.92"), printed("0.11176"), printed("-2.3864")]


def test_a_key_equals_its_animals_and_needs_only_class_limits(gully):
    animals = gully.loc[gully.index.repeat(gully["count"]), ["age", "length_mm"]]
    key = sw.age_length_key(animals, 200)
    assert key["count"].sum() == 86 and len(key) == len(gully)
    for table in (animals, key, gully.drop(columns="length_mm")):
        fit = sw.fit_growth(table)
        assert fit.nll == pytest.approx(sw.fit_growth(gully).nll) and fit.units.length == "mm"
        assert fit["Linf"] == printed("1706.92")


@pytest.mark.parametrize(
    ("curve", "length", "age"),
    [
        ({"Linf": 1667.89, "k": 0.12, "t0": -2.15}, 1320, "10.91"),
        ({"Linf": 1738.93, "k": 0.10, "t0": -2.67}, 1450, "15.28"),
        ({"Linf": 1711.07, "k": 0.11, "t0": -2.43}, 1326, "11.13"),
        ({"Linf": 245.8, "k": 0.039, "L0": 42.5}, 196, "36.07"),
        ({"Linf": 245.8, "k": 0.039, "L0": 42.5}, 135.9, "15.77"),
    ],
)
def test_age_at_length_on_the_printed_curves(gully, curve, length, age):
    fit = sw.fit_growth(gully, fixed=curve)
    assert fit.age_at(length) == printed(age)
    assert fit.age_at(curve["Linf"] + 1) == np.inf
    assert "L0" not in curve or fit["t0"] == printed("-4.868")


@pytest.mark.parametrize("model", FORMS)
@pytest.mark.parametrize("name", [*SAMPLES, "smallmouth_bass_radii"])
def test_least_squares_on_real_samples(reference, expected, name, model):
    want = expected["length_at_age"][name]
    if want[model] == "no finite asymptote":
        with pytest.raises(sw.FitError, match=r"no finite asymptote.*Schnute"):
            sw.fit_growth(reference / f"{name}.csv", model)
        assert sw.fit_growth(reference / f"{name}.csv", "schnute")["Linf"] == np.inf
        return
    fit = sw.fit_growth(reference / f"{name}.csv", model)
    assert fit.converged and fit.n == want["n"]
    assert fit.sse == pytest.approx(want[model]["sse"], rel=1e-6)
    assert [fit["Linf"], fit["k"]] == pytest.approx([want[model]["Linf"], want[model]["k"]], rel=1e-4)


def test_blacktip_against_r(reference, expected):
    want, path = expected["blacktip_von_bertalanffy"], reference / "blacktip_length_at_age.csv"
    fit = sw.fit_growth(path)
    assert [fit["L0"], fit["t0"], fit.aic, fit.aicc] == [
        printed(str(want[key])) for key in ("L0", "t0", "aic", "aicc")
    ]
    # R's F cut-off is this level of ours.
    level = stats.chi2.cdf(294 * np.log1p(stats.f.ppf(0.95, 1, 291) / 291), 1)
    for name, se in want["se_with_n_minus_3"].items():
        assert fit.se[name] * np.sqrt(294 / 291) == pytest.approx(se, rel=1e-4)
        profile = fit.profile(name, level)
        assert [profile.lower, profile.upper] == pytest.approx(want["profile_95_F_based"][name], rel=1e-4)
    table = sw.compare_growth_models(path)
    assert table.loc[["gompertz", "logistic"], "aicc"].tolist() == [printed("3569.54"), printed("3605.4")]
    assert table["weight"].sum() == pytest.approx(1) and table["delta"].iloc[0] == 0


def test_hake_sexes(reference, expected):
    table = sw.compare_growth_groups(reference / "hake_length_at_age.csv")
    for name, (chi2, df) in expected["hake_likelihood_ratio_by_sex"].items():
        assert (table.loc[name, "chi2"], table.loc[name, "df"]) == (printed(str(chi2)), df)


def test_three_groups_and_unsexed_animals():
    parts = [
        sharks(seed, linf=linf).assign(sex=sex)
        for seed, (sex, linf) in enumerate([("female", 220), ("m", 190), ("U", 200)])
    ]
    data = pd.concat(parts, ignore_index=True)
    with pytest.raises(sw.DataError, match=r"unknown for 120 rows.*unsexed="):
        sw.compare_growth_groups(data)
    two, three = (sw.compare_growth_groups(data, unsexed=choice) for choice in ("drop", "separate"))
    assert two["df"].tolist() == [1, 1, 1, 3] and three["df"].tolist() == [2, 2, 2, 6]
    assert any("120 where sex unknown" in warning for warning in two.attrs["warnings"])
    separate = sum(sw.fit_growth(part).sse for part in parts)
    assert three.loc["all", "chi2"] == pytest.approx(360 * np.log(sw.fit_growth(data).sse / separate))


@pytest.mark.parametrize(("model", "beta"), [("von_bertalanffy", 1), ("gompertz", 0), ("logistic", -1)])
def test_the_general_curves_contain_the_others(gully, model, beta):
    fit, ages = sw.fit_growth(gully, model), np.arange(26)
    assert fit.predict(ages) == pytest.approx(FORMS[model](ages, fit["Linf"], fit["k"], fit["L0"]))
    twins = [sw.fit_growth(gully, general, fixed={"beta": beta}) for general in ("schnute", "richards")]
    for twin in (*twins, sw.fit_growth(gully, model, form="L0")):
        assert [twin.nll, twin["Linf"], twin["L0"]] == pytest.approx([fit.nll, fit["Linf"], fit["L0"]], rel=1e-5)


def test_schnute_at_alpha_zero_is_a_straight_line(gully):
    fit = sw.fit_growth(gully, "schnute", fixed={"alpha": 0, "beta": 1})
    line = np.polyfit(gully["age"], gully["length_mm"], 1, w=np.sqrt(gully["count"]))
    assert fit.predict([0, 10]) == pytest.approx(np.polyval(line, [0, 10]))


def test_fixed_size_at_birth():
    data = sharks(3)
    fit = sw.fit_growth(data, fixed={"L0": 42.5})
    best = least_squares(
        lambda p: FORMS["von_bertalanffy"](data["age"], *p, 42.5) - data["length"], [200, 0.1], xtol=1e-14
    )
    assert fit["L0"] == 42.5 and fit.n_parameters == 3 and fit.predict(0) == pytest.approx(42.5)
    assert [fit["Linf"], fit["k"]] == pytest.approx(best.x, rel=1e-6)


def test_both_errors_are_densities_of_length():
    data = sharks(4)
    normal, log = sw.fit_growth(data), sw.fit_growth(data, error="lognormal")
    assert normal.nll == pytest.approx(
        -stats.norm.logpdf(data["length"], normal.predict(data["age"]), normal["sigma"]).sum()
    )
    assert log.nll == pytest.approx(
        -stats.lognorm.logpdf(data["length"], log["sigma"], scale=log.predict(data["age"])).sum()
    )


def test_weight_and_disc_width():
    age = np.repeat(np.arange(20), 3)
    weight = 80 * (1 - np.exp(-0.2 * (age + 1))) ** 3 * np.exp(np.tile([-0.05, 0, 0.05], 20))
    fit = sw.fit_growth(
        pd.DataFrame({"age": age, "Weight (kg)": weight}), "von_bertalanffy_weight", error="lognormal"
    )
    assert [fit["Linf"], fit["k"], fit["t0"]] == pytest.approx([80, 0.2, -1], rel=1e-6)
    assert sw.fit_growth(sharks(1).rename(columns={"length": "DW_cm"})).units.length_label == "Disc width (cm)"


def test_bands_rates_and_ages():
    fit = sw.fit_growth(sharks(5, n=600))
    assert fit.growth_rate(5) == pytest.approx(fit["k"] * (fit["Linf"] - fit.predict(5)))
    draws = fit.bootstrap(2000, kind="parametric")
    assert draws.draws[["Linf", "k", "t0"]].std().tolist() == pytest.approx(fit.se[:3].tolist(), rel=0.07)
    mean, individual = (draws.band([10], of).iloc[0] for of in ("length", "individual"))
    assert individual["upper"] - individual["lower"] == pytest.approx(2 * 1.96 * fit["sigma"], rel=0.03)
    assert draws.band([mean["upper"]], "age")["lower"].item() == pytest.approx(10, abs=0.01)


@pytest.mark.parametrize("model", [*FORMS, "schnute", "richards"])
@pytest.mark.parametrize(("length", "age"), [(10, 12), (1 / 2.54, 365.25), (0.01, 1)])
def test_the_answer_follows_the_unit_and_ignores_row_order(model, length, age):
    data = sharks(6)
    other = (data * [age, length]).sample(frac=1, random_state=0)
    fit, twin = sw.fit_growth(data, model), sw.fit_growth(other, model, age_unit="days")
    assert [twin["Linf"] / length, twin["k"] * age, twin.sse / length**2] == pytest.approx(
        [fit["Linf"], fit["k"], fit.sse], rel=1e-5
    )


def test_a_seeded_bootstrap_ignores_row_order_and_global_state():
    data = sharks(7)
    first = sw.fit_growth(data).bootstrap(50, seed=3).draws
    np.random.seed(0)
    pd.testing.assert_frame_equal(first, sw.fit_growth(data[::-1]).bootstrap(50, seed=3).draws)
    assert not first.equals(sw.fit_growth(data).bootstrap(50, seed=4).draws)


def brute_force(data, model):
    """The least sum of squares over a dense grid of k and t0, with L∞ solved exactly."""
    age, length = data["age"].to_numpy(float), data["length"].to_numpy()
    k = np.geomspace(0.003, 5, 160)[:, None, None]
    decay = np.geomspace(1e-3, 1.3 if model == "von_bertalanffy" else 300, 300)[:, None] * np.exp(
        -k * (age - age.min())
    )
    shape = {"von_bertalanffy": 1 - decay, "gompertz": np.exp(-decay), "logistic": 1 / (1 + decay)}[model]
    linf = shape @ length / np.maximum((shape**2).sum(-1), 1e-300)
    return ((length - np.clip(linf, 0, 1e3 * length.max())[..., None] * shape) ** 2).sum(-1).min()


@pytest.mark.parametrize("seed", range(60))
def test_no_fit_is_beaten_on_hard_samples(seed):
    rng = np.random.default_rng(seed)
    data = sharks(
        seed, n=rng.integers(5, 40), oldest=rng.integers(3, 30), sd=rng.uniform(2, 35), k=rng.uniform(0.03, 0.6)
    )
    data = data[data["age"] >= rng.choice([0, 0, 2, 6])]
    for model in FORMS:
        try:
            fit = sw.fit_growth(data, model)
        except (sw.FitError, sw.DataError) as error:
            assert any(cause in str(error) for cause in ("asymptote", "does not increase", "at least", "empty"))
        else:
            assert fit.sse <= brute_force(data, model) * (1 + 1e-6)
            assert fit.converged or any("did not settle" in warning for warning in fit.warnings)


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (pd.DataFrame({"age": [1, 1, 2, 2, 2], "length": [5, 6, 7, 8, 9]}), "at least 3 different ages"),
        (
            pd.DataFrame({"age": [1, 2, 3, 4], "TL": [5, -6, 7, 8]}),
            r"'TL' has -6 in row 1, which is negative\. Correct",
        ),
        (
            pd.DataFrame({"age": [1, 2, "old", 4], "length": [5, 6, 7, 8]}),
            "'age' has 'old' in row 2, which is not a number",
        ),
        (pd.DataFrame({"age": [1, 2, 3, 4], "length": [5, np.inf, 7, 8]}), "row 1, which is not a number"),
        (pd.DataFrame({"age": [], "length": []}), "empty"),
        (pd.DataFrame({"age": [np.nan] * 4, "length": [5, 6, 7, 8]}), "No row is left"),
        (pd.DataFrame({"age": range(8), "length": range(20, 12, -1)}), "does not increase with age"),
        (pd.DataFrame({"age": range(8), "length": [7] * 8}), "does not increase with age"),
        (sharks(1).assign(count=0.5), "not a whole number"),
    ],
)
def test_bad_tables(data, message):
    with pytest.raises((sw.DataError, sw.FitError), match=message):
        sw.fit_growth(data)


def test_bad_choices(gully):
    for options, message in [
        ({"model": "gompertzz"}, "Did you mean 'gompertz'"),
        ({"fixed": {"K": 1}}, "Choose from 'Linf'"),
        ({"fixed": {"k": -1}}, "above 0"),
        ({"fixed": {"L0": 400, "t0": -2}}, "not both"),
        ({"length_unit": "cm"}, "does not convert"),
        ({"exclude": [99]}, "no row 99"),
    ]:
        with pytest.raises(sw.DataError, match=message):
            sw.fit_growth(gully, **options)


def test_missing_rows_are_counted_and_the_table_is_untouched():
    data = sharks(8).astype(float)
    data.loc[[3, 4], "age"], data.loc[9, "length"] = np.nan, np.nan
    before = data.copy()
    fit = sw.fit_growth(data, exclude=[20])
    assert fit.n == 116 and fit.left_out["reason"].to_dict() == {
        20: "left out by choice",
        3: "no age",
        4: "no age",
        9: "no length",
    }
    assert any("Used 116 of 120 rows" in warning for warning in fit.warnings)
    pd.testing.assert_frame_equal(data, before)


def test_what_a_reviewer_would_raise(reference):
    def said(data):
        return " ".join(sw.fit_growth(data).warnings)

    data = sharks(9, n=200)
    assert said(data) == ""
    assert "extrapolation" in said(reference / "chub_length_at_age.csv")
    assert "few young" in said(data[data["age"] > 5])
    assert "few old" in said(pd.concat([data[data["age"] < 12], data[data["age"] == 25].head(1)]))
    data.loc[0, "length"] = 400
    assert "well below the largest" in said(data) and "another unit: row 0" in said(data)
    assert "on a bound" in said(sharks(1, sd=0))


def test_a_new_curve_is_one_small_class():
    class Power(sw.GrowthCurve):
        name = "power"
        parameters = (sw.Parameter("a", unit="length", transform="log"), sw.Parameter("b"))

        def length(self, age, a, b):
            return a * (age + 1) ** b

        def starts(self, age, length, weight):
            return {"a": length[0], "b": [0.2, 1.0]}

    try:
        data = sharks(10)
        fit = sw.fit_growth(data, "power", error="lognormal")
        slope, intercept = np.polyfit(np.log(data["age"] + 1), np.log(data["length"]), 1)
        assert [fit["a"], fit["b"]] == pytest.approx([np.exp(intercept), slope])
        assert fit.profile("b").lower < slope < fit.bootstrap(100).interval().loc["b", "upper"]
        assert sw.GrowthExplorer(data, model="power", view="Uncertainty").error == ""
    finally:
        sw.core.growth.curves.CURVES.pop("power")
