package controllers

import (
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	rbacv1 "k8s.io/api/rbac/v1"
	"k8s.io/apimachinery/pkg/apis/meta/v1/unstructured"
	"k8s.io/apimachinery/pkg/types"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/yaml"

	v1 "nestsolve.dev/nestsolve/api/v1"
	"nestsolve.dev/nestsolve/campaign"
)

func (env *testEnvironment) read(path string) []byte {
	data, err := os.ReadFile(path)
	env.must(err)
	return data
}

func (env *testEnvironment) decode(manifest string) *unstructured.Unstructured {
	object := &unstructured.Unstructured{}
	env.must(yaml.Unmarshal([]byte(manifest), object))
	object.SetNamespace(env.namespace)
	return object
}

func TestTheAPIServerRefusesWhatALocalRunDoes(t *testing.T) {
	env := newEnvironment(t)
	var cases []struct {
		Spec, Manifest, Error string
		ByOperator            bool
	}
	env.must(yaml.Unmarshal(env.read("../campaign/testdata/refused.yaml"), &cases))
	for _, c := range cases {
		object := env.object(campaignKind, "study", c.Spec)
		if c.Manifest != "" {
			object = env.decode(c.Manifest)
		}
		if err := env.Create(t.Context(), object, client.DryRunAll, client.FieldValidation("Strict")); (err == nil) != c.ByOperator {
			t.Errorf("%s\nthe API server says: %v", c.Error, err)
		}
	}
}

func TestTheAPIServerDefaultsAsALocalRunDoes(t *testing.T) {
	env := newEnvironment(t)
	c := env.newCampaign("study", `instances: [{generate: {points: 9}, facilities: ["2"]}]`+"\nlimits: {memory: 0.1Gi}")
	await(env, c, func() bool { return true })
	data, err := yaml.Marshal(env.object(campaignKind, "study", `instances: [{generate: {points: 9}, facilities: ["2"]}]`+"\nlimits: {memory: 0.1Gi}"))
	env.must(err)
	local, err := campaign.Parse("m.yaml", data)
	env.must(err)
	if diff := cmp.Diff(c.Spec, local.Campaigns[0].Spec); diff != "" {
		t.Errorf("(-cluster +local):\n%s", diff)
	}
}

func TestTheAPIServerKeepsEveryStoredField(t *testing.T) {
	env := newEnvironment(t)
	for document := range strings.SplitSeq(string(env.read("../api/v1/testdata/stored.yaml")), "\n---\n") {
		want, got := env.decode(document), env.decode(document)
		env.must(env.Create(t.Context(), got, client.FieldValidation("Strict")))
		got.Object["status"] = want.DeepCopy().Object["status"]
		env.must(env.Status().Update(t.Context(), got, client.FieldValidation("Strict")))
		got.Object["metadata"] = want.Object["metadata"]
		if diff := cmp.Diff(want, got); diff != "" {
			t.Errorf("(-stored +served):\n%s", diff)
		}
	}
}

func TestTheProblemOfANestedSolveIsImmutable(t *testing.T) {
	env := newEnvironment(t)
	solve := env.newSolve("one", "")
	for patch, allowed := range map[string]bool{
		`"seed": 2`: false, `"instance": {"uri": "b.tsp"}`: false, `"limits": {"time": "2h"}`: false, `"limits": {"memory": "1Gi"}`: false,
		`"limits": {"time": "60m", "memory": 8589934592}`: true, `"suspend": true`: true, `"proofs": true`: false, `"proofs": false`: true,
		`"podsPerSolve": 2`: false, `"podsPerSolve": 1`: true, `"continueFromLimit": true`: false, `"continueFromLimit": false`: true,
		`"limits": {"gap": ".5 %"}`: false, `"limits": {"gap": "0.0%"}`: true, `"limits": {"gap": ""}`: true,
	} {
		err := env.Patch(t.Context(), &v1.NestedSolve{ObjectMeta: solve.ObjectMeta}, client.RawPatch(types.MergePatchType, []byte(`{"spec": {`+patch+`}}`)), client.DryRunAll)
		if (err == nil) != allowed {
			t.Errorf("%s: %v", patch, err)
		}
	}
}

func TestTheRoleGrantsNoAccessToSecrets(t *testing.T) {
	var role rbacv1.ClusterRole
	data, err := os.ReadFile("../config/rbac/role.yaml")
	if err != nil || yaml.Unmarshal(data, &role) != nil || len(role.Rules) == 0 {
		t.Fatalf("no rules: %v", err)
	}
	for _, rule := range role.Rules {
		if slices.Contains(rule.Resources, "secrets") || slices.Contains(rule.Resources, "*") || slices.Contains(rule.Verbs, "*") {
			t.Errorf("%+v", rule)
		}
	}
}
