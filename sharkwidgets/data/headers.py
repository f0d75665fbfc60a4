"""What a column holds, and in which unit, from its name as people write it."""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

_UNITS = {
    "mm": "mm|millimet(er|re)s?",
    "cm": "cm|centimet(er|re)s?",
    "m": "m|met(er|re)s?",
    "in": "in|inch|inches",
    "ft": "ft|feet",
    "g": "g|grams?",
    "kg": "kg|kilograms?",
    "lb": "lbs?|pounds",
    "years": "y|yrs?|years?|anos|ans|jahre",
    "months": "mos?|mths?|months?|meses|mois",
    "weeks": "wks?|weeks?",
    "days": "d|days?|dias|jours|tage",
}
_MEASURES = {
    "Total length": r"\b(tl|stl|lt|total length|length total)\b",
    "Fork length": r"\b(fl|lf|fork)\b",
    "Precaudal length": r"\b(pcl|pre ?caudal)\b",
    "Disc width": r"\b(dw|dis[ck] width)\b",
    "Standard length": r"\b(sl|standard length)\b",
    "Weight": r"\b(weight|wt|mass)\b",
}


def unit_word(text: str) -> str | None:
    word = text.strip(" ()[].").lower()
    return next((unit for unit, pattern in _UNITS.items() if re.fullmatch(pattern, word)), None)


class Header(NamedTuple):
    words: str
    """The name in lower-case words, without its unit."""
    unit: str | None
    measure: str


@lru_cache(maxsize=4096)
def parse(name: str) -> Header:
    plain = unicodedata.normalize("NFKD", name.replace("Δ", "delta ").replace("#", " n "))
    plain = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", "".join(c for c in plain if not unicodedata.combining(c)))
    plain = re.sub(r"(?i)(?<![a-z])(tl|fl|pcl|dw|length|len|age)(mm|cm|yrs?|years)(?![a-z])", r"\1 \2", plain)
    words = re.findall(r"[^\W\d_]+|\d+", plain.lower())
    # One letter, or "in", is a unit only at the end; "length in cm" is in centimetres.
    places = [
        i
        for i, word in enumerate(words)
        if unit_word(word) and ((len(word) > 1 and word != "in") or i == len(words) - 1)
    ]
    unit = None
    if places and len(words) > 1:
        unit = unit_word(words.pop(place := places[-1]))
        if place and words[place - 1] == "in":
            del words[place - 1]
    text = " ".join(words)
    return Header(text, unit, next((m for m, pattern in _MEASURES.items() if re.search(pattern, text)), "Length"))


@dataclass(frozen=True)
class Role:
    """A part that a column can play.

    `patterns` are tried in turn, and the first that matches any column counts.
    """

    keyword: str
    meaning: str
    patterns: tuple[str, ...]
    never: str = "$^"

    def candidates(self, names: Iterable[str]) -> list[str]:
        allowed = [name for name in names if not re.search(rf"\b({self.never})\b", parse(name).words)]
        matches = ([name for name in allowed if re.fullmatch(p, parse(name).words)] for p in self.patterns)
        return next(filter(None, matches), [])


def _has(*alternatives: str) -> str:
    """A pattern for names with a word from each set of alternatives, in any order."""
    return "".join(rf"(?=.*\b({words})\b)" for words in alternatives) + ".*"


_SIZE = (
    "length|lengths|len|lngth|size|l|tl|stl|fl|pcl|sl|dw|lt|lf|dis[ck] width|(total|"
    "fork)length|longitud|talla|longueur|taille|lange|comprimento"
)
_RELEASE = "release|released|rel|tag|tagged|tagging|mark|marked|marking|initial|first|start|1|0|o"
_RECAPTURE = "recapture|recaptured|recap|rec|recovery|recovered|final|second|last|end|2|f"
_WHEN = "date|time|t|datetime"
_NOT_SIZE = (
    f"min|max|lower|upper|from|to|class|bin|group|sd|se|sample|litter|clasper|radius|birth|mesh|hook|{_WHEN}"
)

AGE = Role(
    "age",
    "age",
    ("age|ages|edad|alter|idade|eta", _has("age|ages"), "years?|t|bands?|band (count|pairs)|annuli"),
    "maturity|sd|se|method|reader|structure|error",
)
LENGTH = Role("length", "length", (_has(_SIZE), _has("weight|wt|mass|width")), _NOT_SIZE)
LENGTH_FROM = Role("length_from", "lower limit of each length class", (_has(_SIZE, "min|lower|from"),))
LENGTH_TO = Role("length_to", "upper limit of each length class", (_has(_SIZE, "max|upper|to"),))
COUNT = Role(
    "count",
    "number of animals in each row",
    ("counts?|freq|frequency|n|(n|number|no|num)( of)? (fish|sharks|rays|animals|individuals)",),
)
ANIMAL = Role(
    "animal",
    "identity of each animal",
    ("(animal|fish|shark|ray|specimen|sample|individual|tag)( (id|no|n|number|code))?|id|fishid",),
)
SEX = Role("sex", "sex", ("sex|gender|sexo|sexe|geschlecht",))
MATURE = Role(
    "mature",
    "maturity state",
    ("(is )?mature|maturity|mat|maturity (status|state)", _has("mature|maturity|mat")),
    f"age|{_SIZE}",
)

RELEASE_LENGTH = Role(
    "release_length", "length at release", (_has(_SIZE, _RELEASE), "lo|li|lm", _has(_SIZE, "capture")), _NOT_SIZE
)
RECAPTURE_LENGTH = Role("recapture_length", "length at recapture", (_has(_SIZE, _RECAPTURE), "lf|lr"), _NOT_SIZE)
LIBERTY = Role(
    "years",
    "time at liberty",
    (_has("liberty|large|elapsed|duration"), "days?|years|months|out|free|dal|tal|dt|delta ?t|time|interval"),
)
RELEASE_TIME = Role("release_time", "date of release", (_has(_WHEN, _RELEASE), "released|tagged|release|tagging"))
RECAPTURE_TIME = Role(
    "recapture_time", "date of recapture", (_has(_WHEN, _RECAPTURE), "recaptured|recovered|recapture")
)

YEAR = Role("year", "year", ("year|yr|ano|annee|jahr", "season|calendar|study|fishing"))
TAG_TYPE = Role("tag_type", "tag type", ("tag ?type|type( of tag)?|tag( kind| model)?",))
RELEASED = Role("released", "number of tags released", (_has("released|releases|tagged|marked|deployed"),))
RECAPTURED = Role(
    "recaptured",
    "number of recaptures",
    (_has("recaptured|recaptures|recaps?|returned|returns"), _has("recovered|recoveries")),
    "shed",
)
SHED = Role("shed", "number of shed tags found", (_has("shed|sheds|wash ?ups?|washed|fouled|fouling"),))
EFFORT = Role("effort", "fishing effort", (_has("effort"),))

READ = Role(
    "read", "band count", ("age|count|bands?|band (count|pairs)|(estimated|read) age|age estimate|annuli",)
)
READER = Role("reader", "reader", ("(reader|ager|observer)( (id|name))?",))
READ_NUMBER = Role(
    "read_number", "number of the read", ("(read|reading|replicate|rep|trial|round|centrum)( (no|n|number))?",)
)
READABILITY = Role("readability", "readability score", (_has("readability|score|quality|clarity|confidence"),))
RADIUS = Role(
    "radius",
    "radius at capture",
    ("(centrum |vertebral? |total )?(radius|rad|cr|vr|r)( at)?( (capture|cap|edge|total|c))?|radcap|crc|rc",),
)
BAND_RADIUS = re.compile(
    r"(?:(?:band |ring )?(?:radius|rad|cr|r|anu|annulus)(?: at)?(?: band| ring)?) (\d+)|(?:band|ring) (\d+) radius"
)
BANDS_BEYOND = Role(
    "bands", "number of bands beyond the mark", (_has("beyond|distal|after|post|since"), "bands|zones|band pairs")
)
MONTH = Role("month", "month of capture", ("month|mes|mois|monat|(of )?capture", _has("date")))
RATIO = Role("ratio", "marginal increment ratio", ("mir|rmi|(relative )?marginal increment( ratio)?",))
EDGE = Role("edge", "edge type", ("(centrum )?edge( (type|state|class))?",))
SPINE_BANDS = Role("bands", "number of bands counted", (_has("bands|band|annuli|count|age"),))
BASE_DIAMETER = Role("base_diameter", "diameter at the spine's base", (_has("base|basal|sbd|ebd"),))
WEAR_DIAMETER = Role("wear_diameter", "diameter at the no-wear point", (_has("wear|worn|nwp"),))
