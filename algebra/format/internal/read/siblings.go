package read

import (
	"cmp"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
)

// list returns the names in a folder, in order.
func (r *reader) list(folder string) (names []string) {
	entries, err := os.ReadDir(folder)
	r.checkIO(folder, err)
	for _, entry := range entries {
		names = append(names, entry.Name())
	}
	return names
}

// sibling returns the path of the file that has the stem of path and one of
// the extensions, in any letter case, or "" if there is none.
func (r *reader) sibling(path string, extensions ...string) string {
	stem := strings.TrimSuffix(filepath.Base(path), filepath.Ext(path))
	return r.only(filepath.Dir(path), func(name string) bool {
		extension, ok := strings.CutPrefix(name, stem)
		return ok && slices.Contains(extensions, strings.ToLower(extension))
	})
}

// only returns the path of the one file in a folder that matches, or "" if
// none does.
func (r *reader) only(folder string, matches func(name string) bool) (path string) {
	for _, name := range r.list(folder) {
		if !matches(name) {
			continue
		}
		if path != "" {
			r.failFile(folder, "both %s and %s are here, for the same purpose; remove one", filepath.Base(path), name)
		}
		path = filepath.Join(folder, name)
	}
	return path
}

// readTriple reads the weight and the query that stand beside a .support file.
func (r *reader) readTriple(support string) {
	var found []string
	if path := r.sibling(support, ".weights", ".weight"); path != "" {
		found = append(found, filepath.Base(path))
		r.open(path)
		r.readSMTLIB(roleWeight, false)
	} else {
		r.note("%s has no .weights or .weight file beside it, so the weight is 1", support)
	}
	if path := r.sibling(support, ".query"); path != "" {
		found = append(found, filepath.Base(path))
		r.open(path)
		r.readSMTLIB(roleQuery, false)
	}
	if len(found) > 0 {
		r.note("also read %s", strings.Join(found, " and "))
	}
	for _, name := range r.list(filepath.Dir(support)) {
		if strings.EqualFold(name, "domain") || strings.EqualFold(name, "domain.json") {
			r.note("%s is not read with a .support file, so its ranges do not apply; in a folder with support.smt2 they do", name)
		}
	}
}

// readFolder reads pywmi's FileDensity.
func (r *reader) readFolder(folder string) {
	named := func(want ...string) string {
		return r.only(folder, func(name string) bool { return slices.Contains(want, strings.ToLower(name)) })
	}
	domain, support := named("domain.json"), named("support.smt2")
	if domain == "" || support == "" {
		r.failFile(folder, "this is a folder, and not a density with domain.json and support.smt2; name a file")
	}
	r.open(domain)
	r.domain(r.parseJSON())
	r.open(support)
	r.readSMTLIB(roleSupport, true)
	if weight := named("weight.smt2", "weights.smt2"); weight != "" {
		r.open(weight)
		r.readSMTLIB(roleWeight, true)
	}
	queries := slices.DeleteFunc(r.list(folder), func(name string) bool { return queryNumber(name) < 0 })
	slices.SortStableFunc(queries, func(a, b string) int { return cmp.Compare(queryNumber(a), queryNumber(b)) })
	for _, name := range queries {
		r.open(filepath.Join(folder, name))
		r.readSMTLIB(roleQuery, true)
	}
}

// queryNumber returns N for query_N.smt2, and -1 for any other name.
func queryNumber(name string) int {
	rest, isQuery := strings.CutPrefix(strings.ToLower(name), "query_")
	digits, isSMT := strings.CutSuffix(rest, ".smt2")
	n, err := strconv.Atoi(digits)
	if !isQuery || !isSMT || err != nil {
		return -1
	}
	return n
}
