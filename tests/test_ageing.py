import numpy as np
import pandas as pd
import pytest
from scipy import stats

import sharkwidgets as sw

nan = np.nan


def test_whitefish_and_shad_against_fsa(reference, expected):
    for case, want in expected["ageing"].items():
        fish, first, second = case.replace(",", "").split()
        path = reference / f"{fish}_reads.csv"
        precision, symmetry = (
            sw.ageing_precision(path, reads=[first, second]),
            sw.ageing_bias(path, first, second).symmetry,
        )
        for key, value in want.items():
            found = (
                symmetry.loc[key, ["chi2", "df"]].tolist() if isinstance(value, list) else getattr(precision, key)
            )
            assert found == pytest.approx(value, abs=1e-6), (case, key)


def test_precision_by_hand():
    data = pd.DataFrame(
        {
            "A1": [2, 0, 5, 4, nan],
            "A2": [4, 0, 5, nan, nan],
            "B1": [3, 0, nan, nan, nan],
            "TL": [55, 41, 68, 62, 70],
            "final": [4, 0, 5, 4, 1],
        }
    )
    result = sw.ageing_precision(data)
    assert (result.n, result.reads) == (3, ["A1", "A2", "B1"])
    assert [result.percent_agreement, result.within_1, result.within_2] == pytest.approx([200 / 3, 200 / 3, 100])
    assert [result.ape, result.cv] == pytest.approx([100 * (2 / 9) / 3, 100 * (1 / 3) / 3])
    assert sw.ageing_precision(data, agreed="final").ape == pytest.approx(100 * (1 / 4) / 3)
    assert result.by_age["ape"].to_dict() == pytest.approx({0: 0, 3: 200 / 9, 5: 0})
    assert result.by_length(20)["percent_agreement"].to_dict() == {40: 50, 60: 100}
    assert result.by_reader["n"].to_dict() == {"within A": 3, "between A and B": 2}
    assert any("fewer than two reads: 2 animals" in warning for warning in result.warnings)


@pytest.mark.parametrize("ages", [[1, 2, 3, 7], [0, 0, 0, 0], [4]])
def test_perfect_agreement_divides_by_nothing(ages):
    result = sw.assess_ageing(pd.DataFrame({"a": ages, "b": ages}))
    assert (result.percent_agreement, result.ape, result.cv) == (100, 0, 0)
    assert result.symmetry.to_numpy().tolist() == [[0, 0, 1]] * 3 and not result.bias.biased
    assert result.plot().to_bytes("png", 20) and "no clear bias" in repr(result.bias)


def test_missing_reads_never_agree():
    with pytest.raises(sw.DataError, match="nothing to compare"):
        sw.ageing_precision(pd.DataFrame({"a": [1, nan], "b": [nan, nan]}), ["a", "b"])


def test_bias_against_scipy():
    data = sw.load_dataset("simulated_sandbar_ageing")
    x, y = data[["A1", "C1"]].dropna().to_numpy().T
    bias, line = sw.ageing_bias(data, "A1", "C1"), stats.linregress(x, y)
    assert bias.tests.loc["slope", "statistic"] == pytest.approx((line.slope - 1) / line.stderr)
    assert bias.tests.loc["paired_t", "p"] == pytest.approx(stats.ttest_rel(y, x).pvalue, rel=1e-6, abs=0)
    assert bias.tests.loc["wilcoxon", "p"] == pytest.approx(
        stats.wilcoxon(y, x, correction=True, method="approx").pvalue, rel=1e-6, abs=0
    )
    at_8 = y[x == 8]
    assert bias.by_age.loc[8, ["lower", "upper"]].tolist() == pytest.approx(
        stats.t.interval(0.95, len(at_8) - 1, at_8.mean(), stats.sem(at_8))
    )
    assert bias.agreement_table.loc[8, 7] == len(bias.animals(8, 7)) == (at_8 == 7).sum()
    assert bias.biased and "younger" in bias.summary


def verdicts(rule, rows, columns, **options):
    result = sw.consensus_ages(pd.DataFrame(rows, columns=columns), rule=rule, **options)
    return result.ages.astype(object).fillna(result.rejected).tolist()


def test_booths_rule():
    rows = [(5, 5, nan), (5, 7, 7), (5, 6, 4), (5, 8, 5), (5, 6, nan), (nan, 5, 5)]
    assert verdicts("booth", rows, ["read1", "read2", "read3"]) == [
        5,
        7,
        "the third read matches neither of the first two",
        "the first two reads differ by more than two",
        "the first two reads differ and there is no third",
        "the first or second read is missing",
    ]


def test_majority():
    rows = [(3, 3, 3, 4), (3, 3, 4, 4), (3, 3, nan, 4), (3, nan, nan, nan)]
    assert verdicts("majority", rows, list("abcd")) == [
        3,
        "no majority among the reads",
        3,
        "fewer than two reads",
    ]


@pytest.mark.filterwarnings("ignore:Reads of one animal usually agree")
def test_mcauleys_rule():
    one = [(4, 4, 9, 1, 1, 4), (4, 5, 9, 3, 2, 4), (4, 5, 9, 2, 2, 4), (4, 6, 9, 2, 2, 2), (4, 4, 5, 0, 1, 2)]
    columns = ["A1", "A2", "A3", "A1_readability", "A2_readability", "A3_readability"]
    assert verdicts("mcauley", one, columns) == [4, 4, 5, "no two readable counts are within one of each other", 5]
    three = [(4, 4, 4, 4, 7, 7), (4, 4, 5, 5, 6, 6), (4, 4, 2, 7, 1, 9), (3, 4, 9, 9, 4, 4)]
    assert verdicts("mcauley", three, ["A1", "A2", "B1", "B2", "C1", "C2"]) == [
        4,
        "the readers do not agree",
        "fewer than two readers reached an age",
        4,
    ]


def test_a_long_table_equals_its_wide_one_and_feeds_growth():
    wide = sw.load_dataset("simulated_sandbar_ageing")
    long = pd.concat(
        pd.DataFrame(
            {
                "Shark ID": wide["shark"],
                "FL (cm)": wide["fork_length_cm"],
                "Reader": who,
                "Read": turn,
                "Band count": wide[f"{who}{turn}"],
                "Readability": wide[f"{who}{turn}_readability"],
            }
        )
        for who in "ABC"
        for turn in (1, 2, 3)
    )
    first, second = (sw.assess_ageing(table, rule="mcauley") for table in (wide, long))
    assert second.ape == pytest.approx(first.ape) and second.symmetry.equals(first.symmetry)
    fits = [sw.fit_growth(result.consensus, fixed={"L0": 42.5}) for result in (first, second)]
    assert fits[0].n == first.consensus.n == 300 - len(fits[0].left_out) and fits[1].nll == pytest.approx(
        fits[0].nll
    )
    assert "These data are simulated." in fits[0].warnings


def test_the_number_of_a_read_is_not_taken_for_its_count():
    long = pd.DataFrame({"shark": [1, 1, 2, 2], "read": [1, 2, 1, 2]})
    with pytest.raises(sw.DataError, match="No column looks like the band count"):
        sw.ageing_precision(long)
    assert sw.ageing_precision(long.assign(read=[4, 4, 9, 11])).ape == pytest.approx(5)


def test_back_calculation_by_hand():
    data = pd.DataFrame(
        {"length": [50, 90, 170, 100, 80], "radius": [2, 4, 8, nan, 3.5], "radius_1": [1, 2, 2, 1, nan]}
    )

    def second_animal(method, **options):
        return sw.back_calculate(data, method, **options).lengths["length"][1]

    # Length is exactly 10 + 20 R.
    assert [second_animal(method) for method in ("dahl_lea", "linear", "quadratic")] == pytest.approx([45, 50, 50])
    assert second_animal("fraser_lee", birth_length=36, birth_radius=1) == pytest.approx(90 - 2 * 54 / 3)
    assert sw.back_calculate(data).flagged.to_dict() == {3: "no radius at capture", 4: "no band radii"}
    assert sw.back_calculate(data).comparison.loc[1, "linear"] == pytest.approx((130 - 310) / 3)
    curved = data.head(3).assign(length=lambda d: 5 + d["radius"] ** 2)
    assert sw.back_calculate(curved, "quadratic").lengths["length"].tolist() == pytest.approx([6, 9, 9])
    with pytest.raises(sw.DataError, match="length at birth, and the radius at birth"):
        second_animal("fraser_lee")


@pytest.mark.parametrize("method", ["dahl_lea", "linear", "quadratic", "fraser_lee"])
def test_the_bass_at_its_capture_radius_has_its_capture_length(reference, method):
    data = pd.read_csv(reference / "smallmouth_bass_radii.csv")
    result = sw.back_calculate(
        data.assign(radius_13=data["radius_at_capture"]),
        method,
        birth_length=10,
        birth_radius=0.1,
        edge_is_band=True,
    )
    last = result.lengths.query("age == 13").set_index("animal")["length"]
    assert len(last) + len(result.flagged) == 445 and len(last) > 400
    assert last.to_numpy() == pytest.approx(data["length"][last.index])
    line = stats.linregress(data["radius_at_capture"], data["length"])
    assert result.regression.loc["linear", ["a", "b"]].tolist() == pytest.approx([line.intercept, line.slope])


def test_back_calculated_growth_is_resampled_by_animal():
    back = sw.back_calculate(sw.load_dataset("simulated_sandbar_ageing").head(80))
    fit, naive = sw.fit_growth(back), sw.fit_growth(back, animal=False)
    assert any("not independent" in warning for warning in fit.warnings)
    by_animal, by_row = (f.bootstrap(400).band([8]).eval("upper - lower").item() for f in (fit, naive))
    assert by_animal > 1.8 * by_row
    with pytest.raises(sw.DataError, match="'cases'"):
        fit.bootstrap(kind="parametric")


def test_booths_chemical_marks():
    data = sw.load_dataset("gully_chemical_marks")
    result, line = sw.band_periodicity(data), stats.linregress(data["years_at_liberty"], data["bands_beyond_mark"])
    assert [result.slope, result.se] == pytest.approx([line.slope, line.stderr])
    assert (
        result.p == pytest.approx(2 * stats.t.sf(abs(line.slope - 1) / line.stderr, 5))
        and "consistent with one" in result.summary
    )


def test_edges_by_hand():
    data = pd.DataFrame(
        {
            "month": ["Jan", "January", "Jul", "jul", "Jul"],
            "edge": ["opaque", "Opaque", "translucent", "translucent", "opaque"],
            "radius_0": 1.0,
            "radius_1": [2, 2, 3, 2, nan],
            "radius_2": [2.5, nan, 4, nan, nan],
            "radius": [2.6, 2.4, 4.9, 2.7, 1.5],
        }
    )
    result = sw.edge_analysis(data)
    assert result.n == 4 and result.table["ratio"].to_dict() == pytest.approx({1: 0.3, 7: 0.8})
    assert result.tests["chi2"].to_dict() == pytest.approx({"ratio": 2.4, "edge": 4})


def test_worn_spines_by_hand():
    data = pd.DataFrame(
        {"bands": [2, 8, 18, 10], "base_diameter": [1, 2, 3, 4], "wear_diameter": [nan, nan, 0.2, 2]}
    )
    result = sw.correct_worn_spines(data, unworn_below=0.5)
    assert [result.a, result.b, *result.ages] == pytest.approx([2, 2, 2, 8, 18, 18])
    assert sw.correct_worn_spines(data, unworn_below=0.5, bands_before_birth=2).ages[3] == pytest.approx(16)


def test_length_conversions():
    given = sw.LengthConversion(1.122, 6.004, "FL", "TL", "cm")
    assert given.convert(100) == pytest.approx(118.204) and given.invert(118.204) == pytest.approx(100)
    fork = pd.Series([50.0, 80, 120, nan])
    fitted = sw.fit_length_conversion(pd.DataFrame({"FL": fork, "TL": given.convert(fork)}), "FL", "TL")
    assert [fitted.slope, fitted.intercept, fitted.n] == pytest.approx([1.122, 6.004, 3])
