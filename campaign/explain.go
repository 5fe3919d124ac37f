package campaign

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/agnivade/levenshtein"
	"k8s.io/apiextensions-apiserver/pkg/apiserver/schema"
	"k8s.io/apimachinery/pkg/apis/meta/v1/unstructured"
	"k8s.io/apimachinery/pkg/util/validation/field"
)

// maxErrors is the largest number of errors that are listed for one document.
const maxErrors = 10

var (
	listIndex = regexp.MustCompile(`\[\d+\]`)
	quoted    = regexp.MustCompile(`"([^"]*)"`)
	wrongType = regexp.MustCompile(`must be of type ([a-z,]+)`)
	// namesMethod matches the fields that hold the name of a method.
	namesMethod = regexp.MustCompile(`^spec\.(method|methods\[\d+\]|solvers\[\d+\]\.name)$`)
	// unknownMethod matches the message of the schemas' rule on the names of methods.
	unknownMethod = regexp.MustCompile(`^"(\S+)" is not one of (.*), nor the name of one of spec.solvers$`)
	// outOfRange matches the validator's error for an integer that is too large for its format. That
	// error names the field only in its text.
	outOfRange = regexp.MustCompile(`must be of type integer with format \w+ in (\S+)`)
)

// explainUnknown lists unknown fields, each with what may have been meant.
func explainUnknown(doc *document, root *schema.Structural, paths []string) error {
	slices.SortStableFunc(paths, func(a, b string) int { return cmp.Compare(doc.line(a), doc.line(b)) })
	known := map[string][]string{"metadata": {"name", "namespace", "labels", "annotations"}}
	collectFields(root, "", known)
	var all []error
	for _, path := range paths[:min(len(paths), maxErrors)] {
		dot := strings.LastIndexByte(path, '.')
		place, name := path[:max(dot, 0)], path[dot+1:]
		if parent := listIndex.ReplaceAllString(place, ""); isList(root, parent) && !strings.HasSuffix(place, "]") {
			all = append(all, doc.errorAt(place, describeType(place, "array")))
		} else {
			all = append(all, doc.errorAt(path, "unknown field"+hint(known, parent, name)))
		}
	}
	return errors.Join(slices.CompactFunc(all, func(a, b error) bool { return a.Error() == b.Error() })...)
}

// isList reports whether the field at a path without list indices is a list.
func isList(s *schema.Structural, path string) bool {
	for name := range strings.SplitSeq(path, ".") {
		s = new(cmp.Or(s.Items, s).Properties[name])
	}
	return s.Items != nil
}

// collectFields records the names of the fields under each path, without list indices.
func collectFields(s *schema.Structural, path string, known map[string][]string) {
	if s.Items != nil {
		s = s.Items
	}
	for _, name := range slices.Sorted(maps.Keys(s.Properties)) {
		if child := s.Properties[name]; name != "status" {
			known[path] = append(known[path], name)
			collectFields(&child, strings.TrimPrefix(path+"."+name, "."), known)
		}
	}
}

// hint suggests a correction for an unknown field: a similar name, the place where the field
// belongs, or the list of valid fields.
func hint(known map[string][]string, parent, name string) string {
	if meant := nearest(name, known[parent]); meant != "" {
		return fmt.Sprintf("; did you mean %q?", meant)
	}
	parents := slices.SortedFunc(maps.Keys(known), func(a, b string) int {
		return cmp.Or(cmp.Compare(strings.Count(a, "."), strings.Count(b, ".")), cmp.Compare(a, b))
	})
	for _, candidate := range parents {
		if slices.Contains(known[candidate], name) {
			return "; it belongs " + cmp.Or(strings.TrimSuffix("under "+candidate, "under "), "at the top level")
		}
	}
	if len(known[parent]) == 0 {
		return ""
	}
	return "; the fields here are " + strings.Join(known[parent], ", ")
}

// nearest returns the candidate that word is most likely a misspelling of, if any.
func nearest(word string, candidates []string) string {
	if len(word) > 64 {
		return ""
	}
	best, least := "", max(2, len(word)/3)+1
	for _, candidate := range candidates {
		distance := levenshtein.ComputeDistance(strings.ToLower(word), strings.ToLower(candidate))
		if distance < least && distance < len(candidate) {
			best, least = candidate, distance
		}
	}
	return best
}

func notOneOf(word string, candidates []string) string {
	text := fmt.Sprintf("%q is not one of %s", word, strings.Join(candidates, ", "))
	if meant := nearest(word, candidates); meant != "" {
		text += fmt.Sprintf("; did you mean %q?", meant)
	}
	return text
}

// explainFieldErrors rewrites the API server's validation errors as plain messages, in the order of
// their lines.
func explainFieldErrors(doc *document, fieldErrors field.ErrorList) error {
	for _, fieldErr := range fieldErrors {
		if match := outOfRange.FindStringSubmatch(fieldErr.Detail); match != nil {
			fieldErr.Field, fieldErr.Detail = match[1], "is too large a number"
		}
		if match := unknownMethod.FindStringSubmatch(fieldErr.Detail); match != nil && fieldErr.Field == "spec.methods" {
			// A rule on the whole spec cannot name an item of a list.
			methods, _, _ := unstructured.NestedStringSlice(doc.object, "spec", "methods")
			fieldErr.Field += fmt.Sprintf("[%d]", max(slices.Index(methods, match[1]), 0))
		}
	}
	slices.SortStableFunc(fieldErrors, func(a, b *field.Error) int {
		return cmp.Or(cmp.Compare(doc.line(a.Field), doc.line(b.Field)), cmp.Compare(a.Field, b.Field), cmp.Compare(b.Detail, a.Detail))
	})
	var all []error
	seen := map[string]bool{}
	for _, fieldErr := range fieldErrors {
		// The items of facilities: [4,5,6] are one mistake.
		place := fmt.Sprint(doc.line(fieldErr.Field), listIndex.ReplaceAllString(fieldErr.Field, ""))
		if fieldErr.Field == "<nil>" && len(fieldErrors) > 1 || seen[place] || len(all) == maxErrors {
			continue
		}
		seen[place] = true
		all = append(all, doc.errorAt(strings.TrimPrefix(fieldErr.Field, "<nil>"), describe(fieldErr)))
	}
	if len(all) == 0 {
		return doc.errorAt("", describe(fieldErrors[0]))
	}
	return errors.Join(all...)
}

func describe(fieldErr *field.Error) string {
	detail := strings.TrimPrefix(fieldErr.Detail, fieldErr.Field+" in body ")
	switch fieldErr.Type {
	case field.ErrorTypeRequired:
		return "is required"
	case field.ErrorTypeDuplicate:
		return fmt.Sprintf("%v is listed twice", fieldErr.BadValue)
	case field.ErrorTypeNotSupported:
		var allowed []string
		for _, match := range quoted.FindAllStringSubmatch(detail, -1) {
			allowed = append(allowed, match[1])
		}
		return notOneOf(fmt.Sprint(fieldErr.BadValue), allowed)
	}
	if match := unknownMethod.FindStringSubmatch(detail); match != nil {
		if meant := nearest(match[1], strings.Split(match[2], ", ")); meant != "" {
			return fmt.Sprintf("%s; did you mean %q?", detail, meant)
		}
		return detail
	}
	if match := wrongType.FindStringSubmatch(detail); match != nil {
		return describeType(fieldErr.Field, match[1])
	}
	switch mismatch := strings.HasPrefix(detail, "should match"); {
	case mismatch && fieldErr.Field == "spec.limits.memory":
		detail = "must be an amount such as 512Mi or 8Gi, from 32Mi to 16Ti"
	case mismatch && namesMethod.MatchString(fieldErr.Field):
		detail = `must be letters, digits and "-", beginning with a letter and not ending in "-"`
	case strings.HasPrefix(detail, "a lowercase RFC 1123 subdomain"):
		detail = `must be lower-case letters, digits, "-" and ".", with a letter or a digit at each end`
	}
	if text, ok := fieldErr.BadValue.(string); ok && text != "object" && text != "" && len(text) <= 100 {
		return fmt.Sprintf("%q: %s", text, detail)
	}
	return cmp.Or(detail, fieldErr.ErrorBody())
}

func describeType(path, wanted string) string {
	if strings.Contains(path, ".columns.") {
		return `must be a heading in quotes, as in {x: "E", "y": "N"}: YAML takes a bare y or n for true or false`
	}
	switch listIndex.ReplaceAllString(path, "") {
	case "spec.instances.demand", "spec.instances.sites", "spec.instances.matrix", "spec.instance.demand", "spec.instance.sites", "spec.instance.matrix":
		return "must say where the table is, such as {uri: towns.csv}"
	case "spec.instances.facilities":
		return `must be a list of schedules, each in quotes, such as ["4,5,6"]`
	case "spec.facilities":
		return `must be a schedule in quotes, such as "4,5,6"`
	case "spec.solvers.command":
		return "must be a list of the program and its arguments as text, such as [python3, mine.py, \"50\"]"
	case "spec.solvers.env":
		return `must be a list such as [{name: POPULATION, value: "50"}]`
	case "spec.limits.time":
		return "must be a duration with a unit, such as 90s, 10m or 1h30m"
	case "spec.limits.memory":
		return "must be an amount such as 512Mi or 8Gi"
	case "spec.limits.gap":
		return "must be a percentage with its sign, such as 1% or 0.05%"
	}
	return "must be " + cmp.Or(map[string]string{
		"string":  "text: put it in quotes",
		"array":   "a list, such as [a, b]",
		"object":  "a set of fields",
		"integer": "an integer, without quotes",
		"int":     "an integer, without quotes",
		"boolean": "true or false, without quotes",
	}[wanted], "of type "+wanted)
}
