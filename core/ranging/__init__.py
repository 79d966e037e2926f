"""What a receiver should measure: the range model, the position from codes, and the pairing of epochs."""

from .code_position import code_positions
from .lines_of_sight import look_angles, sight

__all__ = ["code_positions", "look_angles", "sight"]
