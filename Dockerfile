# The image that runs the operator and the solver pods.
ARG GO_IMAGE=golang:1.26-bookworm
ARG PYTHON_IMAGE=python:3.13-slim-bookworm
# HiGHS needs glibc, libstdc++ and zlib of this one. Nothing needs a shell.
ARG RUNTIME_IMAGE=debian:bookworm-slim

# HiGHS is published as a Python wheel. Only the library and its licence are kept.
FROM ${PYTHON_IMAGE} AS highs
COPY hack/highs.sh /hack/
RUN /hack/highs.sh /highs

FROM ${GO_IMAGE} AS build
WORKDIR /src
COPY go.mod go.sum ./
RUN go mod download
COPY . .
ARG LDFLAGS=""
RUN CGO_ENABLED=0 go build -trimpath -ldflags "-s -w ${LDFLAGS}" -o /nestsolve ./cmd/nestsolve

FROM ${RUNTIME_IMAGE}
LABEL org.opencontainers.image.title="nestsolve" \
      org.opencontainers.image.description="Provably optimal nested p-center plans" \
      org.opencontainers.image.licenses="Apache-2.0"
COPY --from=build /etc/ssl/certs/ca-certificates.crt /etc/ssl/certs/
COPY --from=highs /highs/ /usr/local/lib/nestsolve/
COPY --from=build /nestsolve /usr/local/bin/
COPY LICENSE /usr/local/share/doc/nestsolve/
ENV NESTSOLVE_HIGHS=/usr/local/lib/nestsolve/libhighs.so
USER 65532:65532
ENTRYPOINT ["/usr/local/bin/nestsolve"]
