#!/usr/bin/env bash
# Writes every generated file. With --check it writes them in a copy of the checkout
# instead, and fails if any differs. It needs controller-gen and helm of bin/tools.
set -euo pipefail

cd "$(dirname "$0")/.."
export PATH=$PWD/bin/tools:$PATH

generate() {
  rm -f config/crd/nestsolve.dev_*.yaml
  go generate ./api/...
  go generate ./controllers/...

  # A chart can read no file outside its own folder.
  rm -rf charts/nestsolve/files
  install -D -m 644 -t charts/nestsolve/files/crds config/crd/nestsolve.dev_*.yaml
  install -m 644 config/rbac/role.yaml charts/nestsolve/files/

  {
    echo "# Generated from charts/nestsolve by hack/generate.sh. Change it in an overlay."
    helm template nestsolve charts/nestsolve --namespace nestsolve-system --set crds.install=false |
      grep -v -e '^# Source:' -e '^ *helm\.sh/chart:' -e '^ *app\.kubernetes\.io/managed-by:' -e '^$'
  } >config/default/operator.yaml
}

if [ "${1:-}" != --check ]; then
  generate
  exit
fi

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
mkdir "$work/committed"
git ls-files -z --cached --others --exclude-standard |
  tar --create --null --ignore-failed-read --files-from - | tar --extract --directory "$work/committed"
cd "$work"
cp -R committed generated
(
  cd generated
  generate
)
diff --recursive --unified committed generated || {
  echo "generated files are out of date; run: make generate" >&2
  exit 1
}
