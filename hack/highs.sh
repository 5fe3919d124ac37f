#!/usr/bin/env bash
# Installs the pinned HiGHS library, which the paper's methods load at run time.
#
#   hack/highs.sh [FOLDER]
#
# The default folder is the one in which nestsolve looks by itself. The library comes from
# the Python wheel highsbox, through pip and whatever index pip is set up to use.
set -euo pipefail

version=1.15.1
# The wheels for Linux and macOS, on x86-64 and ARM.
hashes=(
  17f30d23ef37488467732b45f141146f7c287826a576b4514ae39a8cc4068b28
  d1a3c1742d6fae36a3a18e0c7500530e46de5faa1a42dee65677bf0ae80acda3
  bfc6176c73b7653e2aa7d6890d50d862819ef55db801cc0296c12320fcf82500
  69dde421f36098b9aac4d2dc315350e4c21afb689ee16b51542b933eb099b318
)
library=libhighs.so
if [ "$(uname -s)" = Darwin ]; then
  library=libhighs.dylib
fi
folder=${1:-${XDG_DATA_HOME:-$HOME/.local/share}/nestsolve/highs-$version}

if [ -f "$folder/$library" ] && [ "$(cat "$folder/VERSION" 2>/dev/null)" = $version ]; then
  echo "HiGHS $version is in $folder"
  exit
fi
if ! python3 -m pip --version >/dev/null 2>&1; then
  echo "$0: needs python3 with pip (Debian: apt-get install python3-pip)" >&2
  exit 1
fi

mkdir -p "$folder"
work=$(mktemp -d "$folder/download.XXXXXX")
trap 'rm -rf "$work"' EXIT
echo "highsbox==$version ${hashes[*]/#/--hash=sha256:}" >"$work/requirements.txt"
python3 -m pip download --quiet --disable-pip-version-check --no-deps --only-binary :all: \
  --require-hashes --requirement "$work/requirements.txt" --dest "$work"
python3 -m zipfile --extract "$work"/highsbox-*.whl "$work"

dist=$work/highsbox-$version.data/purelib/highsbox/highs_dist
chmod 644 "$dist/share/doc/HIGHS/LICENSE.txt" "$dist/lib/$library"
mv "$dist/share/doc/HIGHS/LICENSE.txt" "$dist/lib/$library" "$folder/"
echo $version >"$folder/VERSION"
echo "installed HiGHS $version in $folder"
