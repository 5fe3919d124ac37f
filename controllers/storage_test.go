package controllers

import (
	"testing"

	"github.com/google/go-cmp/cmp"
	"sigs.k8s.io/yaml"

	v1 "nestsolve.dev/nestsolve/api/v1"
)

func TestResolveStorage(t *testing.T) {
	const (
		ours     = `endpoint: "https://s3.example.org", bucket: solves`
		theirs   = `endpoint: "https://other.example.org", bucket: mine`
		keys     = ours + `, prefix: lab, secretRef: {name: keys}`
		identity = ours + `, workloadIdentity: true`
	)
	parse := func(fields string) (s v1.Storage) {
		if err := yaml.UnmarshalStrict([]byte("{"+fields+"}"), &s); err != nil {
			t.Fatal(err)
		}
		return s
	}
	for _, c := range []struct{ fallback, own, account, want, refusal string }{
		{fallback: keys, want: keys},
		{fallback: keys, own: "prefix: me", want: ours + ", prefix: me, secretRef: {name: keys}"},
		{fallback: keys, own: "workloadIdentity: true", want: identity + ", prefix: lab"},
		{fallback: identity, own: "secretRef: {name: mine}", want: ours + ", secretRef: {name: mine}"},
		{fallback: keys, own: keys, want: keys},
		{fallback: keys, own: theirs, want: theirs},
		{fallback: identity, own: theirs, want: theirs},
		{fallback: identity, own: theirs + ", workloadIdentity: true", account: "mine", want: theirs + ", workloadIdentity: true"},
		{fallback: keys, own: theirs + ", secretRef: {name: keys}", refusal: reasonStorageRefused},
		{fallback: keys, own: `endpoint: "http://s3.example.org", bucket: solves, secretRef: {name: keys}`, refusal: reasonStorageRefused},
		{fallback: keys, own: "bucket: elsewhere, addressing: host", refusal: reasonStorageRefused},
		{fallback: keys, own: "caRef: {name: mine, key: ca}", refusal: reasonStorageRefused},
		{fallback: identity, own: theirs + ", workloadIdentity: true", refusal: reasonStorageRefused},
		{refusal: reasonNoStorage},
		{own: "bucket: mine", refusal: reasonNoStorage},
	} {
		got, refusal := resolveStorage(new(parse(c.own)), &v1.PodSettings{ServiceAccountName: c.account}, parse(c.fallback))
		if deref(refusal).reason != c.refusal {
			t.Errorf("%+v: refused with %+v", c, refusal)
		} else if diff := cmp.Diff(parse(c.want), got); refusal == nil && diff != "" {
			t.Errorf("%+v (-want +got):\n%s", c, diff)
		}
	}
}
