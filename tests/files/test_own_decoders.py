"""The decoders that need numpy alone, byte for byte against the hatanaka package. SLIPSCAN_FUZZ sets the trials."""

import gzip
import os
import random
import sys
from contextlib import suppress

import hatanaka
import ncompress
import pytest
from rinex_samples import epoch_line, event, header, record, saved, tidy, type_records

from slipscan import SlipScanError, read_obs
from slipscan.core.files import crinex
from slipscan.core.files.lzw import expand_lzw
from slipscan.core.files.source import Source, sniff

TRIALS = int(os.environ.get("SLIPSCAN_FUZZ", "80"))


@pytest.fixture(autouse=True)
def without_the_package(monkeypatch):
    monkeypatch.setitem(sys.modules, "ncompress", None)
    monkeypatch.setattr("slipscan.core.files.hatanaka.find_crx2rnx", lambda: None)


def with_line_feeds(text):
    """The package's programs write CRLF on Windows."""
    return text.replace(b"\r\n", b"\n") if os.name == "nt" else text


def rnx2crx(text, **settings):
    return with_line_feeds(hatanaka.rnx2crx(text, **settings))


def crx2rnx(compact):
    return with_line_feeds(hatanaka.crx2rnx(compact))


def expanded(compact):
    return b"".join(crinex.expand_crinex([compact], pytest.fail))


def unpacked(path):
    source = Source(path)
    return b"".join(source.chunks()), source.warnings


def wandering(chance, largest):
    """Whole numbers that mostly move smoothly, and now and then jump to any size or sign."""
    value = rate = 0
    while True:
        if not rate or chance.random() < 0.1:
            value, rate = (chance.randint(-size, size) for size in (10 ** chance.randint(0, 13) for _ in range(2)))
        value = min(max(value + rate + chance.randint(-9, 9), -(largest // 10)), largest)
        yield value


def fixed_point(whole, decimals):
    return f"{'-' * (whole < 0)}{abs(whole) // 10**decimals}.{abs(whole) % 10**decimals:0{decimals}}"


def random_rinex(chance):
    """Satellites and fields that come and go, flags, clock offsets, events and changes of the types."""

    def new_types():
        counts = {system: chance.randint(1, 22) for system in ("GRE" if version > 2 else "G")}
        return counts, "".join(type_records(version, ["L1"] * count, system) for system, count in counts.items())

    def field(key):
        flags = chance.choices("  0159", k=2) if chance.random() < 0.3 else "  "
        if chance.random() < blank_share:
            return " " * 14 + "".join(flags if version > 2 else "  ")
        return f"{fixed_point(next(arcs.setdefault(key, wandering(chance, 10**13 - 1))), 3):>14}{''.join(flags)}"

    version, blank_share, arcs = chance.choice([2, 3, 4]), chance.choice([0, 0.05, 0.6]), {}
    names = chance.sample(
        [f"{system}{number:02}" for system in "GRE" for number in range(1, 12)], chance.randint(1, 27)
    )
    decimals, clock_share = 9 if version == 2 else 12, chance.choice([0, 0.8, 1])
    clock = wandering(chance, 10 ** (decimals + 2) - 1)
    counts, records = new_types()
    text = header(version, ["L1"], extra=records)
    for second in range(chance.randint(1, 20)):
        if chance.random() < 0.05:
            counts, records = new_types()
            text += event(version, None, 4, records)
        if chance.random() < 0.05:
            text += event(version, second, chance.choice([2, 3, 5]), record("a note", "COMMENT") * chance.randint(0, 2))
        if chance.random() < 0.1:
            chance.shuffle(names)
        seen = [name for name in names if chance.random() < 0.93]
        # crx2rnx misprints a negative offset whose last eight digits are zero, and misplaces that of an empty epoch.
        has_offset = chance.random() < clock_share and seen
        offset = fixed_point(next(clock) | 1, decimals).rjust(decimals + 3) if has_offset else ""
        lines = [epoch_line(version, second / 4, chance.choice([0, 0, 0, 1]), len(seen))]
        rows = {name: "".join(field((name, at)) for at in range(counts.get(name[0], counts["G"]))) for name in seen}
        if version > 2:
            lines = [lines[0].ljust(41) + offset, *(name + row for name, row in rows.items())]
        else:
            lines[0] = (lines[0] + "".join(seen[:12])).ljust(68) + offset
            lines += [" " * 32 + "".join(seen[at : at + 12]) for at in range(12, len(seen), 12)]
            lines += [row[at : at + 80] for row in rows.values() for at in range(0, len(row), 80)]
        text += "".join(line.rstrip() + "\n" for line in lines)
    return text.encode()


def random_compact(seed):
    chance = random.Random(seed)
    return rnx2crx(random_rinex(chance), reinit_every_nth=chance.choice([None, None, 1, 7])), chance


def test_random_files_in_batches_of_any_size(monkeypatch):
    for seed in range(TRIALS):
        compact, chance = random_compact(seed)
        monkeypatch.setattr(crinex, "BATCH_FIELDS", chance.choice([1, 500, 10**6]))
        assert expanded(compact) == crx2rnx(compact), f"seed {seed}"


@pytest.mark.parametrize("order", range(6))
@pytest.mark.parametrize("batch_fields", [1, 10**6])
def test_arcs_of_every_order(monkeypatch, order, batch_fields):
    """rnx2crx writes only the third, but the format allows them."""
    monkeypatch.setattr(crinex, "BATCH_FIELDS", batch_fields)
    chance = random.Random(order)
    lines = [f"{epoch_line(3, 0, 0, 1):41}G01", f"{order}&5", f"{order}&123456789 &&"]
    for second in range(1, 10):
        lines += [f"{second:21}", *(str(chance.randint(1, 999) * chance.choice([1, -1])) for _ in range(2))]
    compact = rnx2crx(header(3, ["L1C"]).encode()) + "".join(line + "\n" for line in lines).encode()
    assert expanded(compact) == crx2rnx(compact)


def test_every_public_file(data):
    paths = [path for pattern in ("*.crx*", "*.[0-9][0-9]d", "*.Z") for path in data.rglob(pattern)]
    assert paths
    for path in paths:
        text, warnings = unpacked(path)
        is_same = text == with_line_feeds(hatanaka.decompress(path.read_bytes()))  # too long for pytest to diff
        assert is_same and not warnings, path.name


def test_the_picoseconds_of_crinex_3_1(tmp_path, monkeypatch):
    monkeypatch.undo()  # the package does not know this version, so ours must be chosen
    first, second = (epoch_line(4, second, 0, 1) for second in (0, 1))
    top = header(4.02, ["L1C"])
    lines = [f"{first:41}G01", "3&-1500 12345", "3&7000 &&", f"{1:21}", "     9", "250", ""]
    compact = b"3.1" + rnx2crx(top.encode())[3:] + "\n".join(lines).encode()
    expected = f"{top}{first:41} -.000000001500 12345\nG01{7:14.3f}\n{second:56} 12349\nG01{7.25:14.3f}\n"
    assert unpacked(saved(tmp_path, compact)) == (expected.encode(), [])


@pytest.mark.parametrize("version", [2, 3])
def test_a_cut_anywhere_gives_the_whole_epochs_before_it(tmp_path, version):
    compact = rnx2crx(tidy(version, 4).encode())
    wholes = [crx2rnx(rnx2crx(tidy(version, count).encode())) for count in range(5)]
    ends = [len(rnx2crx(tidy(version, count).encode())) for count in range(5)]
    for length in range(ends[0], len(compact) + 1, 3):
        count = sum(end <= length for end in ends) - 1
        text, warnings = unpacked(saved(tmp_path, compact[:length]))
        assert text == wholes[count]
        assert bool(warnings) == bool(compact[ends[count] : length].strip())


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (b"3&45000", b"3&45x00", r"line 9 \(a value cannot be read"),
        (b"3&45000", b"7&45000", r"line 9 \(a value cannot be read"),
        (b"3&45000", b"45000", r"line 9 \(a value continues an arc that never started"),
        (b"3&45000", b"3&99999999999999", r"line 9 \(a value is too large"),
        (b"G01G02", b"G01G01", "listed twice"),
        (b"G01G02", b"G01E02", r"line 10 \(the header lists no observation types"),
        (b"G    7", b"G  257", "than the limit of 256"),
        (b"3&45000", b"1" * 9000, "longer than the limit"),
    ],
    ids=range(8),
)
def test_damage_is_refused_with_its_line(tmp_path, old, new, message):
    with pytest.raises(SlipScanError, match=message):
        read_obs(saved(tmp_path, rnx2crx(tidy().encode()).replace(old, new, 1)))


def test_a_damaged_epoch_line_costs_the_epochs_up_to_the_next_restart(tmp_path):
    compact = rnx2crx(tidy().encode(), reinit_every_nth=5).replace(b" " * 20 + b"2\n", b"garbled\n")
    found = read_obs(saved(tmp_path, compact))
    assert found.seconds.tolist() == [0, 1, 5, 6, 7, 8, 9]
    assert "damaged at their line 17" in found.warnings[0]


def test_mutated_files_give_text_or_a_refusal(tmp_path):
    originals = [random_compact(seed)[0] for seed in range(8)]
    originals += [ncompress.compress(original) for original in originals[:2]]
    refused = 0
    for seed in range(2 * TRIALS):
        chance = random.Random(seed)
        content = bytearray(chance.choice(originals))
        for _ in range(chance.randint(1, 3)):
            at = chance.randrange(len(content))
            content[at : at + chance.choice([0, 1, 1, 40])] = chance.choices(
                b" \n&>-019G\0\xff", k=chance.randint(0, 2)
            )
        refused += 1
        with suppress(SlipScanError):
            unpacked(saved(tmp_path, bytes(content)))
            refused -= 1
    assert 0 < refused < 2 * TRIALS


def test_lzw_of_random_data_in_chunks_of_any_size():
    """The longer ones fill the table, and those whose nature changes make the writer clear it."""
    for seed in range(TRIALS // 8):
        chance = random.Random(seed)
        sizes = [chance.choice([0, 1, 300, 5000, 150_000]) for _ in range(3)]
        plain = b"".join(bytes(chance.choices(range(chance.choice([1, 3, 256])), k=size)) for size in sizes)
        packed, step = ncompress.compress(plain), chance.choice([7, 4096, 10**6])
        is_same = b"".join(expand_lzw(packed[at : at + step] for at in range(0, len(packed), step))) == plain
        assert is_same, f"seed {seed}"
        cut = packed[: chance.randint(3, len(packed))]
        assert b"".join(expand_lzw([cut])) == ncompress.decompress(cut), f"seed {seed}"


@pytest.mark.parametrize(
    "bomb",
    [
        lambda top: ncompress.compress(top + b"\n" * 2**24),
        lambda top: gzip.compress(rnx2crx(top) + f"{epoch_line(3, 0, 0, 0)}".encode() + b"\n" * 2**20),
    ],
    ids=["compress", "Hatanaka"],
)
def test_a_bomb_is_refused(tmp_path, monkeypatch, bomb):
    monkeypatch.setattr("slipscan.core.files.limits.EXPANSION_GRACE_BYTES", 2**21)
    path = saved(tmp_path, bomb(header().encode()))
    assert sniff(path) == "obs"
    with pytest.raises(SlipScanError, match="100 times its size"):
        unpacked(path)


def test_a_crx2rnx_that_may_not_run_is_done_without(tmp_path, monkeypatch):
    monkeypatch.setattr("slipscan.core.files.hatanaka.find_crx2rnx", lambda: str(saved(tmp_path, "", "crx2rnx")))
    assert unpacked(saved(tmp_path, rnx2crx(tidy().encode()))) == (tidy().encode(), [])


def test_the_package_gives_the_same_line_ends_on_every_system(tmp_path, monkeypatch):
    monkeypatch.undo()
    assert unpacked(saved(tmp_path, rnx2crx(tidy().encode()))) == (tidy().encode(), [])
