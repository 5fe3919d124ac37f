package controllers

import (
	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/promauto"
	"k8s.io/apimachinery/pkg/api/meta"
	"k8s.io/apimachinery/pkg/types"
	"sigs.k8s.io/controller-runtime/pkg/metrics"

	v1 "nestsolve.dev/nestsolve/api/v1"
)

var (
	solvesEnded = promauto.With(metrics.Registry).NewCounterVec(prometheus.CounterOpts{
		Name: "nestsolve_solves_ended_total", Help: "Solves that have ended.",
	}, []string{"method", "outcome"})
	solveSeconds = promauto.With(metrics.Registry).NewHistogramVec(prometheus.HistogramOpts{
		Name: "nestsolve_solve_seconds", Help: "Solving time of the results that were not found in storage.",
		Buckets: []float64{0.1, 1, 10, 60, 600, 3600, 6 * 3600, 24 * 3600},
	}, []string{"method"})
	attemptsRepeated = promauto.With(metrics.Registry).NewCounterVec(prometheus.CounterOpts{
		Name: "nestsolve_retries_total", Help: "Attempts at a solve that ended and will be made again.",
	}, []string{"reason"})
	campaignSolves = promauto.With(metrics.Registry).NewGaugeVec(prometheus.GaugeOpts{
		Name: "nestsolve_campaign_solves", Help: "The solves of a Campaign, by state.",
	}, []string{"campaign_namespace", "campaign", "state"})
	campaignConditions = promauto.With(metrics.Registry).NewGaugeVec(prometheus.GaugeOpts{
		Name: "nestsolve_campaign_condition", Help: "1 where a Campaign's condition is true, and otherwise 0.",
	}, []string{"campaign_namespace", "campaign", "condition"})
)

func recordAttemptMetrics(solve *v1.NestedSolve, before *v1.NestedSolveStatus, end state) {
	s, method := &solve.Status, string(solve.Spec.Method)
	switch {
	case before.Outcome != "" || !end.endsAttempt():
	case s.Outcome == "":
		attemptsRepeated.WithLabelValues(s.Reason).Inc()
	default:
		solvesEnded.WithLabelValues(method, string(s.Outcome)).Inc()
		if s.Outcome.HasResult() && !s.Reused {
			solveSeconds.WithLabelValues(method).Observe(s.Seconds)
		}
	}
}

func recordCampaignMetrics(c *v1.Campaign) {
	n := c.Status.Counts
	for state, count := range map[string]int32{
		"Pending": n.Pending, "Running": n.Running, "Optimal": n.Optimal, "Feasible": n.Feasible, "GapLimit": n.GapLimit,
		"TimeLimit": n.TimeLimit, "MemoryLimit": n.MemoryLimit, "Infeasible": n.Infeasible, "Failed": n.Failed,
	} {
		campaignSolves.WithLabelValues(c.Namespace, c.Name, state).Set(float64(count))
	}
	for _, kind := range []string{v1.ConditionComplete, v1.ConditionFailed, v1.ConditionBlocked, v1.ConditionSuspended, v1.ConditionDisagreement, v1.ConditionReported} {
		value := 0.0
		if meta.IsStatusConditionTrue(c.Status.Conditions, kind) {
			value = 1
		}
		campaignConditions.WithLabelValues(c.Namespace, c.Name, kind).Set(value)
	}
}

func forgetCampaignMetrics(name types.NamespacedName) {
	labels := prometheus.Labels{"campaign_namespace": name.Namespace, "campaign": name.Name}
	campaignSolves.DeletePartialMatch(labels)
	campaignConditions.DeletePartialMatch(labels)
}
