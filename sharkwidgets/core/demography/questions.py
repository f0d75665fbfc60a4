"""The defaults of a life history that move the answer, and which only its owner can settle."""

from math import exp

from ..errors import Remedy
from ..notes import Note, caution, question
from . import origins
from .inputs import LifeInputs
from .unknowns import UNKNOWN
from .vitals import Vitals

DONT_KNOW = "I don't know"
# The questions that are asked together, since their defaults pull against each other.
# The first answer raises F_MSY and the others lower it, so in this order they meet no false conflict.
INTERVIEW = {
    "max_age_from_sample": "How old do females get?",
    "gestation_not_given": "How long is a pregnancy, or the time until eggs hatch?",
    "whole_band_counts": "Are the ages whole counts of bands?",
}


def gestation_question() -> Note:
    remedies = [
        Remedy("About 6 months", gestation_delay=0.5),
        Remedy("About a year", gestation_delay=1),
        Remedy("About 2 years", gestation_delay=2),
        Remedy("None: maturity here is the first birth", gestation_delay=0),
        Remedy(DONT_KNOW, gestation_delay=UNKNOWN),
    ]
    why = "Until you say, females are taken to give birth as soon as they mature, which makes the answer too high."
    words = f"{INTERVIEW['gestation_not_given']} {why}"
    return question("gestation_not_given", words, "Gestation is taken as 0.", remedies).changed(why=why)


def of_defaults(life: LifeInputs, vitals: Vitals) -> list[Note]:
    said = []
    is_users = origins.users_inputs(life) and not (origins.is_what_if(life) or origins.unaccepted(life))
    # An ogive of births, which gives the breeding cycle, holds the gestation too.
    is_settled = origins.origin_of(life, "gestation_delay") != origins.DEFAULT or origins.link_of(
        life, "breeding_cycle"
    )
    if is_users and not is_settled:
        said.append(gestation_question())
    if life.first_year_survival is None and vitals.natural[0] == vitals.natural[-1]:
        survival = exp(-vitals.natural[0].item())
        words = (
            f"Pups are taken to survive their first year as well as adults do ({survival:.0%}). If fewer do, the "
            "answer is too high: give the first-year survival."
        )
        said.append(caution("pups_survive_as_adults", words))
    if not life.has_selectivity:
        words = (
            "Fishing is taken to act on every age from birth. Give an age or a length at capture if it does not."
        )
        said.append(caution("every_age_fished", words))
    return said
