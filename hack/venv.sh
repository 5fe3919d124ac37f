#!/usr/bin/env bash
# Prints the folder of a Python environment that holds exactly the packages of a
# requirements file, and makes it first if need be.
#
#   hack/venv.sh REQUIREMENTS
#
# Environments are kept in the user's cache, under a checksum of the file and the interpreter.
# The packages come through pip and whatever index pip is set up to use.
set -euo pipefail

requirements=${1:?usage: hack/venv.sh REQUIREMENTS}
key=$(python3 -c 'import sys; print(sys.executable, sys.version)' | cat - "$requirements" | cksum | cut -d ' ' -f 1)
folder=${XDG_CACHE_HOME:-$HOME/.cache}/nestsolve/python/$key

if [ ! -f "$folder/complete" ]; then
  if ! python3 -m pip --version >/dev/null 2>&1; then
    echo "$0: needs python3 with pip (Debian: apt-get install python3-pip)" >&2
    exit 1
  fi
  echo "installing $requirements in $folder" >&2
  # The system's pip fills it, so that Debian's python3-venv is not needed.
  python3 -m venv --clear --without-pip "$folder"
  python3 -m pip --python "$folder/bin/python" install --quiet --disable-pip-version-check \
    --no-deps --no-compile --only-binary :all: --requirement "$requirements" >&2
  touch "$folder/complete"
fi
echo "$folder"
