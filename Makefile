# `make help` lists the targets. docs/development.md says what each one needs.

SHELL := bash
.SHELLFLAGS := -euo pipefail -c
.DEFAULT_GOAL := build

# The tools, the tests, the linters and the image are all built with these settings, so
# that a package is compiled once.
export CGO_ENABLED := 0
export GOFLAGS += -trimpath -buildvcs=false
export PATH := $(CURDIR)/bin/tools:$(PATH)
export NESTSOLVE_INSTANCES ?= $(realpath ../shared/instances)

IMAGE ?= nestsolve:dev
PACKAGES ?= ./...
TESTFLAGS ?=
CLUSTER_BENCHMARKS ?= QuickStudy MixedLengths ShortSolves/5000 ShortSolves/10000
SIMULATED ?= tsplib/lin318.tsp:10,20,30,40:sum-absolute-regret
WORKERS ?= 1,2

TEST_TOOLS := etcd kube-apiserver kube-controller-manager minio kubectl helm
NODE_TOOLS := $(TEST_TOOLS) kubelet kube-scheduler
SCRIPTS = .ci/run $(shell git ls-files --cached --others --exclude-standard '*.sh')

.PHONY: help build test test-race test-veripb lint generate highs image e2e e2e-faults node bench bench-methods bench-limits bench-operator bench-cluster bench-simulation bench-veripb release tools clean

help: ## List the targets
	@awk -F ':.*## ' '/^[a-z0-9-]+:.*## / {printf "%-15s %s\n", $$1, $$2}' $(MAKEFILE_LIST)

build: ## Build bin/nestsolve
	go build -o bin/nestsolve ./cmd/nestsolve

# Vet is left to lint, which runs all of its checks.
test: highs ## Run all tests that need no kubelet and no Rust
	hack/tool.sh $(TEST_TOOLS)
	hack/released.sh
	go test -vet=off -timeout 30m $(TESTFLAGS) $(PACKAGES)

test-race: ## Run the tests of several workers and threads under the race detector (needs a C compiler)
	CGO_ENABLED=1 go test -vet=off -race -count=1 -timeout 30m -run 'FaultyWorkers|Threads|Checkpoints' $(TESTFLAGS) ./solver

test-veripb: ## Have VeriPB check the exported refutations of small problems (needs Rust)
	hack/tool.sh veripb
	go test -vet=off -count=1 -timeout 30m -tags veripb ./test/veripb $(TESTFLAGS)

lint: ## Run the linters, and check that generated files are current
	hack/tool.sh controller-gen helm golangci-lint
	shellcheck $(SCRIPTS)
	hack/lint-python.sh
	hack/generate.sh --check
	helm lint --strict --quiet charts/nestsolve
	go vet -tags e2e,veripb $(PACKAGES)
	golangci-lint run $(PACKAGES)
	go vet -tags nocluster ./cmd/...

generate: ## Write the deep copies, the CRDs, the role, the chart's copies of them and config/default
	hack/tool.sh controller-gen helm
	hack/generate.sh

highs: ## Install HiGHS, which the paper's methods need
	hack/highs.sh

image: ## Build the Dockerfile as IMAGE, for PLATFORM or this machine, and save it to bin/images/nestsolve.tar
	hack/image.sh $(IMAGE) $(addprefix --platform=,$(PLATFORM)) $(IMAGEFLAGS)

e2e: node ## Run a Campaign on a real kubelet (as root)
	hack/cluster.sh bin/e2e.test -test.v -test.timeout 30m -test.run '^TestCampaign$$' $(E2EFLAGS)

e2e-faults: node ## Show each fault, on a real kubelet where one node can (as root)
	hack/released.sh --images
	hack/tool.sh kueue
	hack/cluster.sh bin/e2e.test -test.v -test.timeout 120m -test.skip '^TestCampaign$$' $(E2EFLAGS)
	go test -vet=off -count=1 -v -run '^TestFault' ./controllers/...

# The node's network leads nowhere, so all that it runs is built beforehand.
node: build highs
	hack/stand-in.sh sandbox busybox
	hack/tool.sh $(NODE_TOOLS)
	hack/stand-in.sh minio
	STAND_IN_BASES=1 hack/image.sh nestsolve:dev
	go test -vet=off -c -tags e2e -o bin/e2e.test ./test/e2e

bench: highs ## Measure cover on the paper's problems and beside its peers; ARGS go to the benchmark
	go run ./test/bench $(ARGS)

bench-methods: highs ## Compare the paper's methods; ARGS go to the benchmark
	go run ./test/methods/bench $(ARGS)

bench-limits: highs ## Measure how well solves that are too large keep their time and memory limits
	go test -vet=off -run '^$$' -bench Limits -benchtime 1x -timeout 30m ./test/limits

bench-operator: ## Take Campaigns of 1,000 and 10,000 simulated solves through a real API server
	hack/tool.sh etcd kube-apiserver kube-controller-manager
	go test -vet=off -run '^$$' -bench Campaign -benchtime 1x -timeout 30m ./controllers

bench-cluster: node ## Measure Campaigns with shared pods on a real kubelet (as root)
	for name in $(CLUSTER_BENCHMARKS); do hack/cluster.sh bin/e2e.test -test.run '^$$' -test.bench "$$name" -test.benchtime 1x; done

bench-simulation: ## Run many workers on a simulated clock; SIMULATED names the problems, and WORKERS their numbers
	go test -vet=off -count=1 -timeout 0 -v -run SimulatedSpeedUp ./solver -args -simulate '$(SIMULATED)' -workers $(WORKERS)

bench-veripb: ## Have VeriPB check the refutations of the 13 newly closed problems, and measure that (needs Rust)
	hack/tool.sh veripb
	go test -vet=off -tags veripb -run '^$$' -bench NewlyClosed -benchtime 1x -timeout 60m ./test/veripb

release: ## Build the release archives in dist/
	hack/release.sh

tools: ## Get the tools of test, lint and e2e now, not at their first use
	hack/tool.sh controller-gen $(NODE_TOOLS) golangci-lint

clean: ## Remove bin/ and dist/; the tools stay in their cache
	rm -rf bin dist
