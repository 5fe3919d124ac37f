package stray

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"nestsolve.dev/nestsolve/instance/internal/heading"
)

// name is what a heading says, alone and beside the others.
type name struct {
	// site says that the heading names a site, whatever the column holds.
	site    bool
	meaning heading.Meaning
	// paired says that the heading is that of a coordinate, and that the other one is there too.
	paired bool
	// contested says that it is as likely to name a site, as X and Y are after A, B and C.
	contested bool
	odd       oddness
}

// oddness says how a heading differs from the others.
type oddness int

const (
	usual oddness = iota
	// outsider is a heading outside the series that most form, or in another letter case than most.
	outsider
	// variable is one word in lower case, where most are names with a capital, or numbers.
	variable
)

// oneLetter is the series of headings such as A, B and C.
const oneLetter = "\x00"

// series returns what a heading shares with the others of its series, such as "Store #" for
// "Store 12". It is empty for a heading that belongs to none.
func series(heading string) string {
	if first, size := utf8.DecodeRuneInString(heading); size == len(heading) && unicode.IsLetter(first) {
		return oneLetter + letterCase(heading)
	}
	if at := strings.IndexFunc(heading, unicode.IsDigit); at >= 0 {
		return heading[:at] + "#"
	}
	// These are codes, as of states or airports.
	if len(heading) <= 3 && letterCase(heading) == "upper" {
		return strings.Repeat("A", len(heading))
	}
	return ""
}

func letterCase(heading string) string {
	switch lower, upper := heading == strings.ToLower(heading), heading == strings.ToUpper(heading); {
	case lower && upper:
		return "none"
	case lower:
		return "lower"
	case upper:
		return "upper"
	}
	return "mixed"
}

func classify(s Sample) []name {
	names, members := make([]name, len(s.Columns)), map[string]int{}
	for k, column := range s.Columns {
		if names[k].site = column.Site; !s.Headless && !column.Site {
			names[k].meaning = heading.MeaningOf(column.Heading)
		}
		members[series(column.Heading)]++
	}
	if s.Headless {
		return names
	}
	pairCoordinates(s, names)
	for k, column := range s.Columns {
		key, n := series(column.Heading), &names[k]
		inSeries := key != "" && members[key] > 1
		switch {
		case n.site:
		case heading.Attribute.Is(column.Heading) || heading.Existing.Is(column.Heading):
			n.meaning = max(n.meaning, heading.Property)
		case n.meaning == heading.Place:
			n.site = inSeries
		case !inSeries || 2*members[key] <= len(names):
		case n.paired && !lettersGoOn(s):
			n.contested = true
		default:
			// "Zone1" beside "Zone2" and little else is a site, as "ID" is among states, unless its content says no.
			*n = name{}
		}
	}
	markOdd(s, names)
	return names
}

// lettersGoOn reports whether X and Y are letters in a row, or the only columns and capitals.
func lettersGoOn(s Sample) bool {
	return len(s.Columns) == 2 && letterCase(s.Columns[0].Heading) == "upper" ||
		slices.ContainsFunc(s.Columns, func(c Column) bool { return strings.EqualFold(c.Heading, "w") }) ||
		len(s.Columns) == 3 && strings.EqualFold(s.Columns[2].Heading, "z")
}

// pairCoordinates finds the two columns of a position.
func pairCoordinates(s Sample, names []name) {
	find := func(kinds ...heading.Kind) (columns []int) {
		for k, column := range s.Columns {
			if !column.Site && names[k].meaning == heading.Coordinate && slices.ContainsFunc(kinds, func(kind heading.Kind) bool {
				return slices.ContainsFunc(heading.Words(column.Heading), kind.Is)
			}) {
				columns = append(columns, k)
			}
		}
		return columns
	}
	xs, ys := find(heading.X, heading.Longitude), find(heading.Y, heading.Latitude)
	if xs == nil || ys == nil {
		return
	}
	for _, k := range slices.Concat(xs, ys) {
		names[k].paired = true
	}
}

// markOdd compares each heading with those that name places.
func markOdd(s Sample, names []name) {
	places, sites, cases := 0, 0, map[string]int{}
	for k, column := range s.Columns {
		if names[k].meaning == heading.Place {
			places++
			cases[letterCase(column.Heading)]++
		}
		if names[k].site {
			sites++
		}
	}
	most := func(count int) bool { return count >= 2 && 2*count >= places }
	for k, column := range s.Columns {
		own := letterCase(column.Heading)
		switch {
		case names[k].site || namesSite(column.Heading):
		case own == "lower" && !strings.Contains(column.Heading, " ") && most(places-cases["lower"]):
			names[k].odd = variable
		case most(sites) || most(places-cases[own]):
			names[k].odd = outsider
		}
	}
}

// namesSite reports whether a heading has a word such as "depot" or "new".
func namesSite(name string) bool {
	return heading.MeaningOf(name) == heading.Place && slices.ContainsFunc(heading.Words(name), func(word string) bool {
		return heading.Site.Is(word) || heading.Service.Is(word) || word == "new" || word == "old"
	})
}
