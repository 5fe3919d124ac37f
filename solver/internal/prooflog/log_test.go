package prooflog

import (
	"bytes"
	"errors"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestTheLargestUnfinishedRefutationIsGivenUp(t *testing.T) {
	const finished, long, short = 1, 2, 3
	log := New(t.Context(), 20_000, 100)
	log.Add(finished, make([]byte, 10_000))
	log.Finish(finished)
	log.Add(long, make([]byte, 9000))
	log.Add(short, make([]byte, 2000))
	log.Add(long, make([]byte, 10))
	for id, want := range map[ID]int64{finished: 10_000, long: 0, short: 2000} {
		if got := log.Contents().Refutations[id].Bytes(); got != want {
			t.Errorf("refutation %d has %d bytes, want %d", id, got, want)
		}
	}
}

func TestADroppedRefutationMakesRoomAndStaysInEarlierContents(t *testing.T) {
	log := New(t.Context(), 10_000, 100)
	var earlier []Contents
	for id := range ID(3) {
		log.Add(id, make([]byte, 9000))
		earlier = append(earlier, log.Contents())
		log.Drop(id)
	}
	for k, c := range earlier {
		if got := c.Refutations[ID(k)].Bytes(); len(c.Refutations) != 1 || got != 9000 {
			t.Errorf("refutation %d has %d bytes, among %d", k, got, len(c.Refutations))
		}
	}
}

func TestEachRecordIsSavedOnce(t *testing.T) {
	log, rng := New(t.Context(), 1<<20, 7), rand.New(rand.NewPCG(1, 1))
	var saved Saved
	for range 200 {
		want := map[ID][]byte{}
		for range rng.IntN(5) {
			id, record := ID(rng.IntN(3)), bytes.Repeat([]byte{byte(rng.Uint32())}, 1+rng.IntN(9))
			if rng.IntN(10) == 0 {
				log.Drop(id)
				delete(want, id)
			}
			log.Add(id, record)
			want[id] = append(want[id], record...)
		}
		var added Refutations
		added, saved = log.Contents().Since(saved)
		for id := range ID(3) {
			if got := slices.Concat(added[id]...); !bytes.Equal(got, want[id]) {
				t.Fatalf("refutation %d has gained %v, want %v", id, got, want[id])
			}
		}
	}
}

func TestRecordsInAnyOrderAreWrittenInPreorder(t *testing.T) {
	records := Refutation{
		AppendRecord(nil, Model, 0, []byte("m")), AppendRecord(nil, Root, 10, []byte("r")), AppendRecord(nil, 10, 20, []byte("a")),
		AppendRecord(nil, 20, 0, []byte("b")), AppendRecord(nil, 21, 0, []byte("c")), AppendRecord(nil, 11, 0, []byte("d")),
	}
	for k := range records {
		var written bytes.Buffer
		if err := slices.Concat(records[k:], records[:k], records[:2]).Write(&written); err != nil || written.String() != "mrabcd" {
			t.Errorf("from record %d on: got %q, %v", k, &written, err)
		}
		if err := slices.Concat(records[:k], records[k+1:]).Write(&written); !errors.Is(err, ErrIncomplete) {
			t.Errorf("without record %d: got %v", k, err)
		}
	}
}
