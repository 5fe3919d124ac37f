// Package gaplimit reads and writes a gap limit as people do: as a percentage.
//
// A number without a percent sign is refused, because some solvers read 0.5 as 50% and others as 0.5%.
package gaplimit

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
)

// syntax is also the rule on Limits.Gap in api/v1.
var syntax = regexp.MustCompile(`^(0?|([0-9]{1,2}|[0-9]{0,2}[.][0-9]{1,9}) ?%)$`)

// Parse returns the fraction for a text such as "1%". It is 0, which means no limit, for "0" and for
// the empty text, and with an error.
func Parse(text string) (float64, error) {
	if !syntax.MatchString(text) {
		return 0, refusal(text)
	}
	// Dividing by 100 would round twice, and a gap of exactly 0.7% could then exceed its limit.
	return strconv.ParseFloat("0"+strings.TrimRight(text, " %")+"e-2", 64)
}

func refusal(text string) error {
	number, err := strconv.ParseFloat(text, 64)
	switch {
	case err != nil || !syntax.MatchString(Format(number/100)) || number == 0:
		return fmt.Errorf("%q is not a percentage from 0%% to below 100%%, such as 1%% or 0.05%%", text)
	case number < 1:
		return fmt.Errorf("%q needs a percent sign: write %s, or %s if it is a fraction", text, Format(number/100), Format(number))
	}
	return fmt.Errorf("%q needs a percent sign: write %s", text, Format(number/100))
}

// Format returns a fraction as a percentage, with the digits that [Parse] read.
func Format(fraction float64) string {
	// Rounding to 12 digits removes the error of the product.
	percent, _ := strconv.ParseFloat(strconv.FormatFloat(100*fraction, 'g', 12, 64), 64)
	return strconv.FormatFloat(percent, 'f', -1, 64) + "%"
}
