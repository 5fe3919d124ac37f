#!/usr/bin/env bash
# Runs ruff and mypy, at their pinned versions, on the benchmark's Python.
set -euo pipefail

cd "$(dirname "$0")/../test/bench/python"
tools=$(../../../hack/venv.sh requirements-lint.txt)
"$tools/bin/ruff" check --no-cache --quiet
"$tools/bin/ruff" format --no-cache --quiet --diff
"$tools/bin/mypy" --cache-dir "$tools/mypy-cache" --no-error-summary
