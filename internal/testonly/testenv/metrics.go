package testenv

import (
	"strconv"
	"strings"
)

// Sum adds up the figures on the lines of "name value" that have the prefix and all the given parts.
func Sum(text, prefix string, parts ...string) (sum float64) {
	for line := range strings.Lines(text) {
		matches := strings.HasPrefix(line, prefix)
		for _, part := range parts {
			matches = matches && strings.Contains(line, part)
		}
		if matches {
			value, _ := strconv.ParseFloat(strings.Fields(line)[1], 64)
			sum += value
		}
	}
	return sum
}
