package campaign

import (
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"
)

// ExpandBraces returns the strings that a pattern stands for, as a shell would: {a,b} chooses,
// {1..40} counts, {01..40} pads with zeros and {0..40..5} steps. Braces may nest, and spaces around
// a choice are dropped. A backslash makes a brace, a comma or a backslash ordinary.
// A pattern that stands for more than [MaxSolves] strings is refused before any is made.
func ExpandBraces(text string) ([]string, error) {
	p, err := parsePattern(text)
	if err != nil {
		return nil, err
	}
	if p.count() > MaxSolves {
		return nil, fmt.Errorf("the braces stand for more than %d names", MaxSolves)
	}
	return p.expand(), nil
}

// pattern is a sequence of parts. It stands for every way of joining one string of each.
type pattern []part

// part is a set of choices, a range of numbers, or else a literal.
type part struct {
	literal string
	choices []pattern
	numbers *numbers
}

// numbers is count numbers from first on, padded with zeros to width.
type numbers struct {
	first, step, count int64
	width              int
}

var rangeSyntax = regexp.MustCompile(`^ *(\d+) *\.\. *(\d+) *(?:\.\. *(\d+) *)?$`)

// count is a float so that it cannot wrap around.
func (p pattern) count() float64 {
	product := 1.0
	for _, part := range p {
		switch {
		case part.numbers != nil:
			product *= float64(part.numbers.count)
		case part.choices != nil:
			sum := 0.0
			for _, choice := range part.choices {
				sum += choice.count()
			}
			product *= sum
		}
	}
	return product
}

func (p pattern) expand() []string {
	heads := []string{""}
	for _, part := range p {
		tails := part.expand()
		joined := make([]string, 0, len(heads)*len(tails))
		for _, head := range heads {
			for _, tail := range tails {
				joined = append(joined, head+tail)
			}
		}
		heads = joined
	}
	return heads
}

func (p part) expand() []string {
	var all []string
	switch {
	case p.numbers != nil:
		for k := range p.numbers.count {
			all = append(all, fmt.Sprintf("%0*d", p.numbers.width, p.numbers.first+k*p.numbers.step))
		}
	case p.choices != nil:
		for _, choice := range p.choices {
			all = append(all, choice.expand()...)
		}
	default:
		all = append(all, p.literal)
	}
	return all
}

func parsePattern(text string) (pattern, error) {
	var p pattern
	var literal strings.Builder
	for i := 0; i < len(text); i++ {
		switch {
		case escapes(text, i):
			i++
			literal.WriteByte(text[i])
		case text[i] == '}':
			return nil, errors.New(`a "}" closes no "{"; write \} for the character itself`)
		case text[i] == '{':
			choices, length := splitGroup(text[i:])
			if choices == nil {
				return nil, errors.New(`a "{" is never closed; write \{ for the character itself`)
			}
			group, err := parseGroup(choices)
			if err != nil {
				return nil, err
			}
			p = append(append(p, part{literal: literal.String()}), group...)
			literal.Reset()
			i += length - 1
		default:
			literal.WriteByte(text[i])
		}
	}
	return append(p, part{literal: literal.String()}), nil
}

func escapes(text string, i int) bool {
	return text[i] == '\\' && i+1 < len(text) && strings.IndexByte(`{},\`, text[i+1]) >= 0
}

// splitGroup splits the group that text begins with at its own commas, and returns its length.
// It returns nil if the group is not closed.
func splitGroup(text string) (choices []string, length int) {
	depth, start := 0, 1
	for i := 0; i < len(text); i++ {
		switch c := text[i]; {
		case escapes(text, i):
			i++
		case c == '{':
			depth++
		case c == ',' && depth == 1:
			choices, start = append(choices, text[start:i]), i+1
		case c == '}':
			if depth--; depth == 0 {
				return append(choices, text[start:i]), i + 1
			}
		}
	}
	return nil, 0
}

func parseGroup(choices []string) (pattern, error) {
	if len(choices) == 1 {
		if match := rangeSyntax.FindStringSubmatch(choices[0]); match != nil {
			numbers, err := parseNumbers(match[1], match[2], match[3])
			return pattern{{numbers: numbers}}, err
		}
		inner, err := parsePattern(choices[0])
		return pattern{{literal: "{"}, {choices: []pattern{inner}}, {literal: "}"}}, err
	}
	var group part
	for _, text := range choices {
		choice, err := parsePattern(strings.Trim(text, " "))
		if err != nil {
			return nil, err
		}
		group.choices = append(group.choices, choice)
	}
	return pattern{group}, nil
}

func parseNumbers(from, to, by string) (*numbers, error) {
	if by == "" {
		by = "1"
	}
	var values [3]int64
	for k, text := range []string{from, to, by} {
		value, err := strconv.ParseInt(text, 10, 62)
		if err != nil {
			return nil, fmt.Errorf("%s is too large for a range", text)
		}
		values[k] = value
	}
	first, last, step := values[0], values[1], values[2]
	if step == 0 {
		return nil, errors.New("the step of a range cannot be 0")
	}
	if last < first {
		step = -step
	}
	n := &numbers{first: first, step: step, count: (last-first)/step + 1}
	if len(from) > 1 && from[0] == '0' || len(to) > 1 && to[0] == '0' {
		n.width = max(len(from), len(to))
	}
	return n, nil
}
