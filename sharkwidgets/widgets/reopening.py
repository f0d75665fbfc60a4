"""A saved analysis, back in its widget."""

from ..data.files import Source
from ..export import saved
from .ageing.inspector import AgeingInspector
from .elasticity.inspector import ElasticityInspector
from .growth.explorer import GrowthExplorer
from .parts.workbench import Workbench
from .tagging.profiler import TaggingProfiler

_WIDGETS = {
    kind.__name__: kind for kind in (AgeingInspector, ElasticityInspector, GrowthExplorer, TaggingProfiler)
}


def open_analysis(source: Source) -> Workbench:
    """The widget that was saved with `.save(path)`, with its data, choices and seed."""
    kind, settings = saved.loads(source)
    widget_class = _WIDGETS.get("ElasticityInspector" if kind == "LifeHistory" else kind)
    if widget_class is None:
        raise saved.damaged("it names no widget")
    widget = widget_class()
    try:
        widget._restore(kind, settings)
    except Exception:
        widget.close()
        raise
    return widget
