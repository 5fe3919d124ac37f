package gaplimit

import (
	"strings"
	"testing"
)

func TestParse(t *testing.T) {
	for text, want := range map[string]float64{"": 0, "0": 0, "0%": 0, "1%": 0.01, "01.0 %": 0.01, ".5%": 0.005, "0.7%": 7.0 / 1000, "99.9%": 0.999} {
		if got, err := Parse(text); got != want || err != nil {
			t.Errorf("%q gives %v, %v; want %v", text, got, err, want)
		}
	}
}

func TestARefusalSaysWhatToWrite(t *testing.T) {
	for want, texts := range map[string][]string{
		"write 1%":                            {"1"},
		"write 0.01%, or 1% if":               {"0.01", "1e-2"},
		"a percentage from 0% to below 100%,": {"100%", "100", "-1%", "-1", "NaN", "NaN%", "Inf", "%", "0,5%", "one"},
	} {
		for _, text := range texts {
			if got, err := Parse(text); got != 0 || err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("%q gives %v, %v; want %q", text, got, err, want)
			}
		}
	}
}

func TestFormatGivesBackWhatWasRead(t *testing.T) {
	for _, text := range []string{"0%", "7%", "0.07%", "29%", "0.000000001%", "99.999999999%"} {
		if fraction, err := Parse(text); err != nil || Format(fraction) != text {
			t.Errorf("%q gives %q, %v", text, Format(fraction), err)
		}
	}
}
