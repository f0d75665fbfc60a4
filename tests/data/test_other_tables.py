"""Maturity by stage and by class, life histories, and matrices."""

import numpy as np
import pandas as pd
import pytest

import sharkwidgets as sw

from ..conftest import CASES, error_of, printed, said

CLASSES = pd.read_csv(CASES / "maturity_by_class.csv")
LIFE = {"max_age": 36, "age_at_maturity": 16, "litter_size": 7, "breeding_cycle": 2, "M": 0.11, "F": 0.01}


@pytest.mark.parametrize(
    "data",
    [
        CLASSES.assign(immature=CLASSES["n"] - CLASSES["mature"]).drop(columns="n"),
        CLASSES.assign(mature=(CLASSES["mature"] / CLASSES["n"]).round(2)),
        CLASSES.assign(**{"% mature": (100 * CLASSES["mature"] / CLASSES["n"]).round()}).drop(columns="mature"),
        CLASSES.assign(TL=[f"{middle - 5}-{middle + 4}" for middle in CLASSES["TL"]]),
        CLASSES.rename(columns={"TL": "Length class", "n": "Total", "mature": "No. mature"}),
        CLASSES.assign(length_min=CLASSES["TL"] - 5, length_max=CLASSES["TL"] + 5).drop(columns="TL"),
    ],
)
def test_counts_by_class_as_people_keep_them(data):
    fit = sw.fit_maturity(data)
    assert (fit.n, fit["x50"]) == (71, printed("104.54"))


@pytest.mark.parametrize(
    "stages", [[1, 2, 3, 4, 5], ["I", "II", "III", "IV", "V"], ["yoy", "maturing", "ripe", "gravid", "spent"]]
)
def test_stages_are_offered_in_their_order(stages):
    data = pd.read_csv(CASES / "maturity_stages.csv").replace(dict(zip("ABCDE", stages, strict=True)))
    remedy = next(own for own in error_of(sw.fit_maturity, data).remedies if len(own["mature_stages"]) == 3)
    assert set(remedy["mature_stages"]) == set(stages[2:])
    assert sw.fit_maturity(data, **remedy)["x50"] == printed("102.62")


def test_a_stage_that_no_animal_has_is_a_doubt():
    with pytest.warns(sw.DataWarning, match="no stage"):
        sw.fit_maturity(CASES / "maturity_stages.csv", mature_stages=["C", "D", "EE"])


def test_the_sandbars_maternity(reference):
    """Harry et al. (2024). Its plateau stands for the breeding cycle, which is not counted again."""
    options = {"mature": "maternal", "length_unit": "cm"}
    with pytest.warns(sw.DataWarning, match="Lack of fit"):
        assert sw.fit_maturity(reference / "sandbar_maternity.csv", **options)["x50"] == printed("174.05")
    fit = sw.fit_maturity(reference / "sandbar_maternity.csv", plateau=True, **options)
    assert [fit["x50"], fit["x95"], fit["plateau"]] == pytest.approx([160.1333, 174.4099, 0.48005], rel=1e-4)
    assert (fit.n, fit.nll) == (1087, printed("414.8846")) and fit.bootstrap(50).failed == 0
    life = sw.load_life_history("simulated_sandbar").with_maturity(fit)
    assert life.breeding_cycle == pytest.approx(1 / 0.48005, rel=1e-4)
    assert sw.fit_maturity(reference / "sandbar_maternity.csv", plateau=0.5, **options)["plateau"] == 0.5


def life_file(**changes):
    return "\n".join(["input,value", *(f"{name},{value}" for name, value in {**LIFE, **changes}.items())]).encode()


@pytest.mark.parametrize("name", LIFE)
@pytest.mark.parametrize("mark", ["#N/A", "?", "about 2"])
def test_an_unknown_input_is_never_defaulted(name, mark):
    with pytest.raises(sw.DataError, match=name):
        sw.read_life_history(life_file(**{name: mark}))


@pytest.mark.parametrize("name", ["M", "F", "temperature"])
def test_a_row_left_blank_is_said(name):
    with pytest.warns(sw.DataWarning, match=f"{name} has no value in line"):
        life = sw.read_life_history(life_file(**{name: ""}))
    assert f"{name} has no value" in said(sw.analyse_population(life))


def test_a_life_table_as_people_type_it():
    text = "Parameter;Estimate;CV;SE;Source\nMax age;36;;;a\nage at maturity;16;;1,5;\n"
    text += "Litter size;7;0,1;;\nM;0,11;;;\n"
    life = sw.read_life_history(text.encode())
    assert (life.max_age, life.M, life.uncertainty["age_at_maturity"]) == (36, 0.11, sw.Normal(sd=1.5))
    assert life.uncertainty["litter_size"].sd == pytest.approx(np.sqrt(np.log(1.01)))
    assert life.warnings == ["Column 'Source' is not used."]


@pytest.mark.parametrize(
    "text",
    [
        "0,0.1,1.4\n0.6,0.5,0\n0,0.3,0.85",
        "0;0,1;1,4\n0,6;0,5;0\n0;0,3;0,85",
        "0 0.1 1.4\n0.6 0.5 0\n0 0.3 0.85",
        "Our matrix\n\npup,juv,adult\n0,0.1,1.4\n0.6,0.5,\n,0.3,0.85\nFrom the 2019 survey",
        "pup,0,0.1,1.4\njuv,0.6,0.5,0\nadult,0,0.3,0.85",
        ",1,2,3\n1,0,0.1,1.4\n2,0.6,0.5,0\n3,0,0.3,0.85",
        '"pup" "juv" "adult"\n"pup" 0 0.1 1.4\n"juv" 0.6 0.5 0\n"adult" 0 0.3 0.85',
        "to,pup,juv,adult\nadult,0,0.3,0.85\npup,0,0.1,1.4\njuv,0.6,0.5,0",
    ],
)
def test_a_matrix_with_or_without_labels(text):
    result, scope = sw.analyse_matrix(text.encode()), {}
    assert result.matrix.tolist() == [[0, 0.1, 1.4], [0.6, 0.5, 0], [0, 0.3, 0.85]]
    exec(sw.to_code(result), scope)
    assert scope["result"].growth_rate == printed("1.1851")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("0,2\n0.5,?", "line 2"),
        ("0,2\n-0.5,0.4", "negative"),
        ("0,2,1\n0.5,0.4,0", "square"),
        ("a,b\nc,d", "no numbers"),
    ],
)
def test_a_matrix_that_cannot_be_read(text, message):
    with pytest.raises(sw.DataError, match=message):
        sw.analyse_matrix(text.encode())


def test_a_transposed_matrix_is_a_doubt():
    with pytest.warns(sw.DataWarning, match="down the first column"):
        sw.analyse_matrix(b"0,0.6,0\n0.1,0.5,0.3\n1.4,0,0.85")


def test_one_of_several_matrices(reference):
    """The true change from 1985 to 1986, by R's popbio."""
    path = reference / "hudsonia_matrices.csv"
    first, second, *_ = (sw.analyse_matrix(path, **way) for way in error_of(sw.analyse_matrix, path).remedies)
    assert second.growth_rate - first.growth_rate == printed("0.050466")
