package solverpod

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"
)

func TestSilentServerTimesOut(t *testing.T) {
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.URL.Path == "/midway" {
			fmt.Fprint(w, "NAME")
			w.(http.Flusher).Flush()
		}
		<-r.Context().Done()
	}))
	defer server.Close()
	for _, path := range []string{"/", "/midway"} {
		if _, err := getURL(t.Context(), server.Client(), server.URL+path, 100, 100*time.Millisecond); !strings.Contains(fmt.Sprint(err), "sent nothing") {
			t.Errorf("%s: %v", path, err)
		}
	}
}
