# The image that runs the operator and the solver pods.
#
# Every RUN is on the builder's own platform, so a build for another needs no emulator.
# The bases name their registry, because Podman may have none to search.
ARG GO_IMAGE=docker.io/library/golang:1.26-bookworm
ARG PYTHON_IMAGE=docker.io/library/python:3.13-slim-bookworm
# HiGHS needs glibc, libstdc++ and zlib of this one. Nothing needs a shell.
ARG RUNTIME_IMAGE=docker.io/library/debian:bookworm-slim
# For the builders that give FROM no BUILDPLATFORM: Docker's legacy one, and buildah 1.28.
ARG HOST_ARCH=amd64

# HiGHS is published as a Python wheel. Only the library and its licence are kept.
FROM --platform=${BUILDPLATFORM:-linux/${HOST_ARCH}} ${PYTHON_IMAGE} AS highs
COPY hack/highs.sh /hack/
ARG TARGETARCH
RUN case "${TARGETARCH}" in \
      amd64) export PIP_PLATFORM=manylinux2014_x86_64 ;; \
      arm64) export PIP_PLATFORM=manylinux2014_aarch64 ;; \
      ?*) echo "the image can be built for amd64 and arm64, and not for ${TARGETARCH}" >&2; exit 1 ;; \
    esac && /hack/highs.sh /highs

FROM --platform=${BUILDPLATFORM:-linux/${HOST_ARCH}} ${GO_IMAGE} AS build
WORKDIR /src
COPY go.mod go.sum ./
RUN go mod download
COPY . .
ARG LDFLAGS=""
ARG TARGETARCH
RUN CGO_ENABLED=0 GOARCH=${TARGETARCH} go build -trimpath -ldflags "-s -w ${LDFLAGS}" -o /out/ ./cmd/nestsolve ./cmd/nestsolve-launcher

# Unless it is told, buildah 1.28 keeps the platform of the stage before.
FROM --platform=${TARGETPLATFORM:-linux/${HOST_ARCH}} ${RUNTIME_IMAGE}
LABEL org.opencontainers.image.title="nestsolve" \
      org.opencontainers.image.description="Provably optimal nested p-center plans" \
      org.opencontainers.image.licenses="Apache-2.0"
COPY --from=build /etc/ssl/certs/ca-certificates.crt /etc/ssl/certs/
COPY --from=highs /highs/ /usr/local/lib/nestsolve/
COPY --from=build /out/ /usr/local/bin/
COPY LICENSE /usr/local/share/doc/nestsolve/
ENV NESTSOLVE_HIGHS=/usr/local/lib/nestsolve/libhighs.so
USER 65532:65532
ENTRYPOINT ["/usr/local/bin/nestsolve"]
