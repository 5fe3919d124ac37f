package chart_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	rbacv1 "k8s.io/api/rbac/v1"
)

func rules(t *testing.T, all objects, key string) []rbacv1.PolicyRule {
	t.Helper()
	return typed[rbacv1.ClusterRole](t, all, key).Rules
}

func TestNoRoleReachesSecrets(t *testing.T) {
	all := chart(t, "minio.enabled=true")
	roles := 0
	for key, object := range all {
		if !strings.HasSuffix(object.GetKind(), "Role") {
			continue
		}
		roles++
		for _, rule := range rules(t, all, key) {
			for _, resource := range []string{"*", "secrets", "pods/exec", "serviceaccounts/token"} {
				if slices.Contains(rule.Resources, resource) {
					t.Errorf("%s grants %v on %s", key, rule.Verbs, resource)
				}
			}
		}
	}
	if roles != 4 {
		t.Errorf("%d roles, want those of the operator, its election, users and viewers", roles)
	}
}

func TestViewersOnlyRead(t *testing.T) {
	for _, rule := range rules(t, chart(t), "ClusterRole/nestsolve-viewer") {
		if !slices.Equal(rule.Verbs, []string{"get", "list", "watch"}) {
			t.Errorf("viewers may %v %v", rule.Verbs, rule.Resources)
		}
	}
}

func TestAggregation(t *testing.T) {
	on, off := chart(t), chart(t, "rbac.aggregate=false")
	for role, builtIn := range map[string]string{"user": "edit", "viewer": "view"} {
		key, label := "ClusterRole/nestsolve-"+role, "rbac.authorization.k8s.io/aggregate-to-"+builtIn
		if on[key].GetLabels()[label] != "true" || off[key].GetLabels()[label] != "" {
			t.Errorf("%s has the labels %v, and %v with rbac.aggregate=false", key, on[key].GetLabels(), off[key].GetLabels())
		}
	}
}

func TestSingleNamespaceNeedsNothingClusterWide(t *testing.T) {
	wide, narrow := chart(t), chart(t, "watchNamespace=lab", "crds.install=false")
	for key, object := range narrow {
		if object.GetNamespace() == "" {
			t.Errorf("%s has no namespace", key)
		}
	}
	for _, role := range []string{"nestsolve-operator", "nestsolve-user", "nestsolve-viewer"} {
		if diff := cmp.Diff(rules(t, wide, "ClusterRole/"+role), rules(t, narrow, "Role/lab/"+role)); diff != "" {
			t.Errorf("%s: -ClusterRole +Role:\n%s", role, diff)
		}
	}
}
