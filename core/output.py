"""An earlier import path of `files.output`, kept for scripts."""

from .files.output import check_output, make_folder, whole_file

__all__ = ["check_output", "make_folder", "whole_file"]
