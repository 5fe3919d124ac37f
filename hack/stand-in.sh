#!/usr/bin/env bash
# Makes images from this machine's own files, for where none can be pulled. It needs
# buildah and root, and writes bin/images/NAME.tar, or bin/bases/NAME.tar for a base.
#
#   hack/stand-in.sh sandbox minio
#
#   sandbox    holds a pod's namespaces open, as Kubernetes' pause image does
#   busybox    a static shell with its utilities and no C library, for an outside solver
#   minio      the MinIO server of bin/tools, and a shell
#   runtime    a base with the libraries that the binary and HiGHS load
#   toolchain  a base that is empty until hack/image.sh mounts the host's /usr on it
set -euo pipefail

root=$(cd "$(dirname "$0")/.." && pwd)
if [ "$(id -u)" != 0 ] || ! command -v buildah >/dev/null; then
  echo "$0: needs root and buildah (Debian: apt-get install buildah busybox-static)" >&2
  exit 2
fi
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

builder() {
  buildah --root "$work/storage" --runroot "$work/run" --storage-driver vfs "$@"
}

# Copies files to the paths that they have on this machine.
take() {
  cp --dereference --parents --target-directory "$rootfs" "$@"
}

add_shell() {
  install -D "$(command -v busybox)" "$rootfs/bin/busybox"
  for applet in sh mkdir sleep; do ln -s busybox "$rootfs/bin/$applet"; done
}

for name in "$@"; do
  container=$(builder from scratch)
  rootfs=$(builder mount "$container")
  chmod 755 "$rootfs"
  install -d -m 1777 "$rootfs/tmp"
  builder config --env PATH=/usr/local/bin:/usr/bin:/bin "$container"
  case $name in
    sandbox)
      folder=images
      add_shell
      builder config --entrypoint '["/bin/sleep", "inf"]' "$container"
      ;;
    busybox)
      folder=images
      add_shell
      for applet in cat env find id tail; do ln -s busybox "$rootfs/bin/$applet"; done
      ;;
    minio)
      folder=images
      add_shell
      install -D "$root/bin/tools/minio" "$rootfs/usr/bin/minio"
      ;;
    runtime)
      folder=bases
      libraries=$(/sbin/ldconfig -p | awk '$1 ~ /^lib(c|m|dl|rt|pthread|z|gcc_s|stdc\+\+)\.so\.[0-9]+$/ {print $NF}')
      loader=$(ldd /bin/sh | awk '$1 ~ /^\// {print $1}')
      for file in $libraries $loader; do take "$file"; done
      ;;
    toolchain)
      folder=bases
      for link in bin lib lib64 sbin; do ln -s "usr/$link" "$rootfs/$link"; done
      take /etc/ssl/certs/ca-certificates.crt
      builder config --env HOME=/root --env SSL_CERT_FILE=/etc/ssl/certs/ca-certificates.crt \
        --env PIP_CERT=/etc/ssl/certs/ca-certificates.crt \
        --env "GOCACHE=$(go env GOCACHE)" --env "GOMODCACHE=$(go env GOMODCACHE)" --env "GOPROXY=$(go env GOPROXY)" \
        --env "PATH=$(go env GOROOT)/bin:$(python3 -c 'import sys; print(sys.prefix)')/bin:/usr/bin" "$container"
      ;;
    *)
      echo "$0: unknown image $name" >&2
      exit 2
      ;;
  esac
  builder commit --quiet "$container" "docker-archive:$work/$name.tar:$name:dev" >/dev/null
  mkdir -p "$root/bin/$folder"
  mv "$work/$name.tar" "$root/bin/$folder/"
done
