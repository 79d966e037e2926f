"""Raw logs, written here from the layouts of UBX-RXM-RAWX and of RTCM's messages."""

import struct

from rinex_samples import observed

WEEK, START_IN_WEEK_S = 2305, 2 * 86_400 + 6 * 3600  # of START, a Tuesday
SECONDS, NUMBERS = range(10), (1, 2, 3)
NMEA = b"$GNGGA,060000.00,,,,,0,00,99.99,,,,,,*7E\r\n"


def ubx_frame(message, payload):
    body, first, second = bytes.fromhex(message) + struct.pack("<H", len(payload)) + payload, 0, 0
    for byte in body:
        first = (first + byte) % 256
        second = (second + first) % 256
    return b"\xb5\x62" + body + bytes([first, second])


def ubx_log(more_signals=()):
    """`more_signals` are u-blox's numbers for system, satellite and signal."""
    signals = [*((0, number, 0) for number in NUMBERS), *more_signals]

    def rawx(second):
        payload = struct.pack("<dHbBBB2x", START_IN_WEEK_S + second, WEEK, 18, len(signals), 1, 1)
        for signal in signals:
            payload += struct.pack("<ddf4BH5Bx", *observed(signal[1], second)[:3], *signal, 0, 64_000, 45, 1, 1, 1, 7)
        return ubx_frame("0215", payload)

    return b"".join(NMEA + rawx(second) for second in SECONDS)


def rtcm_frame(*fields):
    """Each field is a value and its bits."""
    digits = "".join(f"{value % 2**bits:0{bits}b}" for value, bits in fields)
    size = -(-len(digits) // 8)
    frame = b"\xd3" + size.to_bytes(2, "big") + int(digits.ljust(8 * size, "0"), 2).to_bytes(size, "big")
    rest = int.from_bytes(frame, "big") << 24
    while rest.bit_length() > 24:
        rest ^= 0x1864CFB << (rest.bit_length() - 25)
    return frame + rest.to_bytes(3, "big")


def rtcm_log(start_in_week_s=START_IN_WEEK_S, seconds=SECONDS, station=7, ranges_m=None):
    def measurements(second):
        ranges = ranges_m(second) if ranges_m else {number: observed(number, second)[0] for number in NUMBERS}
        fields = [
            (1002, 12),
            (station, 12),
            ((start_in_week_s + second) % 604_800 * 1000, 30),
            (0, 1),
            (len(ranges), 5),
            (0, 4),
        ]
        for number, range_m in ranges.items():
            light_ms, rest_m = divmod(range_m, 299_792.458)
            fields += [(number, 6), (0, 1), (round(rest_m / 0.02), 24), (0, 20), (127, 7), (int(light_ms), 8), (180, 8)]
        return rtcm_frame(*fields)

    return b"".join(map(measurements, seconds))


def rtcm_ephemerides(week=WEEK, reference_s=START_IN_WEEK_S):
    """Circular orbits of 5153 squared metres, with all else zero."""
    return b"".join(
        rtcm_frame(
            *[(1019, 12), (number, 6), (week, 10), (0, 20), (1, 8), (reference_s // 16, 16), (0, 46), (1, 10)],
            *[(0, 128), (5153 << 19, 32), (reference_s // 16, 16), (0, 184)],
        )
        for number in NUMBERS
    )
