// Package veripb has VeriPB check the refutations that internal/proof/veripb exports. Its tests have the build tag
// veripb, since that program needs Rust: `make test-veripb` and `make bench-veripb` run them.
package veripb
