#!/usr/bin/env bash
# Runs ruff and mypy, at their pinned versions, on the benchmark's Python and the example solvers.
set -euo pipefail

cd "$(dirname "$0")/../test/bench/python"
tools=$(../../../hack/venv.sh requirements-lint.txt)
folders=(. ../../../examples/solvers)
"$tools/bin/ruff" check --config pyproject.toml --no-cache --quiet "${folders[@]}"
"$tools/bin/ruff" format --config pyproject.toml --no-cache --quiet --diff "${folders[@]}"
"$tools/bin/mypy" --cache-dir "$tools/mypy-cache" --no-error-summary "${folders[@]}"
