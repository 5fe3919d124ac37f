//go:build e2e

package e2e_test

// This file measures what the cluster's programs have used so far.

import (
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"nestsolve.dev/nestsolve/internal/testonly/testenv"
)

// ticksPerSecond is the unit of the times in /proc.
const ticksPerSecond = 100

type usage struct {
	// writes are those that the API server has answered, from any client.
	writes, operatorWrites, operatorReads float64
	operatorPeakMiB                       float64
	// cpu holds seconds by program. That of "machine" is of all processes, the solver pods too.
	cpu map[string]float64
}

func measure(t testing.TB) usage {
	u := usage{cpu: map[string]float64{}}
	server := run(t, "kubectl", "get", "--raw", "/metrics")
	for _, verb := range []string{"POST", "PUT", "PATCH", "APPLY", "DELETE"} {
		u.writes += testenv.Sum(server, "apiserver_request_total{", `verb="`+verb+`"`)
	}
	operator := run(t, "kubectl", "get", "--raw", "/api/v1/namespaces/"+system+"/services/nestsolve-metrics:metrics/proxy/metrics")
	u.operatorReads = testenv.Sum(operator, "rest_client_requests_total{", `method="GET"`)
	u.operatorWrites = testenv.Sum(operator, "rest_client_requests_total{") - u.operatorReads

	processes, err := filepath.Glob("/proc/[0-9]*")
	must(t, err)
	for _, process := range processes {
		read := func(name string) string {
			data, _ := os.ReadFile(filepath.Join(process, name)) // It may have ended.
			return string(data)
		}
		name := strings.TrimSpace(read("comm"))
		if strings.Contains(read("cmdline"), "nestsolve\x00operator\x00--") {
			name, u.operatorPeakMiB = "operator", testenv.Sum(read("status"), "VmHWM:")/1024
		}
		switch name {
		case "operator", "kube-apiserver", "etcd", "minio":
			u.cpu[name] += seconds(read("stat"), 13, 14)
		}
	}
	machine, err := os.ReadFile("/proc/stat")
	must(t, err)
	u.cpu["machine"] = seconds(string(machine), 1, 2, 3, 6, 7)
	return u
}

// seconds adds up the ticks in some fields of a text.
func seconds(text string, positions ...int) (sum float64) {
	fields := strings.Fields(text)
	for _, at := range positions {
		ticks, _ := strconv.ParseFloat(fields[at], 64)
		sum += ticks / ticksPerSecond
	}
	return sum
}
