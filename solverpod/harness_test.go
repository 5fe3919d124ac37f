package solverpod_test

import (
	"bytes"
	"context"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"k8s.io/apimachinery/pkg/api/resource"

	v1 "nestsolve.dev/nestsolve/api/v1"
	"nestsolve.dev/nestsolve/solverpod"
	"nestsolve.dev/nestsolve/store"
)

// TestMain lets the test binary be a pod.
func TestMain(m *testing.M) {
	if os.Getenv(solverpod.TaskVariable) != "" {
		os.Exit(solverpod.Main(context.Background(), nil, os.Stdout, os.Stderr))
	}
	os.Exit(m.Run())
}

// line has five points on a line. With 1,2 the least sum of radii is 10.
const line = `NAME: line
TYPE: TSP
DIMENSION: 5
EDGE_WEIGHT_TYPE: EUC_2D
NODE_COORD_SECTION
1 0 0
2 1 0
3 5 0
4 9 0
5 10 0
