"""Build a ZIP for QGIS without the tests and the command line. It needs nothing but Python."""

from __future__ import annotations

import argparse
import tempfile
import zipfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
SHIPPED = (
    "__init__.py",
    "metadata.txt",
    "requirements.txt",
    "LICENSE",
    "README.md",
    "algorithms/**/*.py",
    "core/**/*.py",
    "i18n/*.py",
    "i18n/*.json",
    "i18n/README.md",
    "plugin/**/*.py",
    "plugin/icon.svg",
    "plugin/models/*.model3",
    "docs/**/*.md",
    "docs/images/*.png",
)
# The command line, with its extra processes and Dask, is of no use inside QGIS.
LEFT_OUT = (ROOT / "core" / "cli",)
# One date for every entry makes the ZIP depend on the sources alone.
ENTRY_DATE = (2020, 1, 1, 0, 0, 0)


def shipped_files() -> list[Path]:
    files = (path for pattern in SHIPPED for path in sorted(ROOT.glob(pattern)))
    return [path for path in files if not set(path.parents) & set(LEFT_OUT)]


def build(target: Path) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=target.parent) as scratch:
        draft = Path(scratch, target.name)
        with zipfile.ZipFile(draft, "w") as archive:
            for path in shipped_files():
                entry = zipfile.ZipInfo(f"slipscan/{path.relative_to(ROOT).as_posix()}", ENTRY_DATE)
                entry.external_attr = 0o100644 << 16
                archive.writestr(entry, path.read_bytes(), zipfile.ZIP_DEFLATED)
        draft.replace(target)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("target", nargs="?", type=Path, default=ROOT / "dist" / "slipscan.zip")
    target = parser.parse_args().target
    build(target)
    print(target)


if __name__ == "__main__":
    main()
