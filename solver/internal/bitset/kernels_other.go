//go:build !amd64

package bitset

// weighers lists the versions that this processor runs, the fastest first.
func weighers() []weigher { return []weigher{weighPortable} }

// comparers lists the versions that this processor runs, the fastest first.
func comparers() []comparer { return []comparer{abovePortable} }
