package campaign

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	corev1 "k8s.io/api/core/v1"
	"k8s.io/apimachinery/pkg/apis/meta/v1/unstructured"
	"k8s.io/apimachinery/pkg/runtime"

	v1 "nestsolve.dev/nestsolve/api/v1"
)

const maxManifestBytes = 16 << 20

// Manifest holds the objects of a manifest file, checked and with their defaults.
type Manifest struct {
	Campaigns  []*v1.Campaign
	Solves     []*v1.NestedSolve
	ConfigMaps []*corev1.ConfigMap
	// Others are the objects of any other kind, such as a Secret. They are not checked.
	Others []*unstructured.Unstructured
	// Notes are for whoever wrote the file, and say what had to be guessed in reading it, and what it leaves unused.
	Notes []string
}

// Load reads a manifest file as [Parse] does.
func Load(path string) (*Manifest, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	data, err := io.ReadAll(io.LimitReader(file, maxManifestBytes+1))
	if err := errors.Join(err, file.Close()); err != nil {
		return nil, err
	}
	return Parse(path, data)
}

// Parse reads YAML or JSON documents with at least one Campaign or NestedSolve among them. Text
// that is not Unicode is read as Windows-1252, as an instance's files are, with a note.
//
// It applies the defaults, the schema and the CEL rules of the generated definitions with the API
// server's own code, and then the checks of [Expand] or [Single], so it refuses what a cluster
// would. Each line of an error begins with name and a line number.
func Parse(name string, data []byte) (*Manifest, error) {
	if len(data) > maxManifestBytes {
		return nil, fmt.Errorf("%s: a manifest may have at most %d MiB", name, maxManifestBytes>>20)
	}
	documents, note, err := readDocuments(name, data)
	if err != nil {
		return nil, err
	}
	m := &Manifest{}
	if note != "" {
		m.Notes = []string{fmt.Sprintf("%s: %s, which kubectl needs in any case", name, note)}
	}
	seen := map[string]*document{}
	for _, doc := range documents {
		if err := m.add(doc); err != nil {
			return nil, err
		}
		object := unstructured.Unstructured{Object: doc.object}
		id := object.GetKind() + "/" + object.GetNamespace() + "/" + object.GetName()
		if first := seen[id]; first != nil {
			return nil, doc.errorAt("metadata.name", fmt.Sprintf("the %s %q is also on line %d", object.GetKind(), object.GetName(), first.line("metadata.name")))
		}
		seen[id] = doc
	}
	if len(m.Campaigns)+len(m.Solves) == 0 {
		return nil, fmt.Errorf("%s: holds no Campaign and no NestedSolve", name)
	}
	return m, nil
}

func (m *Manifest) add(doc *document) error {
	object := &unstructured.Unstructured{Object: doc.object}
	if err := checkType(doc, object.GetAPIVersion(), object.GetKind()); err != nil {
		return err
	}
	var err error
	switch object.GetKind() {
	case "Campaign":
		c := &v1.Campaign{}
		if err := admit(doc, campaignSchema, c); err != nil {
			return err
		}
		m.Campaigns = append(m.Campaigns, c)
		m.noteUnusedSolvers(doc, c.Spec.Solvers, c.Spec.Methods...)
		_, err = Expand(c)
	case "NestedSolve":
		s := &v1.NestedSolve{}
		if err := admit(doc, solveSchema, s); err != nil {
			return err
		}
		m.Solves = append(m.Solves, s)
		m.noteUnusedSolvers(doc, s.Spec.Solvers, s.Spec.Method)
		_, err = Single(s)
	case "ConfigMap":
		c := &corev1.ConfigMap{}
		if err := runtime.DefaultUnstructuredConverter.FromUnstructuredWithValidation(doc.object, c, true); err != nil {
			return doc.errorAt("", "ConfigMap: "+err.Error())
		}
		m.ConfigMaps = append(m.ConfigMaps, c)
	default:
		m.Others = append(m.Others, object)
	}
	if invalid, ok := errors.AsType[*specError](err); ok {
		return doc.errorAt(invalid.path.String(), invalid.detail)
	}
	return err
}

func (m *Manifest) noteUnusedSolvers(doc *document, solvers []v1.Solver, methods ...v1.Method) {
	for k, s := range solvers {
		if !slices.Contains(methods, s.Name) {
			m.Notes = append(m.Notes, doc.errorAt(fmt.Sprintf("spec.solvers[%d]", k), fmt.Sprintf("%s is not run, because no method names it", s.Name)).Error())
		}
	}
}

// checkType refuses a document that has no type, or that was meant to be a Campaign or a NestedSolve
// and has a wrong kind or apiVersion.
func checkType(doc *document, apiVersion, kind string) error {
	kinds := []string{"Campaign", "NestedSolve"}
	ours := kind == kinds[0] || kind == kinds[1]
	for _, key := range []string{"apiVersion", "kind"} {
		if text, _ := doc.object[key].(string); text != "" {
			continue
		}
		for other := range doc.object {
			if other != key && nearest(other, []string{key}) != "" {
				return doc.errorAt(other, fmt.Sprintf("unknown field; did you mean %q?", key))
			}
		}
		return doc.errorAt(key, fmt.Sprintf("is missing: a manifest begins with %q and %q", "apiVersion: "+v1.GroupVersion.String(), "kind: Campaign"))
	}
	switch {
	case ours && apiVersion != v1.GroupVersion.String():
		return doc.errorAt("apiVersion", fmt.Sprintf("is %q, and must be %q", apiVersion, v1.GroupVersion))
	case !ours && strings.HasPrefix(strings.ToLower(apiVersion), "nestsolve"):
		return doc.errorAt("kind", notOneOf(kind, kinds))
	}
	return nil
}

// ConfigMapData returns what a reference from the given namespace names among the manifest's
// own ConfigMaps. An object with no namespace matches any.
func (m *Manifest) ConfigMapData(namespace string, ref v1.KeyRef) ([]byte, error) {
	for _, c := range m.ConfigMaps {
		if c.Name != ref.Name || cmp.Or(c.Namespace, namespace) != cmp.Or(namespace, c.Namespace) {
			continue
		}
		if text, found := c.Data[ref.Key]; found {
			return []byte(text), nil
		}
		if data, found := c.BinaryData[ref.Key]; found {
			return bytes.Clone(data), nil
		}
		return nil, fmt.Errorf("the ConfigMap %q has no key %q", ref.Name, ref.Key)
	}
	return nil, fmt.Errorf("the ConfigMap %q is not in the manifest: add it as another document, after a line of ---", ref.Name)
}
