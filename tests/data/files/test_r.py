"""Files that R itself wrote, by tests/cases/r/write.R."""

import gzip

import pandas as pd
import pytest

import sharkwidgets as sw

from ...conftest import CASES, codes, curve_a, error_of

R = CASES / "r"


@pytest.mark.parametrize("name", ["workspace", "workspace_ascii", "workspace_version_2"])
def test_a_table_among_objects_of_every_other_kind(name):
    assert sw.read_table(R / f"{name}.RData").to_numpy().tolist() == curve_a().to_numpy().tolist()
    assert sw.read_table(R / f"{name}.RData", "fit$model").columns.tolist() == ["TL", "age"]


@pytest.mark.parametrize("name", ["kinds", "kinds_ascii", "kinds_native"])
def test_a_column_of_each_class(name):
    frame = sw.read_table(R / f"{name}.rds")
    assert frame.drop(columns=["id", "sorted"]).iloc[1].isna().all()
    clock = [pd.Timestamp("2019-01-01 00:37"), pd.Timestamp("2020-07-01 23:30")]
    assert frame.drop(index=1).to_dict("list") == {
        "id": [1, 3],
        "name": ['é ?\\ "x"', "ñ"],
        "sorted": [1, 3],
        "stage": ["b", "a"],
        "mature": [1, 0],
        "day": [pd.Timestamp("2019-01-01"), pd.Timestamp("2020-07-01")],
        "liberty": [pd.Timedelta(days=10.5), pd.Timedelta(days=700)],
        **dict.fromkeys(["auckland", "honolulu", "parts"], clock),
    }
    assert codes(frame) == ["nested_columns"] and "'matrix', 'list' and 'frame'" in frame.attrs["notes"][0]


def test_times_with_no_zone_are_dates_if_all_are_midnights():
    frame = sw.read_table(R / "no_zone.rds").dropna()
    for place in ("sydney", "london", "lima"):
        assert frame[place].astype(str).tolist() == ["2019-01-01", "2020-07-01"]
    assert codes(frame) == [*["times_as_local_dates"] * 3, "times_in_utc"]


def test_integers_too_long_for_a_float():
    assert sw.read_table(R / "long_tags.rds")["tag"].dropna().tolist() == [2**53 + 1, 2**53 + 2]


def test_a_file_that_is_cut_short_is_damaged():
    packed = (R / "kinds.rds").read_bytes()
    for content in (packed[:300], gzip.decompress(packed)[:900]):
        assert "damaged" in str(error_of(sw.read_table, content))


@pytest.mark.parametrize("name", ["list.rds", "one_column_matrix.rds"])
def test_columns_that_are_not_quite_a_data_frames(name):
    assert sw.read_table(R / name).to_numpy().tolist() == curve_a().to_numpy().tolist()


def test_loose_vectors_are_a_table_for_each_length():
    assert sw.fit_growth(R / "vectors.RData").values == pytest.approx(sw.fit_growth(curve_a()).values)
    assert sw.read_table(R / "vectors.RData", "years")["years"].tolist() == [2001, 2002, 2003]
    assert sw.read_table(R / "vector.rds")["value"].tolist() == curve_a()["TL"].tolist()


def test_counts_made_by_table():
    assert sw.read_table(R / "counts.rds").to_dict("list") == {"age": [3, 4, 5, 6], "count": [80, 40, 20, 10]}
