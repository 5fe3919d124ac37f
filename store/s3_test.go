package store_test

import (
	"context"
	"encoding/pem"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"log"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/minio/minio-go/v7"

	"nestsolve.dev/nestsolve/internal/testonly/testenv"
	"nestsolve.dev/nestsolve/store"
)

// s3Fixture is a real MinIO.
type s3Fixture struct{ *testenv.MinIOServer }

func (f s3Fixture) settings() store.S3 {
	return store.S3{Endpoint: f.Endpoint, AccessKey: f.AccessKey, SecretKey: f.SecretKey}
}

func (f s3Fixture) open(t *testing.T, settings store.S3) *store.Store {
	t.Helper()
	s, err := store.OpenS3("s3://"+f.Bucket+"/"+t.Name()+"/", settings)
	must(t, err)
	return s
}

func (f s3Fixture) proxy() http.Handler {
	return httputil.NewSingleHostReverseProxy(&url.URL{Scheme: "http", Host: f.Address})
}

func TestS3(t *testing.T) {
	f := s3Fixture{testenv.MinIO(t)}
	testStore(t, func(t *testing.T) *store.Store { return f.open(t, f.settings()) })
	t.Run("refusals", f.testRefusals)
	t.Run("environment", f.testEnvironment)
	t.Run("private-ca", f.testPrivateCA)
	t.Run("workload-identity", f.testWorkloadIdentity)
	t.Run("conditional-writes", f.testConditionalWrites)
	t.Run("no-conditional-writes", f.testWithoutConditionalWrites)
	t.Run("single-deletes", f.testWithoutMultipleDeletes)
	t.Run("proxy", f.testProxy)
	t.Run("upload-memory", f.testUploadMemory)
	for object := range f.Client.ListObjectsIter(t.Context(), f.Bucket, minio.ListObjectsOptions{Recursive: true}) {
		if object.Err != nil || !strings.HasPrefix(object.Key, "TestS3/") || strings.Contains(object.Key, ".probe") {
			t.Errorf("the bucket holds %q, %v", object.Key, object.Err)
		}
	}
}

func (f s3Fixture) testRefusals(t *testing.T) {
	settings := f.settings()
	settings.SecretKey = "mistyped"
	if err := f.open(t, settings).Check(t.Context()); !errors.Is(err, fs.ErrPermission) || strings.Contains(err.Error(), "mistyped") {
		t.Errorf("with a wrong key: %v", err)
	}
	s, err := store.OpenS3("s3://misspelt", f.settings())
	must(t, err)
	// A missing bucket must not be mistaken for a missing result.
	if _, err := s.Get(t.Context(), "x", 1); errors.Is(err, fs.ErrNotExist) || !strings.Contains(fmt.Sprint(err), `no bucket "misspelt"`) {
		t.Errorf("with a wrong bucket: %v", err)
	}
}

func (f s3Fixture) testEnvironment(t *testing.T) {
	for name, value := range map[string]string{
		"AWS_ENDPOINT_URL_S3": "", "AWS_ENDPOINT_URL": f.Endpoint + "/", "AWS_REGION": "us-east-1", "AWS_SESSION_TOKEN": "",
		"AWS_ACCESS_KEY_ID": f.AccessKey, "AWS_SECRET_ACCESS_KEY": f.SecretKey + "\n", "NESTSOLVE_WORKLOAD_IDENTITY": "",
	} {
		t.Setenv(name, value)
	}
	s, err := store.Open("s3://" + f.Bucket + "/" + t.Name())
	must(t, err)
	must(t, s.Put(t.Context(), "report.html", []byte("<p>")))
	info, err := f.Client.StatObject(t.Context(), f.Bucket, t.Name()+"/report.html", minio.StatObjectOptions{})
	if err != nil || !strings.HasPrefix(info.ContentType, "text/html") {
		t.Errorf("stored as %q, %v", info.ContentType, err)
	}
}

func (f s3Fixture) testPrivateCA(t *testing.T) {
	server := httptest.NewUnstartedServer(f.proxy())
	server.Config.ErrorLog = log.New(io.Discard, "", 0)
	server.StartTLS()
	defer server.Close()
	settings := f.settings()
	settings.Endpoint = server.URL
	if err := f.open(t, settings).Check(t.Context()); !strings.Contains(fmt.Sprint(err), "certificate") {
		t.Errorf("without the certificate authority: %v", err)
	}
	settings.CAFile = filepath.Join(t.TempDir(), "ca.pem")
	must(t, os.WriteFile(settings.CAFile, pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: server.Certificate().Raw}), 0o600))
	must(t, f.open(t, settings).Check(t.Context()))
}

func (f s3Fixture) testWorkloadIdentity(t *testing.T) {
	var asked atomic.Int32
	identity := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		asked.Add(1)
		expiry := time.Now().Add(time.Hour).UTC().Format(time.RFC3339)
		switch {
		case r.FormValue("WebIdentityToken") == "pod-token":
			fmt.Fprintf(w, `<AssumeRoleWithWebIdentityResponse xmlns="https://sts.amazonaws.com/doc/2011-06-15/"><AssumeRoleWithWebIdentityResult>
				<Credentials><AccessKeyId>%s</AccessKeyId><SecretAccessKey>%s</SecretAccessKey><Expiration>%s</Expiration></Credentials>
				</AssumeRoleWithWebIdentityResult></AssumeRoleWithWebIdentityResponse>`, f.AccessKey, f.SecretKey, expiry)
		case r.Header.Get("Authorization") == "pod-token":
			fmt.Fprintf(w, `{"AccessKeyId": %q, "SecretAccessKey": %q, "Expiration": %q}`, f.AccessKey, f.SecretKey, expiry)
		default:
			w.WriteHeader(http.StatusForbidden)
		}
	}))
	defer identity.Close()
	token := filepath.Join(t.TempDir(), "token")
	must(t, os.WriteFile(token, []byte("pod-token"), 0o600))
	for _, name := range []string{"AWS_WEB_IDENTITY_TOKEN_FILE", "AWS_CONTAINER_CREDENTIALS_FULL_URI", "AWS_CONTAINER_CREDENTIALS_RELATIVE_URI"} {
		t.Setenv(name, "")
	}
	if _, err := store.OpenS3("s3://bucket", store.S3{Endpoint: f.Endpoint, WorkloadIdentity: true}); err == nil {
		t.Error("workload identity was accepted though the platform gave none")
	}
	for name, environment := range map[string]map[string]string{
		"web":   {"AWS_WEB_IDENTITY_TOKEN_FILE": token, "AWS_ENDPOINT_URL_STS": identity.URL},
		"agent": {"AWS_CONTAINER_AUTHORIZATION_TOKEN_FILE": token, "AWS_CONTAINER_CREDENTIALS_FULL_URI": identity.URL},
	} {
		t.Run(name, func(t *testing.T) {
			for name, value := range environment {
				t.Setenv(name, value)
			}
			asked.Store(0)
			err := f.open(t, store.S3{Endpoint: f.Endpoint}).Check(t.Context())
			if !errors.Is(err, fs.ErrPermission) || asked.Load() > 0 {
				t.Errorf("without opting in: %v, after %d requests for an identity", err, asked.Load())
			}
			must(t, f.open(t, store.S3{Endpoint: f.Endpoint, WorkloadIdentity: true}).Check(t.Context()))
		})
	}
}

func (f s3Fixture) testUploadMemory(t *testing.T) {
	s := f.open(t, f.settings())
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	must(t, s.Create(t.Context(), "r", make([]byte, 100<<10)))
	runtime.ReadMemStats(&after)
	if allocated := after.TotalAlloc - before.TotalAlloc; allocated > 8<<20 {
		t.Errorf("uploading 100 KiB allocated %d bytes", allocated)
	}
}

func TestListingFailsWhenCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	server := httptest.NewServer(http.HandlerFunc(func(http.ResponseWriter, *http.Request) { cancel() }))
	defer server.Close()
	s, err := store.OpenS3("s3://bucket", store.S3{Endpoint: server.URL, Region: "test"})
	must(t, err)
	if keys, err := s.List(ctx, "results"); err == nil {
		t.Errorf("a cancelled listing gave no error: %q", keys)
	}
}

func (f s3Fixture) testWithoutMultipleDeletes(t *testing.T) {
	testObjects(t, f.openVia(t, func(w http.ResponseWriter, r *http.Request) {
		if r.URL.Query().Has("delete") {
			w.WriteHeader(http.StatusNotImplemented)
			return
		}
		f.proxy().ServeHTTP(w, r)
	}))
}
