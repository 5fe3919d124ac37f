//go:build e2e

package e2e_test

import (
	"crypto/tls"
	"fmt"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	v1 "nestsolve.dev/nestsolve/api/v1"
)

func TestResultWaitsForStorage(t *testing.T) {
	install(t)
	env := newEnvironment(t)
	env.apply(env.manifest("study", instances(hard), hardLimits))
	env.solving()
	env.minio.Stop()
	env.blocked("StorageUnavailable")
	env.minio.Start(t)

	env.succeed("study", v1.Counts{Total: 1, TimeLimit: 1})
	if result, pods := env.result(env.solves("study")[0]), env.pods(); result.Attempts != 1 || len(pods) != 1 {
		t.Errorf("%d attempts in %d pods, want the first pod to keep its result until storage is back", result.Attempts, len(pods))
	}
}

func TestDeletedCampaignLeavesItsResults(t *testing.T) {
	install(t)
	env := newEnvironment(t)
	env.apply(env.manifest("study", instances(easy)))
	env.succeed("study", allOptimal(1))
	finished := env.solves("study")[0]
	stored := env.result(finished)
	env.apply(env.manifest("study", instances(easy, hard)))
	env.solving()

	env.minio.Stop()
	env.kubectl("delete", "campaign", "study", timeout)
	eventually(t, "its children have gone", func() bool { return len(env.solves("study"))+len(env.jobs())+len(env.pods()) == 0 })
	env.minio.Start(t)

	env.apply(env.manifest("study", instances(easy)))
	env.succeed("study", allOptimal(1))
	again := env.solves("study")[0]
	if diff := cmp.Diff(stored, env.result(again)); diff != "" || !again.Status.Reused || again.Name != finished.Name {
		t.Errorf("%s became %s with reused %t; -first +second result:\n%s", finished.Name, again.Name, again.Status.Reused, diff)
	}
}

func TestLongNamesAndOddURIs(t *testing.T) {
	install(t, twoAtOnce)
	env := newEnvironment(t)
	files := []string{"a b/ü #1?%2F$(HOME).txt", "a b/ü #1?%2F$(HOME)'.txt"}
	var list []string
	for _, file := range files {
		must(t, env.store.Put(t.Context(), "instances/"+file, []byte(tinyGraph)))
		list = append(list, fmt.Sprintf(`{uri: %q, facilities: ["1,2"]}`, file))
	}
	env.kubectl("create", "configmap", "graphs", "--from-literal=path.txt="+tinyGraph)
	list = append(list, `{name: "../../outside", configMapRef: {name: graphs, key: path.txt}, facilities: ["1,2"]}`)

	// The names differ only beyond the length of a label.
	stem := strings.Repeat("long.name-", 25)
	for _, name := range []string{stem + "a", stem + "b"} {
		env.apply(env.manifest(name, instances(list...)))
	}
	env.succeed(stem+"a", allOptimal(3))
	env.succeed(stem+"b", allOptimal(3))
	if results := env.keys("results"); len(results) != 3 {
		t.Errorf("the results are %q, want three that both Campaigns share", results)
	}
	keys := env.bucket()
	if slices.ContainsFunc(keys, func(key string) bool { return !strings.HasPrefix(key, prefix+"/") }) {
		t.Errorf("a key lies outside %s: %q", prefix, keys)
	}
	for _, name := range []string{stem + "a", stem + "b"} {
		wantText(t, env.reportFile(name, "report.html"), name)
	}
}

func TestPrivateCertificateAuthority(t *testing.T) {
	install(t)
	env := newEnvironment(t)
	// The cluster's self-signed certificate is good for the node's address.
	const certificate, key = "/run/cluster/cert.pem", "/run/cluster/key.pem"
	pair, err := tls.LoadX509KeyPair(certificate, key)
	must(t, err)
	gateway := httptest.NewUnstartedServer(httputil.NewSingleHostReverseProxy(&url.URL{Scheme: "http", Host: env.minio.Address}))
	listenOnNode(t, gateway)
	gateway.TLS = &tls.Config{Certificates: []tls.Certificate{pair}}
	gateway.StartTLS()
	defer gateway.Close()

	env.apply(env.manifest("study", instances(easy), strings.Replace(env.storage("s3"), env.minio.Endpoint, gateway.URL, 1)))
	wantText(t, env.blocked("StorageUnavailable").Message, "certificate")
	env.kubectl("create", "configmap", "private-ca", "--from-file=ca.pem="+certificate)
	env.patch(`{"storage": {"caRef": {"name": "private-ca", "key": "ca.pem"}}}`)
	env.succeed("study", allOptimal(1))
}
