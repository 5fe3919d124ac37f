package store

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

// With a region given, presigning shows where a request would go without making one.
func TestAddressingAndRegion(t *testing.T) {
	for addressing, want := range map[string]string{
		"path": "https://s3.example.test/bucket/key?", "host": "https://bucket.s3.example.test/key?",
	} {
		client, err := S3{Endpoint: "https://s3.example.test", Region: "eu-lab-1", Addressing: addressing, AccessKey: "a", SecretKey: "s"}.client()
		if err != nil {
			t.Fatal(err)
		}
		address, err := client.PresignedGetObject(t.Context(), "bucket", "key", time.Minute, nil)
		if err != nil || !strings.HasPrefix(address.String(), want) || !strings.Contains(address.RawQuery, "eu-lab-1") {
			t.Errorf("%s addressing gives %v, %v", addressing, address, err)
		}
	}
}

func TestBadSettingsAreNamed(t *testing.T) {
	const endpoint = "https://s3.example.test"
	notPEM := filepath.Join(t.TempDir(), "ca")
	if err := os.WriteFile(notPEM, []byte("text"), 0o600); err != nil {
		t.Fatal(err)
	}
	for settings, want := range map[S3]string{
		{}:                                       "AWS_ENDPOINT_URL",
		{Endpoint: "minio:9000"}:                 "https://HOST",
		{Endpoint: endpoint + "/bucket"}:         "no path",
		{Endpoint: "https://a:b@s3.example"}:     "no credentials",
		{Endpoint: endpoint, Addressing: "dns"}:  "path or host",
		{Endpoint: endpoint, AccessKey: "alone"}: "AWS_SECRET_ACCESS_KEY",
		{Endpoint: endpoint, CAFile: notPEM}:     "no PEM",
	} {
		if _, err := settings.client(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%+v: got %v, want %q", settings, err, want)
		}
	}
}
