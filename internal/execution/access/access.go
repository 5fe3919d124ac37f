// Package access finds, for a command on a user's machine, what a pod would get from the
// Secrets and the ConfigMap that a manifest names.
package access

import (
	"strings"

	corev1 "k8s.io/api/core/v1"
	"k8s.io/apimachinery/pkg/runtime"

	v1 "nestsolve.dev/nestsolve/api/v1"
	"nestsolve.dev/nestsolve/campaign"
	"nestsolve.dev/nestsolve/solverpod"
)

// Given holds what was found. Either field may be nil.
type Given struct {
	Keys *solverpod.Keys
	// CA holds PEM certificates.
	CA []byte
}

// FromManifest looks among the manifest's own documents.
func FromManifest(manifest *campaign.Manifest, namespace string, storage *v1.Storage) Given {
	var given Given
	if storage.CARef != nil {
		// A ConfigMap that is only on the cluster is not an error in the manifest.
		given.CA, _ = manifest.ConfigMapData(namespace, *storage.CARef)
	}
	if storage.SecretRef != nil {
		if secret := Secret(manifest, namespace, storage.SecretRef.Name); secret != nil {
			given.Keys = KeysOf(secret)
		}
	}
	return given
}

// Secret returns one of the manifest's own Secrets, or nil. An object with no namespace matches any.
func Secret(manifest *campaign.Manifest, namespace, name string) (found *corev1.Secret) {
	for _, object := range manifest.Others {
		if object.GetKind() != "Secret" || object.GetName() != name ||
			namespace != "" && object.GetNamespace() != "" && object.GetNamespace() != namespace {
			continue
		}
		if secret := new(corev1.Secret); runtime.DefaultUnstructuredConverter.FromUnstructured(object.Object, secret) == nil {
			found = secret
		}
	}
	return found
}

// Value returns one key of a Secret, as the API server would store it.
func Value(secret *corev1.Secret, key string) (data []byte, found bool) {
	if text, ok := secret.StringData[key]; ok {
		return []byte(text), true
	}
	data, found = secret.Data[key]
	return data, found
}

// KeysOf returns the keys in a Secret.
func KeysOf(secret *corev1.Secret) *solverpod.Keys {
	get := func(name string) string {
		data, _ := Value(secret, name)
		return strings.TrimSpace(string(data))
	}
	return &solverpod.Keys{Access: get("AWS_ACCESS_KEY_ID"), Secret: get("AWS_SECRET_ACCESS_KEY"), Session: get("AWS_SESSION_TOKEN")}
}
