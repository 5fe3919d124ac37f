package controllers

import (
	"strconv"
	"testing"
	"time"

	"k8s.io/apimachinery/pkg/types"
)

func TestLogReadsAreBoundedAndFair(t *testing.T) {
	const solves, seconds = 1000, 1200
	r, start := newLogReads(logReadsPerSecond), time.Now()
	due, read, total := make([]time.Time, solves), map[int]bool{}, 0
	for now := start; now.Before(start.Add(seconds * time.Second)); now = now.Add(time.Second) {
		for k := range due {
			if due[k].After(now) {
				continue
			}
			granted, next := r.allow(types.NamespacedName{Name: strconv.Itoa(k)}, 5*time.Second, now)
			if due[k] = now.Add(next); granted {
				read[k] = true
				total++
			}
		}
	}
	if total > logReadsPerSecond*seconds || len(read) < solves*95/100 {
		t.Errorf("%d readings in %d s, of %d solves out of %d", total, seconds, len(read), solves)
	}
}
