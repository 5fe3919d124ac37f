#!/usr/bin/env bash
# Builds the named development tools from source and links them into bin/tools.
#
#   hack/tool.sh kube-apiserver etcd minio
#
# Each tool is pinned by a module under hack/tools. Binaries are cached outside the
# checkout, keyed by that module's go.mod and go.sum; NESTSOLVE_TOOL_CACHE moves the cache.
set -euo pipefail

root=$(cd "$(dirname "$0")/.." && pwd)
cache=${NESTSOLVE_TOOL_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/nestsolve/tools}
mkdir -p "$root/bin/tools"

for tool in "$@"; do
  module=$tool
  case $tool in
    kube*) module=kubernetes package=k8s.io/kubernetes/cmd/$tool ;;
    etcd) module=kubernetes package=go.etcd.io/etcd/server/v3 ;;
    minio) package=github.com/minio/minio ;;
    helm) package=helm.sh/helm/v4/cmd/helm ;;
    golangci-lint) package=github.com/golangci/golangci-lint/v2/cmd/golangci-lint ;;
    controller-gen) package=sigs.k8s.io/controller-tools/cmd/controller-gen ;;
    *)
      echo "$0: unknown tool $tool" >&2
      exit 2
      ;;
  esac
  source=$root/hack/tools/$module
  key=$(cat "$source/go.mod" "$source/go.sum" | git hash-object --stdin | cut -c1-16)
  binary=$cache/$module-$key/$tool

  if [ ! -x "$binary" ]; then
    echo "building $tool, once for this machine" >&2
    ldflags="-s -w"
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
    mv "$binary.$$" "$binary"
  fi
  ln -sf "$binary" "$root/bin/tools/$tool"
done
