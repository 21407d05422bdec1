"""Algorithms and problems from other installed packages."""

import importlib.metadata
import logging

GROUP = "optbench.plugins"
_is_loaded = False


def load_entry_points() -> None:
    """Import, once, each module that a package lists under `GROUP`. One that is broken stops nobody else's work."""
    global _is_loaded
    if _is_loaded:
        return
    _is_loaded = True  # first, as the modules call back into the registry
    for point in importlib.metadata.entry_points(group=GROUP):
        try:
            point.load()
        except Exception as error:
            text = "The installed plug-in '%s' (%s) cannot be loaded: %s: %s"
            logging.getLogger(__name__).warning(text, point.name, point.value, type(error).__name__, error)
