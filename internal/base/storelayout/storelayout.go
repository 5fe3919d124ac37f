// Package storelayout names the folders of a store. Package store says what each one holds.
package storelayout

import (
	"slices"
	"strings"
)

// The folders, as prefixes of keys.
const (
	Results     = "results/"
	Checkpoints = "checkpoints/"
	States      = "states/"
	Failures    = "failures/"
	Instances   = "instances/"
	Inputs      = "inputs/"
	// Logs holds the end of the output of each outside solver.
	Logs = "logs/"
	// Campaigns holds the report of each Campaign that ran on a cluster, under NAMESPACE/NAME.
	Campaigns = "campaigns/"
)

// FolderFor returns the folder in Checkpoints or States that is named after the key of a result.
func FolderFor(parent, resultKey string) string {
	return parent + strings.TrimSuffix(strings.TrimPrefix(resultKey, Results), ".json") + "/"
}

// Split splits the absolute path or s3:// address of a file, written with slashes, into the location
// of a store and a key. A result or a checkpoint has the key FOLDER/INSTANCE/NAME.json. For any other
// file inStore is false, and the key is the file's name.
func Split(address string) (location, key string, inStore bool) {
	const keyParts = 3
	parts := strings.Split(address, "/")
	start := len(parts) - keyParts
	// The location takes at least two parts, since an absolute path begins with an empty one.
	if inStore = start >= 2 && slices.Contains([]string{Results, Checkpoints}, parts[start]+"/"); !inStore {
		start = len(parts) - 1
	}
	return strings.Join(parts[:start], "/"), strings.Join(parts[start:], "/"), inStore
}
