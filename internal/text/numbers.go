package text

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
)

// Numbers parses the numbers of one file, which may use a decimal point or a decimal comma,
// and may group thousands.
//
// A number such as 1,234 or 1.234 has two readings. Parse takes the mark for a decimal one,
// and [Numbers.Settle] says afterwards whether the file's other numbers bear that out.
type Numbers struct {
	// marks holds what was seen of the point and of the comma.
	marks [2]markUse
}

type markUse struct {
	// decimal says that some number can only be read with this as its decimal mark.
	decimal bool
	// groups says that Settle found this mark to separate thousands.
	groups bool
	// doubt is the first number with this mark that has two readings, and line is its line.
	doubt string
	line  int
}

const marks = ".,"

// Parse returns the value of a number in a line. "Inf" and "NaN" are numbers to it.
func (n *Numbers) Parse(field string, line int) (float64, error) {
	plain, ok := n.plain(field, line)
	// Go's own spellings, such as 0x1p4 and 1_000, are no numbers in a data file.
	if ok && !strings.ContainsAny(plain, "xX_") {
		value, err := strconv.ParseFloat(plain, 64)
		if err == nil {
			return value + 0, nil // Adding 0 turns -0 into 0.
		}
		if errors.Is(err, strconv.ErrRange) {
			return 0, fmt.Errorf("%s is too large", Quote(field))
		}
	}
	return math.NaN(), fmt.Errorf("%s is not a number", Quote(field))
}

// ParseSmall is Parse for a number that is below 1000, and so has one reading.
func (n *Numbers) ParseSmall(field string, line int) (float64, error) {
	var alone Numbers
	value, err := alone.Parse(field, line)
	for k, use := range alone.marks {
		n.marks[k].decimal = n.marks[k].decimal || use.decimal || use.doubt != ""
	}
	return value, err
}

var typography = strings.NewReplacer("\u2212", "-", "\u00a0", " ", "\u202f", " ", "\u2009", " ", "\u2019", "'", "\u221e", "Inf")

// plain rewrites a number with a decimal point and no grouping.
func (n *Numbers) plain(field string, line int) (plain string, ok bool) {
	last, count := -1, 0
	for k := range len(field) {
		switch c := field[k]; {
		case c == '.' || c == ',' || c == ' ' || c == '\'':
			last, count = k, count+1
		case c >= 0x80:
			if simple := typography.Replace(field); simple != field {
				return n.plain(simple, line)
			}
			return "", false
		}
	}
	if count == 0 {
		return field, true
	}
	mark := strings.IndexByte(marks, field[last])
	if mark < 0 || strings.IndexByte(field, field[last]) < last {
		// The last mark is a space, or is repeated: all of them group.
		if mark >= 0 {
			n.marks[1-mark].decimal = true
		}
		return ungroup(field, field[last])
	}
	use, whole := &n.marks[mark], field[:last]
	switch {
	case count > 1:
		if whole, ok = ungroup(whole, whole[strings.IndexAny(whole, "., '")]); !ok {
			return "", false
		}
		use.decimal = true
	case len(field)-last != 4 || !isFirstGroup(whole) || !isDigits(field[last+1:]):
		use.decimal = true
	case use.groups:
		return whole + field[last+1:], true
	case use.doubt == "":
		use.doubt, use.line = strings.Clone(field), line
	}
	if count == 1 && mark == 0 {
		return field, true
	}
	return whole + "." + field[last+1:], true
}

// ungroup removes the separators from a whole number whose digits stand in groups of three.
func ungroup(number string, separator byte) (plain string, ok bool) {
	groups := strings.Split(number, string(rune(separator)))
	for _, group := range groups[1:] {
		if len(group) != 3 || !isDigits(group) {
			return "", false
		}
	}
	return strings.Join(groups, ""), isFirstGroup(groups[0])
}

func isFirstGroup(s string) bool {
	if s != "" && (s[0] == '-' || s[0] == '+') {
		s = s[1:]
	}
	return len(s) <= 3 && isDigits(s) && s[0] != '0'
}

func isDigits(s string) bool {
	for k := range len(s) {
		if s[k] < '0' || s[k] > '9' {
			return false
		}
	}
	return s != ""
}

// Settle decides the numbers with two readings, once all are parsed. usual is the decimal mark
// that the kind of file suggests, '.' or ','. If again is true, a mark turned out to group
// thousands: parse the file once more with the same Numbers, which now reads it so.
func (n *Numbers) Settle(usual byte) (again bool, err error) {
	for k := range n.marks {
		use, other := &n.marks[k], n.marks[1-k]
		switch {
		case use.doubt == "" || use.groups:
		case !use.decimal && other.decimal:
			use.groups, again = true, true
		case other.decimal || !use.decimal && marks[k] != usual:
			whole, fraction, _ := strings.Cut(use.doubt, marks[k:k+1])
			return false, fmt.Errorf("line %d: %s may be %s%s or a number near %s, and the file's other numbers do not tell which; "+
				"write numbers without thousands separators, and decimals as in %s%c%s",
				use.line, Quote(use.doubt), whole, fraction, whole, whole, usual, fraction)
		}
	}
	return again, nil
}
