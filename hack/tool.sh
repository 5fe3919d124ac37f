#!/usr/bin/env bash
# Gets the named development tools and links them into bin/tools.
#
#   hack/tool.sh kube-apiserver etcd minio
#
# Where micromamba is installed, a tool comes from conda-forge, as hack/tools/conda.txt pins
# it. Otherwise it is built from source, as a module under hack/tools pins it; controller-gen and
# kueue always are. Cargo builds veripb, at the version below. All are cached outside the
# checkout, keyed by their pins.
#
# With --fetch-sources before the names, it only downloads the modules of the tools that it
# would build.
#
# NESTSOLVE_TOOL_CACHE   moves the cache
# NESTSOLVE_TOOLS=source builds from source even where micromamba is installed
set -euo pipefail

root=$(cd "$(dirname "$0")/.." && pwd)
cache=${NESTSOLVE_TOOL_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/nestsolve/tools}
mkdir -p "$root/bin/tools" "$cache"

key() {
  cat "$@" | git hash-object --stdin | cut -c1-16
}

# The pinned builds are those for Linux on x86-64.
use_conda() {
  [ "${NESTSOLVE_TOOLS:-}" != source ] && [ "$(uname -sm)" = "Linux x86_64" ] && command -v micromamba >/dev/null
}

# Installs all the pinned packages at once, and sets binary.
from_conda() {
  local tool=$1 pins=$root/hack/tools/conda.txt prefix
  prefix=$cache/conda-$(key "$pins")
  binary=$prefix/bin/$tool
  (
    flock 9
    [ ! -e "$prefix/complete" ] || exit 0
    echo "installing the tools from conda-forge, once for this machine" >&2
    rm -rf "$prefix"
    micromamba create --quiet --yes --prefix "$prefix" --override-channels --channel conda-forge --file "$pins" >&2 || {
      echo "$0: micromamba failed; NESTSOLVE_TOOLS=source builds the tools from source" >&2
      exit 1
    }
    touch "$prefix/complete"
  ) 9>"$prefix.lock"
}

# Builds one tool, and sets binary.
from_source() {
  local tool=$1 module=$2 package=$3 source=$root/hack/tools/$2 ldflags="-s -w" version major minor
  binary=$cache/$module-$(key "$source/go.mod" "$source/go.sum")/$tool
  [ ! -x "$binary" ] || return 0
  echo "building $tool, once for this machine" >&2
  if [ "$module" = kubernetes ]; then
    # Kubernetes programs refuse to talk to each other unless they know their version.
    version=$(go -C "$source" list -m -f '{{.Version}}' k8s.io/kubernetes)
    IFS=. read -r major minor _ <<<"${version#v}"
    for setting in "gitVersion=$version" "gitMajor=$major" "gitMinor=$minor"; do
      ldflags+=" -X k8s.io/component-base/version.$setting"
    done
  fi
  mkdir -p "$(dirname "$binary")"
  CGO_ENABLED=0 go -C "$source" build -trimpath -ldflags "$ldflags" -o "$binary.$$" "$package"
  if [ "$module" = kueue ]; then
    # Its manifests are kept beside it, since the module cache may be emptied. They come read-only.
    cp -R "$(go -C "$source" list -m -f '{{.Dir}}' sigs.k8s.io/kueue)/config" "$(dirname "$binary")"
    chmod -R u+w "$(dirname "$binary")/config"
  fi
  mv "$binary.$$" "$binary"
}

# Builds VeriPB, and sets binary. The crate's own lock file pins its dependencies.
from_cargo() {
  local version=3.0.2 prefix
  prefix=$cache/veripb-$version
  binary=$prefix/bin/veripb
  [ ! -x "$binary" ] || return 0
  command -v cargo >/dev/null || {
    echo "$0: veripb needs Rust 1.84 or later, with cargo; Debian 12 has it as cargo-web" >&2
    exit 1
  }
  echo "building veripb, once for this machine" >&2
  # Without optimisation the build takes about half as long, which outweighs the slower checks of our tests.
  CARGO_PROFILE_RELEASE_OPT_LEVEL=0 CARGO_PROFILE_RELEASE_LTO=off \
    cargo install veripb --quiet --force --version $version --locked --root "$prefix" >&2
}

fetch_only=false
if [ "${1:-}" = --fetch-sources ]; then
  fetch_only=true
  shift
fi

for tool in "$@"; do
  module=$tool packaged=true
  case $tool in
    kube*) module=kubernetes package=k8s.io/kubernetes/cmd/$tool ;;
    etcd) module=kubernetes package=go.etcd.io/etcd/server/v3 ;;
    minio) package=github.com/minio/minio ;;
    helm) package=helm.sh/helm/v4/cmd/helm ;;
    golangci-lint) package=github.com/golangci/golangci-lint/v2/cmd/golangci-lint ;;
    kueue) packaged=false package=sigs.k8s.io/kueue/cmd/kueue ;;
    controller-gen) packaged=false package=sigs.k8s.io/controller-tools/cmd/controller-gen ;;
    veripb) packaged=false ;;
    *)
      echo "$0: unknown tool $tool" >&2
      exit 2
      ;;
  esac
  use_conda || packaged=false
  if $fetch_only; then
    $packaged || [ "$tool" = veripb ] || go -C "$root/hack/tools/$module" list -deps tool >/dev/null
    continue
  elif [ "$tool" = veripb ]; then
    from_cargo
  elif $packaged; then
    from_conda "$tool"
  else
    from_source "$tool" "$module" "$package"
  fi
  # A link that is already right stays, because a running test may be using it.
  [ "$(readlink "$root/bin/tools/$tool")" = "$binary" ] || ln -sf "$binary" "$root/bin/tools/$tool"
done
