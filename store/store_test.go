package store_test

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"nestsolve.dev/nestsolve/store"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func TestFolder(t *testing.T) {
	testStore(t, func(t *testing.T) *store.Store {
		s, err := store.Open(filepath.Join(t.TempDir(), "new", "out"))
		must(t, err)
		return s
	})
}

// testStore checks what both kinds of store promise. open returns an empty one.
func testStore(t *testing.T, open func(*testing.T) *store.Store) {
	for name, test := range map[string]func(*testing.T, *store.Store){
		"objects": testObjects, "race": testRace, "keys": testUnusualKeys, "records": testRecords, "streams": testStreams,
	} {
		t.Run(name, func(t *testing.T) {
			s := open(t)
			must(t, s.Check(t.Context()))
			test(t, s)
		})
	}
}

func testObjects(t *testing.T, s *store.Store) {
	ctx := t.Context()
	if _, err := s.Get(ctx, "a/b", 10); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("reading a missing key: %v", err)
	}
	for _, put := range [][2]string{{"a/b", "old"}, {"a/b", "three"}, {"a/c/d", ""}, {"ab/c", "x"}} {
		must(t, s.Put(ctx, put[0], []byte(put[1])))
	}
	if data, err := s.Get(ctx, "a/b", 5); err != nil || string(data) != "three" {
		t.Errorf("read %q, %v", data, err)
	}
	if _, err := s.Get(ctx, "a/b", 4); !errors.Is(err, store.ErrTooLarge) {
		t.Errorf("reading past the limit: %v", err)
	}
	if keys, err := s.List(ctx, "a"); err != nil || !slices.Equal(keys, []string{"a/b", "a/c/d"}) {
		t.Errorf("listed %q, %v", keys, err)
	}
	if keys, err := s.List(ctx, "none"); err != nil || len(keys) > 0 {
		t.Errorf("listed %q, %v in a missing folder", keys, err)
	}
	must(t, s.Delete(ctx, "a/b"))
	must(t, s.Delete(ctx, "a/b"))
	for key, want := range map[string]bool{"a/b": false, "a/c/d": true} {
		if got, err := s.Has(ctx, key); err != nil || got != want {
			t.Errorf("Has(%q) = %v, %v", key, got, err)
		}
	}
	must(t, s.Put(ctx, "a/e", nil))
	must(t, s.DeleteFolder(ctx, "a/"))
	must(t, s.DeleteFolder(ctx, "none"))
	keys, err := s.List(ctx, "a")
	if beside, _ := s.Has(ctx, "ab/c"); err != nil || len(keys) > 0 || !beside {
		t.Errorf("deleting a folder leaves %q in it, and %v of the one beside it: %v", keys, beside, err)
	}
	if err := s.DeleteFolder(ctx, ""); !errors.Is(err, fs.ErrInvalid) {
		t.Errorf("deleting the whole store: %v", err)
	}
}

func testStreams(t *testing.T, s *store.Store) {
	ctx, part, errBroken := t.Context(), strings.Repeat("0123456789", 1000), errors.New("broken")
	const parts, size = 30, 300_000
	writing := func(parts int, end error) func(io.Writer) error {
		return func(w io.Writer) error {
			for range parts {
				if _, err := io.WriteString(w, part); err != nil {
					return err
				}
			}
			return end
		}
	}
	for want, write := range map[string]func(io.Writer) error{
		"differs from its stated size": writing(parts-1, nil), "longer": writing(parts+1, nil), "broken": writing(parts, errBroken),
	} {
		err := s.PutStream(ctx, "a/b", size, write)
		if stored, _ := s.Has(ctx, "a/b"); stored || err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("want the error %q and no object, got %v and %v", want, err, stored)
		}
	}
	must(t, s.PutStream(ctx, "a/b", size, writing(parts, nil)))
	var got strings.Builder
	if err := s.GetStream(ctx, "a/b", size, &got); err != nil || got.String() != strings.Repeat(part, parts) {
		t.Errorf("read %d bytes, %v", got.Len(), err)
	}
	if err := s.GetStream(ctx, "a/b", size-1, io.Discard); !errors.Is(err, store.ErrTooLarge) {
		t.Errorf("reading past the limit: %v", err)
	}
}

func testRace(t *testing.T, s *store.Store) {
	errs := make([]error, 8)
	var writers sync.WaitGroup
	for k := range errs {
		writers.Go(func() { errs[k] = s.Create(t.Context(), "results/r.json", fmt.Append(nil, k)) })
	}
	writers.Wait()
	data, err := s.Get(t.Context(), "results/r.json", 10)
	must(t, err)
	for k, err := range errs {
		if stands := string(data) == fmt.Sprint(k); stands && err != nil || !stands && !errors.Is(err, fs.ErrExist) {
			t.Errorf("writer %d got %v, and the key holds %s", k, err, data)
		}
	}
}

func testUnusualKeys(t *testing.T, s *store.Store) {
	for _, key := range []string{"", ".", "..", "../x", "a/../../x", "/x", "a//b", `..\x`, "a/", "a\x00b", "\xff"} {
		if err := s.Put(t.Context(), key, nil); !errors.Is(err, fs.ErrInvalid) {
			t.Errorf("writing %q: %v", key, err)
		}
	}
	for _, key := range []string{"i/a b+c&d=e#f", "i/%2e%2e%2fx", "i/Zürich 東京", "i/..x"} {
		must(t, s.Put(t.Context(), key, []byte(key)))
		data, err := s.Get(t.Context(), key, 100)
		must(t, err)
		keys, err := s.List(t.Context(), "i")
		if err != nil || string(data) != key || !slices.Contains(keys, key) {
			t.Errorf("%q was read as %q and listed as %q, %v", key, data, keys, err)
		}
	}
}

func testRecords(t *testing.T, s *store.Store) {
	ctx := t.Context()
	sample, err := os.ReadFile("testdata/v1/result.json")
	must(t, err)
	for key, data := range map[string][]byte{
		"results/a/1.json": sample, "results/a/2.json": sample[:100], "failures/a/3.json": sample, "failures/a/gone.json": sample,
		"checkpoints/a/4.json": sample, "results/.DS_Store": nil, "results/a/._1.json": nil,
		store.ProofKey("results/a/1.json", "0123"): []byte("proof"),
	} {
		must(t, s.Put(ctx, key, data))
	}
	keys, err := s.Records(ctx)
	must(t, err)
	must(t, s.Delete(ctx, "failures/a/gone.json"))
	records, damaged, err := s.ReadAll(ctx, keys)
	must(t, err)
	if len(records) != 2 || records[0].Key != "results/a/1.json" || records[1].Key != "failures/a/3.json" {
		t.Errorf("read %d records of %q", len(records), keys)
	}
	if len(damaged) != 1 || !strings.Contains(damaged[0].Error(), "2.json") {
		t.Errorf("damaged: %v", damaged)
	}
}

func TestListingAMissingFolderFails(t *testing.T) {
	s, err := store.Open(filepath.Join(t.TempDir(), "misspelt"))
	must(t, err)
	if _, err := s.Records(t.Context()); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("got %v", err)
	}
}

func TestOpenRefusesBadLocations(t *testing.T) {
	t.Setenv("AWS_ENDPOINT_URL", "https://s3.example.test")
	for _, location := range []string{"", "gs://bucket", "s3://", "s3:///prefix", "s3://bucket/../x", "s3://bucket//x", "s3://b"} {
		if _, err := store.Open(location); err == nil {
			t.Errorf("%q was opened", location)
		}
	}
}
