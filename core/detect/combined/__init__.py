"""The recommended detector. docs/method.md gives its equations."""

from .detector import detect_combined

__all__ = ["detect_combined"]
