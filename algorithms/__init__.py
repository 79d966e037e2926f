"""The Processing algorithms. Their ids, their parameters' names and the order of choices are kept for good."""

from .apply_slips import ApplySlips
from .compare_methods import CompareMethods
from .detect import Detect
from .ionosphere_residual import IonosphereResidual
from .phase_code import PhaseCode
from .photo_positions import PhotoPositions
from .rtklib_compare import RtklibCompare
from .sample_data import SampleData
from .scan_network import ScanNetwork
from .static_points import StaticPoints

ALGORITHMS = (
    Detect,
    IonosphereResidual,
    PhaseCode,
    CompareMethods,
    ApplySlips,
    ScanNetwork,
    RtklibCompare,
    SampleData,
    StaticPoints,
    PhotoPositions,
)
