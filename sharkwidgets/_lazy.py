"""Finds and imports a public name when it is first used."""

import ast
import gc
import sys
from functools import cache
from importlib import import_module
from pathlib import Path

_LAYERS = ("core", "data", "api", "display", "study", "export")


@cache
def _homes() -> dict[str, str]:
    """The module of each name, as `__init__.py` gives it under `if _TYPE_CHECKING`."""
    source = ast.parse(Path(__file__).with_name("__init__.py").read_text(encoding="utf-8"))
    (block,) = (statement for statement in source.body if isinstance(statement, ast.If))
    imports = [line for line in block.body if isinstance(line, ast.ImportFrom)]
    return {imported.name: f"sharkwidgets.{line.module}" for line in imports for imported in line.names}


def _load(*modules: str) -> None:
    """Importing leaves little garbage, yet looking for it would take a fifth of the time."""
    was_collecting, loaded = gc.isenabled(), len(sys.modules)
    gc.disable()
    try:
        for module in modules:
            import_module(module)
        if len(sys.modules) > loaded and not gc.get_freeze_count():
            gc.freeze()  # These two file it all with the oldest objects, which are seldom searched.
            gc.unfreeze()
    finally:
        if was_collecting:
            gc.enable()


def on_first_use(name: str) -> object:
    """Any name loads all the layers below the widgets. Only a widget's loads ipywidgets and bqplot."""
    layers = [home for home in _homes().values() if not home.startswith("sharkwidgets.widgets.")]
    if name in _homes():
        _load(*layers, home := _homes()[name])
        return getattr(import_module(home), name)
    if name in _LAYERS:
        _load(*layers)
        return import_module(f"sharkwidgets.{name}")
    raise AttributeError(f"module 'sharkwidgets' has no attribute {name!r}")
