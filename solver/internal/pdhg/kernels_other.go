//go:build !amd64

package pdhg

// supported lists the kernels that this processor supports, the fastest first.
func supported() []kernels { return []kernels{portable} }
