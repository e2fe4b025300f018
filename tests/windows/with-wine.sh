#!/usr/bin/env bash
# Run a command with CLUPEA_WINDOWS_PYTHON naming a Windows Python that has clupea's libraries,
# and Wine set up for it. Needs root on x86-64 Debian, and micromamba.
set -euo pipefail
cd "$(dirname "$0")/../.."

if [ "$(id -u)" != 0 ] || ! command -v apt-get >/dev/null || ! command -v micromamba >/dev/null; then
    echo "The Windows test needs root on Debian, and micromamba." >&2
    exit 1
fi

if ! command -v wine >/dev/null || ! command -v x86_64-w64-mingw32-gcc >/dev/null; then
    apt-get update -qq
    DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends \
        wine wine64 gcc-mingw-w64-x86-64-win32 >/dev/null
fi

prefix="${XDG_CACHE_HOME:-$HOME/.cache}/clupea-wine"
python="$prefix/python"
if [ ! -e "$python/bcryptprimitives.dll" ]; then
    rm -rf "$python"
    micromamba create --quiet --yes --prefix "$python" --platform win-64 --channel conda-forge \
        python=3.11 pip
    # Wine 8 lacks this part of Windows, from which libraries written in Rust take random numbers.
    x86_64-w64-mingw32-gcc -shared -x c -o "$python/bcryptprimitives.dll" - -ladvapi32 <<'C'
#include <stddef.h>
char __stdcall SystemFunction036(void *, unsigned long);
__declspec(dllexport) int ProcessPrng(void *to, size_t n) { return SystemFunction036(to, n); }
C
fi

# Windows' pip installs from these, so that nothing under Wine needs the network.
mkdir -p "$prefix/wheels"
missing=$(.venv/bin/python - "$prefix/wheels" <<'PYTHON'
import os, sys
from packaging.requirements import Requirement
from packaging.utils import parse_wheel_filename
windows = {"sys_platform": "win32", "os_name": "nt", "platform_system": "Windows"}
had = {"{}=={}".format(*parse_wheel_filename(name)) for name in os.listdir(sys.argv[1])}
for needed in (Requirement(line) for line in open("requirements.lock") if line[0].isalnum()):
    if not needed.marker or needed.marker.evaluate(windows):
        print(*{f"{needed.name}{needed.specifier}"} - had)
PYTHON
)
for package in $missing; do
    if [[ $package == connection-pool* ]]; then  # it has no wheel of its own
        .venv/bin/pip wheel --quiet --no-deps --wheel-dir "$prefix/wheels" "$package"
    else
        .venv/bin/pip download --quiet --no-deps --dest "$prefix/wheels" --platform win_amd64 \
            --python-version 3.11 --only-binary=:all: "$package"
    fi
done

export WINEPREFIX="$prefix/wine" WINEDEBUG=-all
export WINEDLLOVERRIDES="ucrtbase=n,b;msvcp140=n,b;vcruntime140=n,b;mscoree=;mshtml="
export WINEPATH="Z:$python;Z:$python/Library/bin"
export CLUPEA_WINDOWS_PYTHON="$python/python.exe" CLUPEA_WINDOWS_WHEELS="$prefix/wheels"
wine winecfg -v win10 >/dev/null 2>&1
trap 'wineserver -k' EXIT
"$@"
