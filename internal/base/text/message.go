package text

// This file formats parts of messages.

import (
	"slices"
	"strconv"
	"strings"
	"unicode"
)

// Count writes a number with its noun, which takes an s in the plural.
func Count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return strconv.Itoa(n) + " " + noun
}

// CommandLine writes a command on one line. A word is quoted if it is empty, or has a space, a quote or a
// character that needs an escape.
func CommandLine(words []string) string {
	words = slices.Clone(words)
	for k, word := range words {
		if quoted := strconv.Quote(word); word == "" || quoted != `"`+word+`"` || strings.ContainsAny(word, " '") {
			words[k] = quoted
		}
	}
	return strings.Join(words, " ")
}

// Printable replaces control characters by spaces, so that text from a file or a manifest cannot
// break a line or send escape sequences to the terminal.
func Printable(s string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return ' '
		}
		return r
	}, s)
}
