package solverpod_test

import (
	"context"
	"os"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	v1 "nestsolve.dev/nestsolve/api/v1"
	"nestsolve.dev/nestsolve/internal/testonly/testenv"
	"nestsolve.dev/nestsolve/solverpod"
	"nestsolve.dev/nestsolve/store"
)

func TestOnS3(t *testing.T) {
	server := testenv.MinIO(t)
	onS3 := func(t *testing.T, source v1.Source) solverpod.Task {
		task := newTask(t, source)
		task.Place = solverpod.Place{
			Storage: &v1.Storage{Endpoint: server.Endpoint, Bucket: server.Bucket, Prefix: t.Name()},
			Keys:    &solverpod.Keys{Access: server.AccessKey, Secret: server.SecretKey},
		}
		return task
	}

	t.Run("instances", func(t *testing.T) {
		task := onS3(t, v1.Source{URI: "sets/line.tsp"})
		run(t, task).wantFailure(t, solverpod.ExitGiveUp, solverpod.ReasonInvalidInput, "instances/sets/line.tsp")
		s := storeOf(t, task)
		must(t, s.Put(t.Context(), "instances/sets/line.tsp", []byte(line)))
		run(t, task).wantOptimal(t, 10)
		task.Solve.Instance.URI = s.Locate("instances/sets/line.tsp")
		if end := run(t, task); !end.Reused {
			t.Errorf("by its full address: %+v", end)
		}
	})

	t.Run("refused", func(t *testing.T) {
		task, summaries := onS3(t, v1.Source{Inline: line}), 0
		task.Keys.Secret, task.ContactPatience = "mistyped", time.Minute
		end := runListening(t.Context(), t, task, func(summary v1.Summary) {
			if summaries++; summaries > 1 {
				t.Errorf("a refusal was tried again: %+v", summary)
			}
		})
		end.wantFailure(t, solverpod.ExitStorage, solverpod.ReasonStorageUnavailable, "credentials")
		if end.Outcome != "" || end.Problem != "" {
			t.Errorf("it went on to solve: %+v", end)
		}
	})

	t.Run("late-network", func(t *testing.T) {
		task := onS3(t, v1.Source{Inline: line})
		task.ContactPatience = time.Hour
		server.Stop()
		var summaries []v1.Summary
		end := runListening(t.Context(), t, task, func(summary v1.Summary) {
			if summaries = append(summaries, summary); len(summaries) == 1 {
				if text, err := os.ReadFile(task.TerminationLog); err != nil || len(text) > 0 {
					t.Errorf("while it waits, the termination message is %q: %v", text, err)
				}
				server.Start(t)
			}
		})
		end.wantOptimal(t, 10)
		loading := slices.IndexFunc(summaries, func(s v1.Summary) bool { return s.Reason == "" })
		if summaries[0].Reason != solverpod.ReasonStorageUnavailable || summaries[loading].Problem != "" {
			t.Errorf("want the wait, and its end before the instance is loaded: %+v", summaries)
		}
	})

	t.Run("no-network", func(t *testing.T) {
		task := onS3(t, v1.Source{Inline: line})
		task.ContactPatience = 2 * time.Second
		server.Stop()
		run(t, task).wantFailure(t, solverpod.ExitStorage, solverpod.ReasonStorageUnavailable, server.Address)

		task.ContactPatience = time.Hour
		ctx, stop := context.WithCancel(t.Context())
		runListening(ctx, t, task, func(v1.Summary) { stop() }).wantFailure(t, solverpod.ExitInterrupted, solverpod.ReasonInterrupted, "stopped")
		server.Start(t)
	})

	t.Run("outage", func(t *testing.T) {
		task := onS3(t, v1.Source{Inline: line})
		stop, waiting, ended := sync.OnceFunc(server.Stop), make(chan v1.Summary, 100), make(chan int)
		go func() {
			ended <- solverpod.Run(t.Context(), task, &listener{onSummary: func(summary v1.Summary) {
				if stop(); summary.Reason == solverpod.ReasonStorageUnavailable {
					waiting <- summary
				}
			}}, t.Output())
		}()
		select {
		case summary := <-waiting:
			if summary.Outcome != "" || *summary.Value != 10 {
				t.Errorf("while waiting: %+v", summary)
			}
		case exit := <-ended:
			t.Fatalf("it ended with %d during the outage", exit)
		}
		server.Start(t)
		attemptEnd{exit: <-ended, Summary: terminationMessage(t, task)}.wantOptimal(t, 10)
		only(t, task, "results")
	})

	t.Run("long-outage", func(t *testing.T) {
		task := onS3(t, v1.Source{Inline: line})
		task.Patience, task.Rescue = time.Millisecond, t.TempDir()
		runListening(t.Context(), t, task, func(v1.Summary) { server.Stop() }).
			wantFailure(t, solverpod.ExitStorage, solverpod.ReasonStorageUnavailable, task.Rescue)
		unstored := solverpod.Task{Place: solverpod.Place{Out: task.Rescue}}
		rescued := only(t, unstored, "results")
		run(t, task).wantFailure(t, solverpod.ExitStorage, solverpod.ReasonStorageUnavailable, "cannot write")

		server.Start(t)
		run(t, task).wantOptimal(t, 10)
		if !only(t, task, "results").Written.Equal(rescued.Written) || len(records(t, unstored, "results")) > 0 {
			t.Error("the result from the Rescue folder was not the one that was stored")
		}
	})

	t.Run("result-in-the-log", func(t *testing.T) {
		task := onS3(t, v1.Source{Inline: line})
		task.Patience = time.Millisecond
		end := runListening(t.Context(), t, task, func(v1.Summary) { server.Stop() })
		end.wantFailure(t, solverpod.ExitStorage, solverpod.ReasonStorageUnavailable, "in the log")
		_, text, _ := strings.Cut(end.log, ".json: ")
		if result, err := store.Decode([]byte(text)); err != nil || result.Status != store.Optimal {
			t.Errorf("the log is %q: %v", end.log, err)
		}
	})
}
