"""The choices about tag increments that the GrowthExplorer and the TaggingProfiler both offer."""

import ipywidgets as w

from .controls import Controls

MODELS = {
    "Francis": "francis",
    "Fabens": "fabens",
    "Random k, gamma": "gamma",
    "Random k, Weibull": "weibull",
    "Random k, log-normal": "lognormal",
}
COLUMNS = {
    "release_length": "Release length",
    "recapture_length": "Recapture length",
    "days": "Days at liberty",
    "years": "Years at liberty",
    "release_time": "Release date",
    "recapture_time": "Recapture date",
    "animal": "Animal (a row for each capture)",
}
_TERMS = {
    "Growth variability ν": "nu",
    "Measurement SD s": "s",
    "Measurement bias m": "m",
    "Outliers p": "p",
    "Season": "season",
}


def terms_control(controls: Controls) -> w.SelectMultiple:
    return controls.several("terms", "Terms", "The parts of Francis's model to include", _TERMS)
