package pcenter

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// Schedule holds the number of open sites in each period (p^h in the paper). The counts
// either never fall, or never rise: then sites close period by period and none reopens,
// which is the same problem with time reversed. One period is the classical p-center problem.
type Schedule []int

// MaxPeriods is the most periods that a schedule may have.
const MaxPeriods = 1000

// ErrNoOwnP is wrapped by the error of [ParseSchedule] when a schedule uses p and no p is given.
var ErrNoOwnP = errors.New("the instance has no p of its own (pmed files do), so give numbers")

// ParseSchedule reads counts that are separated by commas, such as "4,5,6". A count may also
// be p, p+N or p-N, where p is the instance's own; pass 0 if it has none.
func ParseSchedule(text string, p int) (Schedule, error) {
	var schedule Schedule
	for term := range strings.SplitSeq(text, ",") {
		count, err := parseCount(strings.TrimSpace(term), p)
		if err != nil {
			return nil, fmt.Errorf("facilities %q: %w", text, err)
		}
		schedule = append(schedule, count)
	}
	if err := schedule.Validate(); err != nil {
		return nil, err
	}
	return schedule, nil
}

func parseCount(term string, p int) (int, error) {
	number, relative := strings.CutPrefix(term, "p")
	if relative {
		number = strings.ReplaceAll(number, " ", "")
		if number == "" {
			number = "+0"
		}
	}
	count, err := strconv.ParseInt(number, 10, 32)
	if err != nil || relative && number[0] != '+' && number[0] != '-' {
		return 0, fmt.Errorf("%q is not a count: write whole numbers, p, p+N or p-N, separated by commas", term)
	}
	if !relative {
		return int(count), nil
	}
	if p < 1 {
		return 0, ErrNoOwnP
	}
	return p + int(count), nil
}

// String returns the counts separated by commas.
func (s Schedule) String() string {
	terms := make([]string, len(s))
	for h, count := range s {
		terms[h] = strconv.Itoa(count)
	}
	return strings.Join(terms, ",")
}

// Validate refuses a schedule that is empty or too long, has a count below 1, or both rises and falls.
func (s Schedule) Validate() error {
	if len(s) == 0 {
		return errors.New("facilities: give the number of open sites for at least one period")
	}
	if len(s) > MaxPeriods {
		return fmt.Errorf("facilities: %d periods are more than the limit of %d", len(s), MaxPeriods)
	}
	var rises, falls bool
	for h, count := range s {
		if count < 1 {
			return fmt.Errorf("facilities %s: period %d must have at least one open site", s, h+1)
		}
		if h > 0 {
			rises, falls = rises || count > s[h-1], falls || count < s[h-1]
		}
		if rises && falls {
			return fmt.Errorf("facilities %s: the counts turn at period %d; a nested plan only opens sites or only closes them", s, h+1)
		}
	}
	return nil
}

// Largest returns the highest count, which is the length of a plan. s must not be empty.
func (s Schedule) Largest() int { return slices.Max(s) }
