package campaign

import (
	"strings"

	"k8s.io/apimachinery/pkg/util/validation/field"

	v1 "nestsolve.dev/nestsolve/api/v1"
)

// countInstances returns how many instances the braces in an instance's uris stand for.
func countInstances(in *v1.Instance, path *field.Path) (float64, error) {
	paths := map[*v1.Source]*field.Path{&in.Source: path}
	for name, table := range map[string]*v1.Table{"demand": in.Demand, "sites": in.Sites, "matrix": in.Matrix} {
		if table != nil {
			paths[&table.Source] = path.Child(name)
		}
	}
	for name, tables := range map[string][]v1.Table{"moreSites": in.MoreSites, "existingSites": in.ExistingSites} {
		for k := range tables {
			paths[&tables[k].Source] = path.Child(name).Index(k)
		}
	}
	product := 1.0
	for _, source := range in.Sources() {
		p, err := parsePattern(source.URI)
		if err != nil {
			return 0, specErrorf(paths[source].Child("uri"), "%q: %v", source.URI, err)
		}
		if p.count() > 1 && source.SHA256 != "" {
			return 0, specErrorf(paths[source].Child("sha256"), "one hash cannot check the several files that the braces name: list them one by one")
		}
		product *= p.count()
	}
	return product, nil
}

// expandInstance returns an instance for every combination of the files that its uris name.
func expandInstance(in *v1.Instance) ([]v1.Instance, error) {
	instances := []v1.Instance{*in}
	var varying []int
	for k, source := range in.Sources() {
		if source.URI == "" {
			continue
		}
		uris, err := ExpandBraces(source.URI)
		if err != nil {
			return nil, err
		}
		if len(uris) > 1 {
			varying = append(varying, k)
		}
		combined := make([]v1.Instance, 0, len(instances)*len(uris))
		for _, instance := range instances {
			for _, uri := range uris {
				if uri == "" {
					return nil, specErrorf(field.NewPath("spec", "instances"), "%q stands for an empty uri", source.URI)
				}
				next := instance.DeepCopy()
				next.Sources()[k].URI = uri
				combined = append(combined, *next)
			}
		}
		instances = combined
	}
	nameInstances(instances, varying)
	return instances, nil
}

// nameInstances names the instances of one set. Those from braces are told apart by the files
// that vary, after the set's own name, and by their folders too where the files' names repeat.
func nameInstances(instances []v1.Instance, varying []int) {
	if len(varying) == 0 {
		instances[0].Name = InstanceName(&instances[0])
		return
	}
	join := func(in *v1.Instance, describe func(*v1.Source) string) string {
		words := []string{in.Name}
		for _, k := range varying {
			words = append(words, describe(in.Sources()[k]))
		}
		return lastRunes(strings.TrimPrefix(strings.Join(words, "-"), "-"), maxInstanceNameLength)
	}
	byFile := func(s *v1.Source) string { return InstanceName(&v1.Instance{Source: *s}) }
	byPath := func(s *v1.Source) string { return withoutExtension(sourcePath(s)) }

	firstPath, repeated := map[string]string{}, map[string]bool{}
	for k := range instances {
		short, long := join(&instances[k], byFile), join(&instances[k], byPath)
		if first, found := firstPath[short]; !found {
			firstPath[short] = long
		} else if first != long {
			repeated[short] = true
		}
	}
	for k := range instances {
		name := join(&instances[k], byFile)
		if repeated[name] {
			name = join(&instances[k], byPath)
		}
		instances[k].Name = name
	}
}
