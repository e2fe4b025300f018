#!/usr/bin/env bash
# Install clupea at the two ends of what pyproject.toml allows, and test each. Needs micromamba.
set -euo pipefail
cd "$(dirname "$0")/../.."

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
.venv/bin/pip install --quiet --target "$work/uv" uv

try() {
    local python="$work/$1/bin/python"
    micromamba create --quiet --yes --prefix "$work/$1" --channel conda-forge "python=$1"
    "$work/uv/bin/uv" pip install --quiet --python "$python" --resolution "$2" --editable .
    "$work/uv/bin/uv" pip install --quiet --python "$python" pytest hypothesis
    "$work/uv/bin/uv" pip freeze --python "$python" | paste -sd' '
    "$python" -m pytest -q tests/autodiff tests/ingest tests/validation tests/reference/test_iscam.py \
        tests/workflow/test_results.py tests/release/test_formats.py
}

[ "${1:-lowest}" != lowest ] || try 3.11 lowest-direct
[ "${1:-newest}" != newest ] || try 3.14 highest
