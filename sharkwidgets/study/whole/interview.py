"""The three questions that a study asks together, and what it says of its oldest animal.

No gestation, and band counts taken as exact ages, each raise F_MSY. The oldest animal as maximum age lowers it.
"""

from math import floor

import numpy as np

from ...core.arrays import generator
from ...core.demography.inputs import FISHERY
from ...core.demography.questions import DONT_KNOW, INTERVIEW, gestation_question
from ...core.demography.unknowns import PART_YEAR, UNKNOWN
from ...core.errors import Remedy
from ...core.notes import Note, conflict, doubt, question, record
from .changes import exclusions
from .chapter import StudySoFar
from .inputs import Input
from .life import Part
from .oldest import Aged, Animal

UNKNOWN_MAX_AGE = Remedy(DONT_KNOW, inputs={"max_age": UNKNOWN})


def _of_gestation(study: StudySoFar) -> list[Note]:
    if "gestation_delay" in (*study.makings.values, *study.makings.held):
        return []
    asked = gestation_question()
    return [asked.with_remedies(Remedy(remedy.words, inputs=dict(remedy)) for remedy in asked.remedies)]


def _of_band_counts(study: StudySoFar) -> list[Note]:
    in_use = [offer.aged for offer in study.makings.used.values() if offer.aged]
    if not any(aged.are_whole and aged.part_year is None for aged in in_use):
        return []
    why = (
        "An animal with 3 bands is 3½ on average. Until you say, they are taken as exact ages, which makes the "
        "answer too high."
    )
    words = f"{INTERVIEW['whole_band_counts']} {why}"
    remedies = [
        Remedy("Whole counts: add half a year", part_year=PART_YEAR),
        Remedy("Ages to the nearest year", part_year=0),
        Remedy(DONT_KNOW, part_year=UNKNOWN),
    ]
    return [question("whole_band_counts", words, "Whole-year ages are taken as exact.", remedies).changed(why=why)]


def _of_max_age(study: StudySoFar) -> list[Note]:
    if "max_age" in study.makings.values or (aged := study.makings.aged) is None:
        return []
    older = (
        f", though another animal is {aged.either_sex.age:.3g}" if aged.either_sex.age > aged.female.age else ""
    )
    why = (
        f"Until you say, the maximum age is {aged.max_age}, from the oldest that was aged ({aged.female.named})"
        f"{older}. A sample seldom holds the oldest, so that makes the answer too low."
    )
    words = f"{INTERVIEW['max_age_from_sample']} {why}"
    advice = 'give inputs={"max_age": ...}, as a number or as "unknown".'
    return [question("max_age_from_sample", words, aged.brief, [UNKNOWN_MAX_AGE], advice).changed(why=why)]


def questions(study: StudySoFar) -> list[Note]:
    return [*_of_gestation(study), *_of_band_counts(study), *_of_max_age(study)]


def would_add(study: StudySoFar) -> dict[str, str]:
    """The optional inputs that are still to be given, and what each would add."""
    makings = study.makings
    given = {
        "A growth curve (L∞, k and the size at birth)": (
            makings.has(Part.CURVE),
            "give yield by weight, and allow size limits",
        ),
        "The age or length at capture": (
            makings.values.keys() & set(FISHERY),
            "fit the advice to the sizes that are fished",
        ),
        "A measured M": ("M" in makings.values, "usually narrow the intervals most"),
        "First-year survival": (
            "first_year_survival" in makings.values,
            "allow for pups dying faster than adults",
        ),
        "The present F": (makings.has(Part.FISHING), "show whether there is overfishing now"),
    }
    return {what: gain for what, (is_given, gain) in given.items() if not is_given}


def what_more_would_add(study: StudySoFar) -> list[Note]:
    gains = " ".join(f"{what} would {gain}." for what, gain in would_add(study).items())
    return [record("optional_inputs", f"The rest is optional. {gains}")] if gains else []


def the_oldest(study: StudySoFar, aged: Aged) -> Animal:
    """The animal that the maximum age rests on, or would."""
    return aged.either_sex if study.given.get("max_age", Input()).value == UNKNOWN else aged.female


def leaving_out(study: StudySoFar, aged: Aged, animal: Animal, words: str) -> Remedy:
    return Remedy(words, exclude=exclusions(study.settings, study.sheets, aged.table, [], [animal.label]))


def _greatest(given: Input, value: float) -> float:
    """The top of the 95% range of an input that was given."""
    if given.uncertainty is None:
        return value
    return max(value, float(np.quantile(given.uncertainty.draw(generator(1), (2000,), value), 0.975)))


def of_the_oldest(study: StudySoFar) -> list[Note]:
    """It may be older than the maximum age that was given; or it may set that age, and look like a slip."""
    given, aged = study.given.get("max_age", Input()), study.makings.aged
    if aged is None:
        return []
    if given.number is None:
        if not (animal := the_oldest(study, aged)).stands_alone:
            return []
        brief = (
            f"One animal ({animal.named}) sets the maximum age: it is {animal.age:.3g}, and the next oldest is "
            f"{animal.next_age:.3g}."
        )
        remedies = [leaving_out(study, aged, animal, "Leave out that animal")]
        return [doubt("max_age_from_one_animal", f"{brief} Check its age for a slip.", brief, remedies)]
    animal = aged.either_sex
    if floor(animal.age) <= _greatest(given, given.number):
        return []
    brief = (
        f"The maximum age is given as {given.number:g}, but an animal in the data is over that, at "
        f"{animal.age:.3g}."
    )
    words = (
        f"{brief} It would have to be at least {floor(animal.age)}, unless that animal's age ({animal.named}) is "
        "wrong."
    )
    remedies = [
        Remedy("I don't know the maximum age", **UNKNOWN_MAX_AGE),
        leaving_out(study, aged, animal, "Leave out that animal"),
    ]
    return [conflict("animal_past_max_age", words, brief, remedies)]
