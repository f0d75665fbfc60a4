"""A self-contained HTML report."""

import platform
from base64 import b64encode
from collections.abc import Mapping, Sequence
from html import escape
from importlib.metadata import version
from typing import Any

import pandas as pd

from .._version import __version__
from ..display.charts import Chart
from ..display.tables import bullets_html, table_html
from ..study.step import Step

_STYLE = """
body { font: 15px/1.5 system-ui, sans-serif; max-width: 62em; margin: 2em auto; padding: 0 1em; color: #222 }
table { border-collapse: collapse; font-size: 13px; margin: .5em 0 } td, th { padding: 2px 10px }
thead th { border-bottom: 1px solid #888 } img { width: 49%; min-width: 22em; vertical-align: top }
pre { background: #f5f5f5; padding: 1em; overflow: auto; max-height: 30em }
"""
# Each is cited by the key that appears in a methods paragraph.
REFERENCES = {
    "Beamish": "Beamish RJ, Fournier DA (1981). "
    "A method for comparing the precision of a set of age determinations. "
    "Can. J. Fish. Aquat. Sci. 38: 982-983.",
    "Booth": "Booth AJ, Foulis AJ, Smale MJ (2011). Age validation, growth, mortality, "
    "and demographic modeling of spotted gully shark (Triakis megalopterus) from the "
    "southeast coast of South Africa. Fish. Bull. 109: 101-112.",
    "Braccini": "Braccini JM et al. (2010), on stochastic growth models for the broadnose sevengill shark, "
    "Notorynchus cepedianus.",
    "Brooks": "Brooks EN, Powers JE, Cortés E (2010). Analytical reference points for age-structured models: "
    "application to data-poor fisheries. ICES J. Mar. Sci. 67: 165-175.",
    "Harry et al. 2019": "Harry AV, Butcher PA, Macbeth WG, Morgan JAT, Taylor SM, Geraghty PT (2019). "
    "Life history "
    "of "
    "the "
    "common blacktip shark, Carcharhinus limbatus, from central eastern Australia and comparative demography of a "
    "cryptic shark complex. Mar. Freshw. Res. 70: 834-848.",
    "Harry et al. 2024": "Harry AV, Baremore IE, Piercy AN (2024). Quantifying maternal reproductive output of "
    "chondrichthyan fishes. Can. J. Fish. Aquat. Sci. 81.",
    "Caswell": "Caswell H (2001). Matrix population models: construction, analysis, and interpretation. Sinauer.",
    "Goldman": "Goldman KJ. Age and growth of elasmobranch fishes (book chapter).",
    "Govender": "Govender A, Birnie SL. Mortality estimates for juvenile dusky sharks Carcharhinus "
    "obscurus in South Africa using mark-recapture data.",
    "Kimura": "Kimura DK (1980). Likelihood methods for the von Bertalanffy growth curve. "
    "Fish. Bull. 77: 765-773.",
    "McAuley": "McAuley RB, Simpfendorfer CA, Hyndes GA, Allison RR, Chidlow JA, Newman SJ, Lenanton RCJ (2006). "
    "Validated age and growth of the sandbar shark, "
    "Carcharhinus plumbeus (Nardo 1827) in the waters off Western Australia.",
}


def _image(chart: Chart) -> str:
    from ..display.figure import draw

    picture = b64encode(draw([chart]).to_bytes("png", 130)).decode()
    return f'<img alt="{escape(chart.title)}" src="data:image/png;base64,{picture}">'


def report_html(
    step: Step[Any, Any],
    tables: Mapping[str, pd.DataFrame],
    charts: Sequence[Chart],
    warnings: Sequence[str],
    code: str,
) -> str:
    title, headline, methods, seed = step.title, step.headline, step.methods, step.settings.values().get("seed")
    libraries = ", ".join(f"{name} {version(name)}" for name in ("numpy", "scipy", "pandas", "emcee"))
    seeded = "Nothing here is random, so there is no seed" if seed is None else f"Random seed: {seed}"
    sections = {
        "Data": bullets_html(step.data_summary),
        "Warnings": bullets_html(warnings) or "<p>None.</p>",
        "Estimates": "".join(
            f"<h3>{escape(name)}</h3>{table_html(table)}"
            + bullets_html(said for said in table.attrs.get("warnings", ()) if said not in warnings)
            for name, table in tables.items()
        ),
        "Figures": "".join(map(_image, charts))
        + bullets_html(dict.fromkeys(chart.note for chart in charts if chart.note)),
        "Methods": f"<p>{escape(methods)}</p>"
        + bullets_html(text for key, text in REFERENCES.items() if key in methods),
        "Reproducing this": (
            f"<p>Versions: sharkwidgets {__version__}, Python {platform.python_version()}, {libraries}. "
            f"{seeded}.</p><pre>{escape(code)}</pre>"
        ),
    }
    body = "".join(f"<h2>{name}</h2>{content}" for name, content in sections.items())
    return (
        '<!doctype html><html lang="en"><meta '
        f'charset="utf-8"><title>{escape(title)}</title><style>{_STYLE}</style>'
        f"<h1>{escape(title)}</h1><p><strong>{escape(headline)}</strong></p>{body}</html>"
    )
