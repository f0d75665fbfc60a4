"""Closing a widget and all that it holds, which ipywidgets leaves open."""

import ipywidgets as w


def close_all(item: object, seen: set[int]) -> None:
    """A widget's `pool` holds those of its parts that are not showing."""
    if isinstance(item, list | tuple | dict):
        for part in item.values() if isinstance(item, dict) else item:
            close_all(part, seen)
    elif isinstance(item, w.Widget) and id(item) not in seen:
        seen.add(id(item))
        close_all([getattr(item, name) for name in item.keys if item.trait_has_value(name)], seen)
        close_all(getattr(item, "pool", ()), seen)
        w.Widget.close(item)
