"""Physical constants and names shared by the whole engine."""

SPEED_OF_LIGHT_M_S = 299_792_458.0
FOOT_M = 0.3048

SYSTEM_NAMES = {
    "G": "GPS",
    "R": "GLONASS",
    "E": "Galileo",
    "C": "BeiDou",
    "J": "QZSS",
    "I": "NavIC",
    "S": "SBAS",
}

# Bits of RINEX's loss-of-lock indicator (LLI).
LLI_SLIP = 1
LLI_HALF_CYCLE = 2
