"""The engine. Nothing in this package imports QGIS."""

from . import earlier_paths

earlier_paths.install()
