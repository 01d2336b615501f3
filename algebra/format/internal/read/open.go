package read

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"unicode"

	"github.com/wmisdd/wmisdd/algebra"
	"github.com/wmisdd/wmisdd/algebra/format/internal/source"
)

// Options are those of package format.
type Options struct {
	Format, Queries, Polynomial, Vtree string
	Define                             []string
}

// Formats returns the names of the formats.
func Formats() []string {
	return []string{"wmi", "density", "smtlib", "minizinc", "latte", "latte-vertices", "cdd", "dimacs", "sdd"}
}

// Path reads the problem in a file, with the files that belong to it, or in a folder.
func Path(ctx context.Context, path string, o Options) (*algebra.Problem, error) {
	return problem(ctx, o, func(r *reader) {
		r.onDisk = true
		if info, err := os.Stat(path); err == nil && info.IsDir() {
			r.checkOptions(path, "smtlib", o)
			r.readFolder(path)
			return
		}
		r.open(path)
		r.readModel(o)
	})
}

// Stream reads the problem in a stream. It opens only the files that o names.
func Stream(ctx context.Context, name string, in io.Reader, o Options) (*algebra.Problem, error) {
	var data []byte
	return problem(ctx, o, func(r *reader) {
		if data == nil {
			data = r.readAll(name, in)
		}
		r.load(name, data)
		r.readModel(o)
	})
}

// problem reads a model and what the options add to it. If a file is not
// Unicode and makes no sense in one code page, where its names may have turned
// into operators, it tries the next. The error is that of the first.
func problem(ctx context.Context, o Options, readModel func(*reader)) (*algebra.Problem, error) {
	var first error
	for page := range source.CodePage(source.CodePages) {
		var last *reader
		err := run(ctx, algebra.NewProblem(), func(r *reader) {
			last, r.page = r, page
			r.readWith(o, readModel)
		})
		if err == nil {
			return last.p, nil
		}
		if !errors.Is(err, algebra.ErrInput) {
			return nil, err
		}
		if first = cmp.Or(first, err); last == nil || !last.mayBlameCodePage(err) {
			break
		}
	}
	return nil, first
}

// mayBlameCodePage reports whether another code page is worth a try after err.
// Large files are read again only if the line of the error would change.
func (r *reader) mayBlameCodePage(err error) bool {
	const small = 1 << 20
	placed, ok := errors.AsType[*algebra.Error](err)
	return r.guessed && (r.bytes < small || !ok || strings.ContainsFunc(placed.Pos.Text, func(c rune) bool { return c > unicode.MaxASCII }))
}

func (r *reader) readWith(o Options, readModel func(*reader)) {
	if o.Format != "" && !slices.Contains(Formats(), o.Format) {
		r.failFile("", "there is no format %s (there are %s)%s", source.Quote(o.Format), strings.Join(Formats(), ", "), suggestion(o.Format, Formats()))
	}
	if readModel(r); o.Queries != "" {
		r.readQueries(o.Queries)
	}
	if len(o.Define) > 0 {
		r.define(o.Define)
	}
}

// readModel reads the current file, in whatever format it is.
func (r *reader) readModel(o Options) {
	format := o.Format
	if format == "" {
		format = r.detect()
	}
	r.checkOptions(r.file.Name, format, o)
	switch format {
	case "wmi":
		r.readWMI()
	case "density":
		r.readDensity()
	case "smtlib":
		path := r.file.Name
		if r.readSMTLIB(roleSupport, false); r.onDisk && hasExtension(path, ".support") {
			r.readTriple(path)
		}
	case "minizinc":
		r.readMiniZinc()
	case "dimacs":
		if r.readDIMACS(); o.Vtree != "" {
			r.groupCNF(o.Vtree)
		}
	case "sdd":
		r.readSDD(o.Vtree)
	default:
		r.readPolytope(format, o)
	}
}

// checkOptions refuses an option that the format would ignore.
func (r *reader) checkOptions(name, format string, o Options) {
	if o.Polynomial != "" && format != "cdd" && !strings.HasPrefix(format, "latte") {
		r.failFile(name, "--polynomial goes with a LattE or cdd polytope, but this is %s; use --weight", format)
	}
	if o.Vtree != "" && format != "sdd" && format != "dimacs" {
		r.failFile(name, "--vtree goes with an SDD or a CNF, but this is %s", format)
	}
}

func (r *reader) readQueries(path string) {
	r.queriesOnly, r.onDisk = true, true
	r.open(path)
	before := len(r.p.Queries)
	switch format := r.detect(); format {
	case "wmi":
		r.readWMI()
	case "smtlib":
		r.readSMTLIB(roleQuery, false)
	case "minizinc":
		r.readMiniZinc()
	default:
		r.failFile(path, "a file of queries is in wmi, smtlib or minizinc, but this is %s", format)
	}
	if len(r.p.Queries) == before {
		r.failFile(path, "the file holds no query")
	}
}

func hasExtension(path, extension string) bool {
	return strings.EqualFold(filepath.Ext(path), extension)
}

// open makes the file at path the current one.
func (r *reader) open(path string) {
	f, err := os.Open(path)
	r.checkIO(path, err)
	defer func() { _ = f.Close() }() // it is only read
	r.load(path, r.readAll(path, f))
}

func (r *reader) checkIO(name string, err error) {
	if err == nil {
		return
	}
	cause := err
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		cause = pathErr.Err
	}
	r.check(algebra.Errorf(fmt.Errorf("%w: %w", algebra.ErrInput, err), algebra.Pos{File: name}, "%v", cause))
}

// readAll reads a stream, up to one byte past the limit.
func (r *reader) readAll(name string, in io.Reader) []byte {
	data, err := io.ReadAll(io.LimitReader(in, int64(source.MaxBytes-r.bytes)+1))
	r.checkIO(name, err)
	return data
}

// load makes data the current file.
func (r *reader) load(name string, data []byte) {
	if r.bytes += len(data); r.bytes > source.MaxBytes {
		r.check(algebra.Errorf(algebra.ErrLimit, algebra.Pos{File: name}, "the files of a problem may have at most %d MB", source.MaxBytes>>20))
	}
	r.file = source.Decode(name, data, r.page)
	switch text := r.file.Text; {
	case len(data) > 1 && (string(data[:2]) == "\x1f\x8b" || strings.HasPrefix(text, "PK\x03\x04")):
		r.failFile(name, "the file is compressed; unpack it first")
	case strings.Contains(text, "\x00"):
		r.failFile(name, "the file is binary, not text")
	case source.SkipSpace(text, 0) == len(text):
		r.failFile(name, "the file is empty")
	case r.file.Guessed:
		r.guessed = true
		r.note("%s is not Unicode, so it was read as %v", name, r.page)
	}
}
