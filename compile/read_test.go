package compile

import (
	"errors"
	"io"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"testing/iotest"
)

// files returns n as the text of a .vtree and a .sdd file.
func files(t testing.TB, m *Manager, n Node) (vtree, sdd string) {
	var v, s strings.Builder
	if err := errors.Join(WriteVtree(&v, m.Vtree()), m.WriteSDD(&s, n)); err != nil {
		t.Fatal(err)
	}
	return v.String(), s.String()
}

func checkRoundTrip(t *testing.T, m *Manager, n Node) {
	t.Helper()
	vtree, sdd := files(t, m, n)
	if got, err := ReadVtree(strings.NewReader(vtree)); err != nil || !slices.Equal(got.nodes, m.vtree.nodes) {
		t.Fatalf("the vtree does not come back (error %v) from\n%s", err, vtree)
	}
	if got, err := m.ReadSDD(t.Context(), strings.NewReader(sdd)); err != nil || got != n {
		t.Fatalf("node %d comes back as %d (error %v) from\n%s", n, got, err, sdd)
	}
}

func TestFilesRoundTrip(t *testing.T) {
	eachSeed(t, 24, 8, func(t *testing.T, rng *rand.Rand, m *Manager) {
		for _, s := range randomSamples(t, rng, m, 40) {
			checkRoundTrip(t, m, s.node)
		}
	})
}

const (
	// The vtree ((1 2) 3), whose ids are not in order.
	sampleVtree = "c three variables\nvtree 5\nL 0 1\nL 1 2\nL 2 3\nI 3 0 1\nI 4 3 2\n"

	// The function (1 xor 2) and 3, neither compressed nor trimmed.
	sampleSDD = `sdd 12
F 20
T 21
L 1 0 1
L 11 0 -1
L 2 1 2
L 12 1 -2
L 3 2 3
D 4 3 2 1 12 11 20
D 5 3 2 1 20 11 2
D 6 3 2 1 2 11 12
D 8 4 4 4 3 5 3 6 20 20 21
D 0 4 1 21 8
`
)

func readBoth(t *testing.T, vtree, sdd string) (*Manager, Node, error) {
	tree, err := ReadVtree(strings.NewReader(vtree))
	if err != nil {
		return nil, False, err
	}
	m := New(tree)
	m.SetLimit(1 << 20)
	n, err := m.ReadSDD(t.Context(), strings.NewReader(sdd))
	m.SetLimit(0)
	return m, n, err
}

func TestFilesAreReadHoweverSaved(t *testing.T) {
	for name, save := range map[string]func(string) string{
		"plain":        func(s string) string { return s },
		"CRLF":         strings.NewReplacer("\n", "\r\n").Replace,
		"CR":           strings.NewReplacer("\n", "\r").Replace,
		"spaced":       strings.NewReplacer(" ", " \t", "\n", " \n\n c caf\xe9\n ").Replace,
		"marked":       func(s string) string { return "\ufeff" + s },
		"unterminated": strings.TrimSpace,
	} {
		m, n, err := readBoth(t, save(sampleVtree), save(sampleSDD))
		if err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		want := tabulate(3, func(row int) bool { return row == 0b101 || row == 0b110 })
		checkSamples(t, m, []sample{{n, want}})
	}
}

func TestFaultsInFilesHavePlaceAndCause(t *testing.T) {
	const literals = "sdd 6\nT 0\nL 1 0 1\nL 2 0 -1\nL 3 2 2\nL 4 4 3\n"
	for _, c := range []struct{ vtree, sdd, want string }{
		{"", "", `1:1: expected "vtree", found the end of the file`},
		{"\x1b[0m", "", `1:1: expected "vtree", found "\x1b[0m"`},
		{strings.Repeat("x", 1000), "", "1:1: the field that starts with"},
		{"vtree 100000000000", "", "1:7: expected the number of nodes"},
		{"vtree 2000000000\nL 0 1\n", "", "3:1: the file ends after 1 of its 2000000000 nodes"},
		{"vtree 1\r\nL 0 0", "", "2:5: expected a variable"},
		{"vtree 1\nL 0\n", "", "2:4: expected a variable, from 1 up, found the end of the line"},
		{"vtree 1\nL 0 1 2", "", `2:7: expected the end of the line, found "2"`},
		{"vtree 1\nX 0 1", "", `2:1: expected L or I, found "X"`},
		{"vtree 1\nL 0 1\nL 1 2", "", "3:1: the file goes on"},
		{"vtree 2\nL 0 1\nL 0 2", "", "3:3: node 0 is defined twice"},
		{"vtree 2\nL 0 1\nL 1 1", "", "3:5: variable 1 occurs twice"},
		{"vtree 2\nL 0 1\nL 1 2\n", "", "4:1: the nodes form 2 trees"},
		{"vtree 2\nL 0 1\nI 1 0 0", "", "3:7: node 0 already has a parent"},
		{"vtree 2\nL 0 1\nI 1 0 1", "", "3:7: node 1 is not defined on an earlier line"},
		{sampleVtree, "sdd 0", "1:5: expected the number of nodes"},
		{sampleVtree, "sdd 1\nI 0", `2:1: expected F, T, L or D, found "I"`},
		{sampleVtree, "sdd 1\nL 0 0 -4", "2:7: variable 4 is not in the vtree"},
		{sampleVtree, "sdd 1\nL 0 0 0", "2:7: variable 0 is not in the vtree"},
		{sampleVtree, literals + "D 5 1 2000000000 1 3", "7:21: expected the id of a prime"},
		{sampleVtree, literals + "D 5 1 1 1 3", "7:1: the primes of the decision are not exhaustive"},
		{sampleVtree, literals + "D 5 1 3 1 4 2 4 3 0", "7:1: the primes of the decision overlap"},
		{sampleVtree, literals + "D 5 1 2 1 1 2 3", "7:1: the decision does not fit the vtree"},
		{"vtree 5\nL 0 3\nL 1 2\nL 2 1\nI 3 0 1\nI 4 3 2", literals + "D 5 1 2 1 3 2 0", "7:1: the decision does not fit"},
	} {
		m, _, err := readBoth(t, c.vtree, c.sdd)
		if _, ok := errors.AsType[*SyntaxError](err); !ok || !strings.HasPrefix(err.Error(), c.want) {
			t.Errorf("error %v, want %s", err, c.want)
		}
		if m != nil {
			checkInvariants(t, m)
		}
	}
}

func TestErrorsOfTheMediumPassThrough(t *testing.T) {
	m := newManager(Leaf(0))
	broken := func(text string) io.Reader {
		return io.MultiReader(strings.NewReader(text), iotest.ErrReader(io.ErrClosedPipe))
	}
	r, w := io.Pipe()
	if err := r.Close(); err != nil {
		t.Fatal(err)
	}
	_, vtreeErr := ReadVtree(broken("vtree 1\nL 0 1"))
	_, sddErr := m.ReadSDD(t.Context(), broken("sdd 1\nT 0\nc"))
	for i, err := range []error{vtreeErr, sddErr, WriteVtree(w, m.Vtree()), m.WriteSDD(w, True), m.WriteDot(w, True, nil)} {
		if !errors.Is(err, io.ErrClosedPipe) {
			t.Errorf("call %d: %v", i, err)
		}
	}
}

func FuzzRead(f *testing.F) {
	f.Add(sampleVtree, sampleSDD)
	for seed := range uint64(4) {
		rng := rand.New(rand.NewPCG(seed, 1))
		m := randomManager(rng, 5)
		vtree, sdd := files(f, m, randomCNF(rng, 5, 4).compile(m))
		f.Add(vtree, sdd)
	}
	f.Fuzz(func(t *testing.T, vtree, sdd string) {
		m, n, err := readBoth(t, vtree, sdd)
		if _, ok := errors.AsType[*SyntaxError](err); err != nil && !ok && !errors.Is(err, ErrLimit) {
			t.Fatalf("unexpected error %v", err)
		}
		if m != nil {
			checkInvariants(t, m)
			checkRoundTrip(t, m, n)
		}
	})
}
