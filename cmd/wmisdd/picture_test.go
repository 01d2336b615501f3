package main

import (
	"encoding/xml"
	"image/color"
	"image/png"
	"io"
	"os"
	"slices"
	"strings"
	"testing"
)

// wordsOf returns the texts of an SVG file, which must be well formed.
func wordsOf(t *testing.T, path string) (texts []string) {
	t.Helper()
	decoder := xml.NewDecoder(strings.NewReader(readFile(t, path)))
	for {
		token, err := decoder.Token()
		if err == io.EOF {
			return texts
		} else if err != nil {
			t.Fatal(err)
		}
		if text, ok := token.(xml.CharData); ok {
			texts = append(texts, string(text))
		}
	}
}

func TestPicturesAreLabelled(t *testing.T) {
	for _, test := range []struct {
		problem, command string
		status           int
		want             []string
	}{
		{"real `<x&>` in [0, 1], y in [0, 1]", "plot - <x&> y --resolution 8 --given y>0.5 -o", 0,
			[]string{"Joint density of `<x&>` and y given y>0.5", "`<x&>`", "y", "density", "0.7"}},
		{"real x in [0, 1], y in [0, 1], z in [0, 1]\nweight exp(-z^2*(1 + x))", "plot - x y --resolution 4 -o", 0,
			[]string{"an estimate: some reals are integrated out by sampling"}},
		// The window follows the support into a range that is a billion times wider.
		{"real x in [-1e9, 1e9]\nsupport 41 < x < 42 or 44 < x < 45", "marginal - x --plot", 0, []string{"Density of x", "43", "0.5"}},
		{"real x\nsupport 41 < x < 42 or 44 < x < 45", "marginal - x --histogram --plot", 0, []string{"43", "0.5"}},
		{"real x in [-3, 3]\nweight exp(-x^2)", "marginal - x --plot", statusLimit,
			[]string{"no exact form: means over 64 intervals, from their proven probabilities"}},
	} {
		t.Chdir(t.TempDir())
		if r := wmisdd(t, test.problem, append(strings.Fields(test.command), "out.SVG")...); r.status != test.status {
			t.Fatalf("%s: status %d: %s", test.command, r.status, r.stderr)
		}
		texts := wordsOf(t, "out.SVG")
		for _, want := range test.want {
			if !slices.Contains(texts, want) {
				t.Errorf("%s: no %q among %q", test.command, want, texts)
			}
		}
	}
}

// TestPlotIsTheRightWayUp draws a density that grows to the right and is 0 in
// the upper left quarter.
func TestPlotIsTheRightWayUp(t *testing.T) {
	t.Chdir(t.TempDir())
	const problem = "real y in [0, 2], x in [0, 2]\nsupport x > 1 or y < 1\nweight x"
	if r := wmisdd(t, problem, "plot", "-", "x", "y", "-o", "out.png", "--resolution", "40"); r.status != 0 {
		t.Fatal(r.stderr)
	}
	picture, err := png.Decode(strings.NewReader(readFile(t, "out.png")))
	if err != nil {
		t.Fatal(err)
	}
	size := picture.Bounds().Size()
	light := func(across, down int) uint8 {
		return color.GrayModel.Convert(picture.At(size.X*across/100, size.Y*down/100)).(color.Gray).Y
	}
	upperLeft, lowerLeft, upperRight, lowerRight := light(25, 30), light(25, 70), light(65, 30), light(65, 70)
	if upperLeft != 255 || lowerLeft >= upperLeft || lowerRight >= lowerLeft || upperRight != lowerRight {
		t.Errorf("the quarters are as light as %d %d over %d %d", upperLeft, upperRight, lowerLeft, lowerRight)
	}
}

func TestFailedPictureLeavesNothing(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, problem := range []string{"real x in [0, 1], y", "real x in [0, 1e-400], y in [0, 1]", "real x in [1, 1], y in [0, 1]"} {
		for _, command := range []string{"plot - x y --resolution 4 -o out.png", "marginal - x --plot out.png"} {
			r := wmisdd(t, problem, strings.Fields(command)...)
			if left, err := os.ReadDir("."); err != nil || len(left) > 0 || r.status < statusNoNumber {
				t.Errorf("%s on %q: status %d, files %v, %v", command, problem, r.status, left, err)
			}
		}
	}
}
