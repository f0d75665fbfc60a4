"""Precision, bias and consensus from a table of band counts, wide or long."""

import re
from collections.abc import Collection, Mapping, Sequence
from typing import Any

import pandas as pd

from ..core import limits
from ..core.ageing.assessment import AgeingAssessment
from ..core.ageing.bias import Bias, measure_bias
from ..core.ageing.consensus import Consensus, reach_consensus
from ..core.ageing.precision import Precision, measure_precision
from ..core.calls import Call, remember
from ..core.errors import DataError
from ..core.sample import Sample
from ..core.text import listing
from . import headers
from .table import ColumnError, Data, Table, Where, frame_of, takes_table

Readers = Mapping[str, Sequence[str]]
_PERSON = r"(reader|ager|observer)"


def _ages(table: Table, name: str) -> pd.Series:
    ages = table.numbers(name, ages=True)
    table.require(
        name, ages > limits.AGE, f"which is over {limits.AGE} years", "Correct it, or leave the cell empty."
    )
    return ages


def widen(
    data: Data, animal: str | None = None, reader: str | None = None, read: str | None = None
) -> pd.DataFrame:
    """A long table (a row per read) as a wide one, labelled by animal. A wide table is returned as it is."""
    table = Table(data)
    columns = table.frame.columns
    numbering = headers.READ_NUMBER.candidates(columns)
    if not (animal or reader or read):
        identities = headers.ANIMAL.candidates(columns)
        marked = headers.READER.candidates(columns) or numbering or headers.READ.candidates(columns)
        if not (identities and marked and table.frame[identities[0]].duplicated(keep=False).mean() > 0.5):
            return frame_of(data)
    animal, reader = table.column(headers.ANIMAL, animal), table.optional(headers.READER, reader)
    if not read and numbering and not headers.READ.candidates(columns):
        # "Read" may hold the count itself, but not if it merely runs 1, 2, 3 for every animal.
        turns = table.frame.groupby([animal, *filter(None, [reader])], dropna=False)[numbering[-1]]
        read = (
            None if turns.nunique().sum() == table.total and turns.agg(frozenset).nunique() == 1 else numbering[-1]
        )
    read = table.column(headers.READ, read)
    score, order = table.optional(headers.READABILITY), next((name for name in numbering if name != read), None)
    keys = {name: table.labels(name) for name in (animal, reader, order) if name}
    for name, labels in keys.items():
        table.require(name, labels.isna(), "where a value is needed", "Fill it in on every row.")
    who = keys[reader] if reader else pd.Series("read", table.frame.index)
    turn = keys[order] if order else (who.groupby([keys[animal], who]).cumcount() + 1).astype(str)
    long = pd.DataFrame(
        {"animal": keys[animal].astype(str), "who": who, "turn": turn, "count": _ages(table, read)}
    )
    table.require(
        order or animal,
        long.duplicated(["animal", "who", "turn"]),
        "a read that this animal already has",
        "Number each read once.",
    )
    single = reader and long["turn"].nunique() == 1
    long["name"] = (
        long["who"]
        if single
        else long["who"] + long["who"].str.contains(r"\d$").map({True: "_", False: ""}) + long["turn"]
    )
    ordered = long.assign(place=pd.to_numeric(long["turn"], errors="coerce")).sort_values(["who", "place", "turn"])
    if len(names := ordered["name"].unique()) > 100:
        raise DataError(
            f"The table has {len(names):,} different reads of an animal, "
            "over the limit of 100. Check animal= and reader=."
        )
    parts = [
        table.frame.drop(columns=[*keys, read, *filter(None, [score])]).groupby(long["animal"], sort=False).first()
    ]
    parts.append(long.pivot(index="animal", columns="name", values="count")[names])
    if score:
        parts.append(
            long.assign(score=table.numbers(score))
            .pivot(index="animal", columns="name", values="score")[names]
            .add_suffix(" readability")
        )
    wide = pd.concat(parts, axis=1).rename_axis(index="animal", columns=None)
    wide.attrs = {**table.attrs, "readers": ordered.groupby("who")["name"].unique().map(list).to_dict()}
    return wide


def read_columns(frame: pd.DataFrame) -> list[str]:
    """The columns that look like reads: numbered, or named for a reader, and not a radius, a length or a score."""
    if "readers" in frame.attrs:
        return [name for own in frame.attrs["readers"].values() for name in own if name in frame]
    found = []
    for name in map(str, frame.columns[frame.notna().any().to_numpy()]):
        words = headers.parse(name).words
        other = any(
            role.candidates([name]) for role in (headers.READABILITY, headers.LENGTH)
        ) and not re.fullmatch(r"l \d", words)
        radius = headers.BAND_RADIUS.fullmatch(words) and (
            words[:2] != "r " or bool(headers.RADIUS.candidates(map(str, frame.columns)))
        )
        if re.search(
            rf"\d$|\b({_PERSON}|read|reading|count|age) \w|\w (read|reading|count)$|^[a-z]$", words
        ) and not (other or radius):
            found.append(name)
    return [
        name
        for name in found
        if not re.search(r"\b(final|agreed|consensus|true|column|unnamed)\b", headers.parse(name).words)
    ]


def _readers(table: Table, reads: Sequence[str]) -> dict[str, list[str]]:
    """Reads such as A1 and A2 belong to reader A; "reader1" and "reader2" are two people."""
    known = {name: who for who, own in table.attrs.get("readers", {}).items() for name in own}
    readers: dict[str, list[str]] = {}
    for name in reads:
        stem = re.sub(r"(?i)(?<=\w)[\s_.-]+(read|reading|count)$", "", re.sub(r"[\s_.-]*\d+$", "", name))
        own = not stem or re.search(rf"(?i){_PERSON}$|^r$", stem)
        readers.setdefault(known.get(name, name if own else stem), []).append(name)
    return readers


class Reads:
    """The chosen reads of a table, checked, with who made each and how readable it was."""

    def __init__(
        self,
        data: Data,
        reads: Sequence[str] | None,
        *,
        readers: Readers | None = None,
        readability: Mapping[str, str] | None = None,
        length: str | None = None,
        agreed: str | None = None,
        animal: str | None = None,
        reader: str | None = None,
        read: str | None = None,
        exclude: Collection[Any] = (),
        where: Where = None,
    ) -> None:
        wide = widen(data, animal, reader, read)
        table = self.table = Table(wide, exclude, where)
        chosen = reads or [name for own in (readers or {}).values() for name in own] or read_columns(wide)
        self.names = list(
            dict.fromkeys(table.named(name, "reads") for name in ([chosen] if isinstance(chosen, str) else chosen))
        )
        if not self.names:
            raise ColumnError(
                "No columns look like reads. Name them with reads=[...]. "
                f"The columns are {listing(map(repr, wide.columns), 30)}.",
                "reads",
            )
        if not (reads or readers):
            table.notes.append(f"The reads are {listing(self.names, 12)}.")
        self.readers = _readers(table, self.names)
        if readers:
            self.readers = {who: [table.named(name, "readers") for name in own] for who, own in readers.items()}
            if {name for own in self.readers.values() for name in own} != set(self.names):
                raise DataError("readers must cover exactly the columns in reads. Give readers alone.")
        columns = {f"read:{name}": _ages(table, name) for name in self.names}
        self.scores = headers.READABILITY.candidates(table.frame.columns)
        by_read = {
            re.sub(r"\b(readability|score|quality|clarity|confidence)\b|\s", "", headers.parse(s).words): s
            for s in self.scores
        }
        for name in self.names:
            if score := (readability or {}).get(name) or by_read.get(headers.parse(name).words.replace(" ", "")):
                columns[f"score:{name}"] = table.numbers(table.named(score, "readability"))
        lengths = [name for name in headers.LENGTH.candidates(table.frame.columns) if name not in self.names]
        length = table.named(length, "length") if length else lengths[0] if len(lengths) == 1 else None
        columns |= {"length": table.numbers(length, positive=True)} if length else {}
        columns |= {"agreed": _ages(table, table.named(agreed, "agreed"))} if agreed else {}
        # Two animals with the same reads are no sign of a slip, unless something else is the same too.
        self.sample: Sample = table.sample(
            columns, {}, table.units(length, None), duplicates=wide.shape[1] > len(self.names)
        )
        self.all_reads = {*self.names, *read_columns(wide)}

    def consensus(self, rule: str) -> Consensus:
        frame = self.table.frame
        old_ages = [name for name in headers.AGE.candidates(frame.columns) if headers.parse(name).words == "age"]
        others = frame.drop(columns=[name for name in frame if name in {*self.all_reads, *self.scores, *old_ages}])
        others.attrs = {key: value for key, value in self.table.attrs.items() if key not in ("origin", "readers")}
        return reach_consensus(self.sample, self.readers, self.names, rule, others)


@takes_table
def ageing_precision(data: Data, reads: Sequence[str] | None = None, **options: Any) -> Precision:
    """Percent agreement, APE and CV of two or more reads.

    A wide table has a column per read. A long one has a row per read, with columns that `animal`, `reader` and
    `read` can name; its reads are then called A1, A2, B1 and so on. `readers={"A": ["a1", "a2"], ...}` says who
    made which, `length` names a length for `by_length`, and `agreed` names final ages to divide by, as Booth does.

    Checked against R's FSA on whitefish and shad.
    """
    found = Reads(data, reads, **options)
    return measure_precision(found.sample, found.readers, found.names)


@takes_table
def ageing_bias(data: Data, first: str, second: str, **options: Any) -> Bias:
    """Tests of whether the `second` read differs systematically from the `first`. Checked against R's FSA."""
    found = Reads(data, [first, second], **options)
    return measure_bias(found.sample, found.names[0], found.names[-1])


@takes_table
def consensus_ages(
    data: Data, reads: Sequence[str] | None = None, rule: str = "majority", **options: Any
) -> Consensus:
    """One age for each animal by the rule "majority", "booth" or "mcauley". The result goes into `fit_growth`.

    McAuley's rule uses readability columns named after their reads (A1_readability), or `readability={"A1": ...}`.
    """
    return Reads(data, reads, **options).consensus(rule)


@takes_table
def assess_ageing(
    data: Data,
    reads: Sequence[str] | None = None,
    rule: str = "majority",
    *,
    compare: Sequence[str] | None = None,
    **options: Any,
) -> AgeingAssessment:
    """Precision and consensus over `reads`, and bias between the pair in `compare`.

    That pair is by default the first reads of the first two readers, or the first two reads of a single reader.
    """
    found = Reads(data, reads, **options)
    precision = measure_precision(found.sample, found.readers, found.names)
    firsts = [own[0] for own in found.readers.values()]
    pair = list(compare or (firsts if len(firsts) > 1 else found.names)[:2])
    if len(pair) != 2:
        raise DataError("compare must name two reads.")
    others = {name: value for name, value in options.items() if name != "readers"}
    bias = (
        measure_bias(found.sample, *pair) if set(pair) <= set(found.names) else ageing_bias(data, *pair, **others)
    )
    chosen = {**({"reads": reads} if reads else {}), "rule": rule, **options}
    consensus = remember(found.consensus(rule), Call("consensus_ages", data, chosen))
    return AgeingAssessment(precision=precision, bias=bias, consensus=consensus)
