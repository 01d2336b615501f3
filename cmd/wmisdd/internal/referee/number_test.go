package referee

import "testing"

func TestParseNumber(t *testing.T) {
	for text, want := range map[string]string{
		"0.1": "1/10", " -2.5e-1 ": "-1/4", "010/4": "5/2", "1.5D+2": "150", ".5": "1/2", "+7.": "7", "−3": "-3", "1e3/2.5": "400",
	} {
		if got, err := ParseNumber(text); err != nil || got.RatString() != want {
			t.Errorf("%q is %v, %v; want %s", text, got, err, want)
		}
	}
	for _, text := range []string{"", "0,5", "0x10", "1_000", "nan", "1/0", "1e999999999", "1e99999999999999999999", "1 2"} {
		if got, err := ParseNumber(text); err == nil {
			t.Errorf("%q is read as %v", text, got)
		}
	}
}

func TestLastNumber(t *testing.T) {
	for output, want := range map[string]string{
		"step 1\nresult: -1.5e-3\n":   "-1.5e-3",
		"np.float64(0.25)":            "0.25",
		"volume 2/3 in x1, x2":        "2/3",
		"12 points, total NaN":        "NaN",
		"3 runs: -inf":                "-inf",
		"4 (for information)":         "4",
		"\x1b[1m0.5\x1b[0m":           "0.5",
		"no luck with variable_1, y2": "",
	} {
		if got := lastNumber(output); got != want {
			t.Errorf("%q ends in %q, want %q", output, got, want)
		}
	}
}
