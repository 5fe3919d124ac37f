package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"nestsolve.dev/nestsolve/internal/proof/check"
	"nestsolve.dev/nestsolve/internal/testonly/proofs"
	"nestsolve.dev/nestsolve/pcenter"
	"nestsolve.dev/nestsolve/solver"
)

// provenProblems are the large problems that proofs solves, unless -only selects others.
var provenProblems = []string{
	"pcb3038 4,5,6 sum", "d18512 4,5,6 sum", "pla85900 4,5,6 sum", "kroA200 2,4,6,8,10 sum", "eil101 1,2,3,4,5,6,7,8,9,10 sum", "rl1323 50 sum",
}

// proofMeasurement is what a proof adds to a measurement. Times are CPU seconds.
type proofMeasurement struct {
	Writing  float64 `json:"writing"`
	Checking float64 `json:"checking"`
	Bytes    int     `json:"bytes"`
	Nogoods  int     `json:"nogoods"`
}

// measureProof runs in the child process. A proof that does not pass is an error.
func measureProof(ctx context.Context, problem pcenter.Problem, result *solver.Result) (proofMeasurement, error) {
	start := cpuTime()
	proof, err := proofs.Bytes(ctx, result)
	if err != nil {
		return proofMeasurement{}, err
	}
	written := cpuTime()
	summary, err := check.Proof(ctx, bytes.NewReader(proof), problem, proofs.ClaimOf(result))
	return proofMeasurement{(written - start).Seconds(), (cpuTime() - written).Seconds(), len(proof), summary.Nogoods}, err
}

// proofCost adds up the solves of some problems without and with a proof.
type proofCost struct {
	proofMeasurement
	problems      int
	without, with float64
}

// proofs measures what proofs cost: on the paper's problems together, and on some large ones.
func (b *benchmark) proofs(ctx context.Context) error {
	rows := [][]string{{"Problem", "Solving s", "With a proof s", "Ratio", "Checking s", "Ratio", "Nogoods", "MB"}}
	var paper proofCost
	for _, known := range b.published {
		if p := fromPaper(known); b.selects(p) {
			if err := b.addProofCost(ctx, &paper, p, paperLimit); err != nil {
				return err
			}
		}
	}
	if paper.problems > 0 {
		rows = append(rows, paper.row(fmt.Sprintf("The paper's %d", paper.problems)))
	}
	for _, large := range largeProblems() {
		if !b.selects(large.problem) || b.only.String() == "" && !slices.Contains(provenProblems, large.String()) {
			continue
		}
		var cost proofCost
		if err := b.addProofCost(ctx, &cost, large.problem, 2*large.limit); err != nil {
			return err
		}
		rows = append(rows, cost.row(large.String()))
	}
	b.table("Proofs", rows)
	return nil
}

func (b *benchmark) addProofCost(ctx context.Context, c *proofCost, p problem, limit time.Duration) error {
	t := b.task(p, solver.DefaultMethod, limit)
	without, err := b.measure(ctx, t)
	if err != nil {
		return err
	}
	t.WithProof = true
	with, err := b.measure(ctx, t)
	if err != nil {
		return err
	}
	b.recordFailure(p, agree("the solve without a proof", without, "that with one", with))
	if !without.Optimal || !with.Optimal {
		b.recordFailure(p, errors.New("not proven optimal within the limit, so the times do not compare"))
	}
	c.problems, c.without, c.with = c.problems+1, c.without+without.CPU, c.with+with.CPU+with.Proof.Writing
	c.Checking, c.Bytes, c.Nogoods = c.Checking+with.Proof.Checking, c.Bytes+with.Proof.Bytes, c.Nogoods+with.Proof.Nogoods
	return nil
}

// row gives both ratios against the solve without a proof.
func (c proofCost) row(name string) []string {
	return []string{
		name, figure(c.without), figure(c.with), figure(c.with / c.without), figure(c.Checking), figure(c.Checking / c.without),
		fmt.Sprint(c.Nogoods), figure(float64(c.Bytes) / 1e6),
	}
}
