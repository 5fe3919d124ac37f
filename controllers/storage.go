package controllers

import (
	"cmp"
	"fmt"
	"path"
	"reflect"
	"strings"

	v1 "nestsolve.dev/nestsolve/api/v1"
)

// resolveStorage returns the storage that a pod is given, or why it can be given none.
// The default credentials go to the default endpoint only, and only with the default addressing and
// certificate authority.
func resolveStorage(own *v1.Storage, pod *v1.PodSettings, fallback v1.Storage) (v1.Storage, *cause) {
	var s v1.Storage
	if own != nil {
		s = *own
	}
	if s.Endpoint == "" {
		s.Endpoint, s.Bucket, s.Prefix = fallback.Endpoint, cmp.Or(s.Bucket, fallback.Bucket), cmp.Or(s.Prefix, fallback.Prefix)
		s.Region, s.Addressing, s.CARef = cmp.Or(s.Region, fallback.Region), cmp.Or(s.Addressing, fallback.Addressing), cmp.Or(s.CARef, fallback.CARef)
		if s.SecretRef == nil && !s.WorkloadIdentity {
			s.SecretRef, s.WorkloadIdentity = fallback.SecretRef, fallback.WorkloadIdentity
		}
	}
	if s.Endpoint == "" || s.Bucket == "" {
		return s, &cause{reasonNoStorage, "no storage: give spec.storage an endpoint and a bucket, or install the operator with a default"}
	}
	if sameRoute(s, fallback) {
		return s, nil
	}
	const refusal = "%s the cluster's default credentials, which go only to %s with the default addressing and caRef: %s"
	if s.SecretRef != nil && reflect.DeepEqual(s.SecretRef, fallback.SecretRef) {
		return s, &cause{reasonStorageRefused, fmt.Sprintf(refusal, fmt.Sprintf("the Secret %q holds", s.SecretRef.Name), fallback.Endpoint, "name a Secret of your own")}
	}
	if s.WorkloadIdentity && fallback.WorkloadIdentity && hasDefaultAccount(pod) {
		return s, &cause{reasonStorageRefused, fmt.Sprintf(refusal, "the default service account has", fallback.Endpoint, "set pod.serviceAccountName to one of your own")}
	}
	return s, nil
}

func hasDefaultAccount(pod *v1.PodSettings) bool {
	return pod == nil || cmp.Or(pod.ServiceAccountName, "default") == "default"
}

// sameRoute reports whether requests to s reach the server that the default names. Host
// addressing would let a bucket choose the host, and another certificate authority could certify any server.
func sameRoute(s, fallback v1.Storage) bool {
	if fallback.Endpoint == "" {
		return true
	}
	return strings.EqualFold(strings.TrimSuffix(s.Endpoint, "/"), strings.TrimSuffix(fallback.Endpoint, "/")) &&
		(s.Addressing != "host" || fallback.Addressing == "host") &&
		(s.CARef == nil || reflect.DeepEqual(s.CARef, fallback.CARef))
}

// location is the part of a storage that decides where results are stored.
func location(s *v1.Storage) v1.Storage {
	if s == nil {
		return v1.Storage{}
	}
	return v1.Storage{Endpoint: strings.TrimSuffix(s.Endpoint, "/"), Bucket: s.Bucket, Prefix: strings.TrimSuffix(s.Prefix, "/")}
}

func storageAddress(s v1.Storage) string { return "s3://" + path.Join(s.Bucket, s.Prefix) }
