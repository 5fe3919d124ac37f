//go:build !unix

package solverpod

import "io"

func polled(input io.Reader) (reader io.Reader, undo func()) { return input, func() {} }
