#!/bin/sh
# Cleans a station day as archives serve it, with the system's Python and with the Windows one, and compares the results.
set -eu
if [ -z "${SLIPSCAN_DATA:-}" ]; then
    echo "Windows and Linux are not compared: SLIPSCAN_DATA is not set"
    exit 0
fi
SLIPSCAN_DATA=$(cd "$SLIPSCAN_DATA" && pwd)
checkout=$(cd "$(dirname "$0")/.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
cp "$SLIPSCAN_DATA"/stations/ESBC*.crx.gz "$SLIPSCAN_DATA"/stations/GRG0*.SP3.gz .

# Usage: clean NAME PYTHON...
clean() {
    name=$1
    shift
    "$@" -m slipscan clean "*.crx.gz" --nav "*.SP3.gz" --repair -o "$name.obs" --csv "$name.csv" >/dev/null
    # Without the statistic and its threshold, whose last digit depends on the system's maths library.
    cut -d, -f1-7,10- "$name.csv" >"$name.rows"
}

clean linux env PYTHONPATH="$checkout/.venv/windows/source" /usr/bin/python3
clean windows sh "$checkout/scripts/wine-python.sh"
diff linux.rows windows.rows
cmp linux.obs windows.obs
echo "Windows and Linux give the same cleaned ESBC day, and the same table of $(wc -l <linux.rows) lines"
