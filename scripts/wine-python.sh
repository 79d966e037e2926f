#!/bin/sh
# Runs the Windows Python of `scripts/setup.sh windows` under Wine, with this checkout importable as `slipscan`.
# Usage: sh scripts/wine-python.sh -m slipscan detect rover.obs
set -eu
folder=$(cd "$(dirname "$0")/../.venv/windows" && pwd)

export WINEPREFIX="$folder/prefix" WINEDEBUG=-all
# Wine would offer to download .NET and a browser, and would add entries to the desktop's menu.
export WINEDLLOVERRIDES="mscoree=;mshtml=;winemenubuilder.exe="
export LC_ALL=C.UTF-8 # for file names that are not ASCII
export PYTHONPATH="Z:$folder/source" PYTHONPYCACHEPREFIX="Z:$folder/bytecode"
unset DISPLAY
if [ -n "${SLIPSCAN_DATA:-}" ]; then
    SLIPSCAN_DATA="Z:$(cd "$SLIPSCAN_DATA" && pwd)"
fi

# Under Wine, Python cannot start on a terminal or a plain file as its streams, so it gets pipes.
status=$(mktemp)
trap 'rm -f "$status"' EXIT
{ { true | wine "$folder/python/python.exe" "$@" || echo $? >"$status"; } 2>&1 >&3 | cat >&2; } 3>&1 | cat
[ ! -s "$status" ] || exit "$(cat "$status")"
