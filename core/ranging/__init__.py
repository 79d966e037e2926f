"""What a receiver should measure: the range model, the position from codes, and the pairing of epochs."""

from .code_position import code_positions
from .lines_of_sight import look_angles, sight
from .pairing import OLDEST_BASE_S, Pairing, Take, pair_epochs

__all__ = ["OLDEST_BASE_S", "Pairing", "Take", "code_positions", "look_angles", "pair_epochs", "sight"]
