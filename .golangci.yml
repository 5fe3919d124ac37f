version: "2"

run:
  build-tags: [e2e, lint, veripb]
  allow-parallel-runners: true

linters:
  default: standard # errcheck, govet, ineffassign, staticcheck, unused
  enable:
    - asasalint
    - bidichk
    - bodyclose
    - copyloopvar
    - depguard
    - durationcheck
    - errname
    - errorlint
    - exhaustive
    - fatcontext
    - gocheckcompilerdirectives
    - gocritic
    - gocyclo
    - intrange
    - loggercheck
    - makezero
    - mirror
    - misspell
    - nilerr
    - nilnesserr
    - noctx
    - nolintlint
    - nosprintfhostport
    - predeclared
    - reassign
    - revive
    - unconvert
    - unparam
    - usestdlibvars
    - usetesting
    - wastedassign
  settings:
    # The layers of docs/architecture.md, from the bottom up. Each lists what it may import of
    # the project, so a package in no layer cannot be imported until it is given one.
    depguard:
      rules:
        base:
          list-mode: lax
          files: ["${base-path}/internal/base/**", "${base-path}/pcenter/**", "!$test"]
          allow:
            - nestsolve.dev/nestsolve/internal/base/
          deny: &upward-or-cluster
            - &upward {pkg: nestsolve.dev/nestsolve, desc: imports point down the layers of docs/architecture.md}
            - {pkg: k8s.io, desc: this layer knows nothing of Kubernetes}
            - {pkg: sigs.k8s.io, desc: this layer knows nothing of Kubernetes}
            - {pkg: github.com/minio, desc: this layer knows nothing of S3}
        # The checker must not import the solver, nor anything that does.
        proofs:
          list-mode: lax
          files: ["${base-path}/internal/proof/**", "!$test"]
          allow:
            - nestsolve.dev/nestsolve/internal/base/
            - nestsolve.dev/nestsolve/pcenter
            - nestsolve.dev/nestsolve/internal/proof/
          deny: *upward-or-cluster
        solver:
          list-mode: lax
          files: ["${base-path}/solver/**", "!$test"]
          allow:
            - nestsolve.dev/nestsolve/internal/base/
            - nestsolve.dev/nestsolve/pcenter
            - nestsolve.dev/nestsolve/internal/proof/format
            - nestsolve.dev/nestsolve/solver/
          deny: *upward-or-cluster
        files:
          list-mode: lax
          files: ["${base-path}/instance/**", "${base-path}/planfile/**", "!$test"]
          allow:
            - nestsolve.dev/nestsolve/internal/base/
            - nestsolve.dev/nestsolve/pcenter
            - nestsolve.dev/nestsolve/instance/
          deny: *upward-or-cluster
        data:
          list-mode: lax
          files: ["${base-path}/api/**", "${base-path}/config/**", "${base-path}/campaign/**", "${base-path}/store/**", "${base-path}/internal/batch/**", "!$test"]
          allow:
            - nestsolve.dev/nestsolve/internal/base/
            - nestsolve.dev/nestsolve/pcenter
            - nestsolve.dev/nestsolve/solver$
            - nestsolve.dev/nestsolve/instance$
            - nestsolve.dev/nestsolve/planfile
            - nestsolve.dev/nestsolve/api/
            - nestsolve.dev/nestsolve/internal/proof/format
            - nestsolve.dev/nestsolve/config/
            - nestsolve.dev/nestsolve/store/
          deny: [*upward]
        # The launcher runs in any image, so it must stay free of the solver's C library.
        launcher:
          list-mode: lax
          files: ["${base-path}/internal/outside/launcher/**", "${base-path}/cmd/nestsolve-launcher/**", "!$test"]
          allow:
            - nestsolve.dev/nestsolve/internal/base/
            - nestsolve.dev/nestsolve/internal/outside/launcher
          deny: *upward-or-cluster
        outside-solvers:
          list-mode: lax
          files: ["${base-path}/internal/outside/*.go", "!$test"]
          allow:
            - nestsolve.dev/nestsolve/internal/base/
            - nestsolve.dev/nestsolve/pcenter
            - nestsolve.dev/nestsolve/solver$
            - nestsolve.dev/nestsolve/api/
            - nestsolve.dev/nestsolve/internal/outside/launcher
          deny: [*upward]
        results:
          list-mode: lax
          files: ["${base-path}/internal/result/**", "!$test"]
          allow:
            - nestsolve.dev/nestsolve/internal/base/
            - nestsolve.dev/nestsolve/pcenter
            - nestsolve.dev/nestsolve/solver$
            - nestsolve.dev/nestsolve/instance$
            - nestsolve.dev/nestsolve/planfile
            - nestsolve.dev/nestsolve/api/
            - nestsolve.dev/nestsolve/campaign
            - nestsolve.dev/nestsolve/internal/batch
            - nestsolve.dev/nestsolve/store$
            - nestsolve.dev/nestsolve/internal/result/
          deny: [*upward]
        solves-and-reports:
          list-mode: lax
          files: ["${base-path}/report/**", "${base-path}/solverpod/**", "!$test"]
          allow:
            - nestsolve.dev/nestsolve/internal/base/
            - nestsolve.dev/nestsolve/pcenter
            - nestsolve.dev/nestsolve/solver$
            - nestsolve.dev/nestsolve/instance$
            - nestsolve.dev/nestsolve/planfile
            - nestsolve.dev/nestsolve/api/
            - nestsolve.dev/nestsolve/campaign
            - nestsolve.dev/nestsolve/internal/batch
            - nestsolve.dev/nestsolve/store$
            - nestsolve.dev/nestsolve/internal/result/
            - nestsolve.dev/nestsolve/internal/outside$
            - nestsolve.dev/nestsolve/report/
          deny: [*upward]
        execution:
          list-mode: lax
          files: ["${base-path}/internal/execution/**", "!$test"]
          allow:
            - nestsolve.dev/nestsolve/internal/base/
            - nestsolve.dev/nestsolve/pcenter
            - nestsolve.dev/nestsolve/solver$
            - nestsolve.dev/nestsolve/instance$
            - nestsolve.dev/nestsolve/planfile
            - nestsolve.dev/nestsolve/api/
            - nestsolve.dev/nestsolve/campaign
            - nestsolve.dev/nestsolve/internal/batch
            - nestsolve.dev/nestsolve/store$
            - nestsolve.dev/nestsolve/internal/result/
            - nestsolve.dev/nestsolve/report$
            - nestsolve.dev/nestsolve/solverpod
            - nestsolve.dev/nestsolve/internal/execution/
          deny: [*upward]
        commands:
          list-mode: lax
          files: ["${base-path}/internal/command/**", "${base-path}/local/**", "!$test"]
          allow:
            - nestsolve.dev/nestsolve/internal/base/
            - nestsolve.dev/nestsolve/pcenter
            - nestsolve.dev/nestsolve/solver$
            - nestsolve.dev/nestsolve/instance$
            - nestsolve.dev/nestsolve/planfile
            - nestsolve.dev/nestsolve/api/
            - nestsolve.dev/nestsolve/campaign
            - nestsolve.dev/nestsolve/internal/batch
            - nestsolve.dev/nestsolve/store$
            - nestsolve.dev/nestsolve/internal/result/
            - nestsolve.dev/nestsolve/report$
            - nestsolve.dev/nestsolve/solverpod
            - nestsolve.dev/nestsolve/internal/execution/
            - nestsolve.dev/nestsolve/internal/proof/
            - nestsolve.dev/nestsolve/internal/outside$
            - nestsolve.dev/nestsolve/internal/command/
          deny: [*upward]
        # The operator never reads the store.
        operator:
          list-mode: lax
          files: ["${base-path}/controllers/**", "!$test"]
          allow:
            - nestsolve.dev/nestsolve/internal/base/
            - nestsolve.dev/nestsolve/pcenter
            - nestsolve.dev/nestsolve/solver$
            - nestsolve.dev/nestsolve/instance$
            - nestsolve.dev/nestsolve/planfile
            - nestsolve.dev/nestsolve/api/
            - nestsolve.dev/nestsolve/campaign
            - nestsolve.dev/nestsolve/internal/batch
            - nestsolve.dev/nestsolve/internal/outside$
            - nestsolve.dev/nestsolve/solverpod
            - nestsolve.dev/nestsolve/internal/execution/
          deny:
            - *upward
            - {pkg: github.com/minio, desc: the operator talks only to the API server}
        product:
          files: ["!$test", "!${base-path}/test/**", "!${base-path}/internal/testonly/**"]
          deny:
            - {pkg: nestsolve.dev/nestsolve/internal/testonly, desc: it is for tests}
            - {pkg: nestsolve.dev/nestsolve/test/, desc: it is for tests}
    errcheck:
      # A message that cannot be printed cannot be reported either. Files are
      # written through buffers, whose Flush and Close are checked.
      exclude-functions: [fmt.Fprint, fmt.Fprintf, fmt.Fprintln]
    exhaustive:
      # Only switches on an Objective or a Metric must name every value. The pattern matches all other types.
      ignore-enum-types: '[^ec]$|[^v]e$|[^i]ve$|[^i]c$'
    gocyclo:
      min-complexity: 20
    nolintlint:
      require-explanation: true
      require-specific: true
  exclusions:
    generated: disable

formatters:
  enable: [gofmt]
  exclusions:
    generated: disable

issues:
  max-issues-per-linter: 0
  max-same-issues: 0
