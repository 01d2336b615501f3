package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"unicode"
	"unicode/utf16"

	"github.com/spf13/cobra"
)

// A destination is the file that --out names, or standard output.
type destination struct{ path string }

func (d *destination) register(cmd *cobra.Command) {
	cmd.Flags().StringVarP(&d.path, "out", "o", "", "write to a `file`, whole or not at all")
}

func (d destination) isFile() bool { return d.path != "" && d.path != "-" }

// probe fails now if the file could not be written later, after hours of work.
func (d destination) probe() error {
	if !d.isFile() {
		return nil
	}
	target, regular := d.target()
	if info, err := os.Stat(target); err == nil && info.IsDir() {
		return d.failure(errors.New("it is a folder"))
	}
	if !regular {
		return nil
	}
	draft, err := createDraft(target)
	if err != nil {
		return d.failure(err)
	}
	return d.failure(errors.Join(draft.Close(), os.Remove(draft.Name())))
}

// write delivers the whole result of a command.
func (d destination) write(c *console, text string) error {
	if !d.isFile() {
		return c.print(text)
	}
	return c.exclusive(func() error {
		target, regular := d.target()
		if !regular { // such as /dev/null or a pipe, which must not be replaced
			return d.failure(os.WriteFile(target, []byte(text), 0o666))
		}
		draft, err := createDraft(target)
		if err != nil {
			return d.failure(err)
		}
		_, err = draft.WriteString(text)
		if old, missing := os.Stat(target); missing == nil {
			_ = draft.Chmod(old.Mode().Perm()) // not every file system has modes
		}
		if err = errors.Join(err, draft.Sync(), draft.Close()); err == nil {
			err = os.Rename(draft.Name(), target)
		}
		if err != nil {
			_ = os.Remove(draft.Name()) // the first error is the one to report
		}
		return d.failure(err)
	})
}

// target follows links, and reports whether the file can be replaced by another.
func (d destination) target() (path string, regular bool) {
	if info, err := os.Stat(d.path); err == nil && !info.Mode().IsRegular() {
		return d.path, false
	}
	if resolved, err := filepath.EvalSymlinks(d.path); err == nil {
		return resolved, true
	}
	return d.path, true
}

// createDraft opens a hidden file beside target, which no pattern for results will match.
func createDraft(target string) (*os.File, error) {
	name := filepath.Join(filepath.Dir(target), fmt.Sprintf(".wmisdd-%016x.tmp", rand.Uint64()))
	return os.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
}

func (d destination) failure(err error) error {
	if err == nil {
		return nil
	}
	if onDraft, ok := errors.AsType[*fs.PathError](err); ok {
		err = onDraft.Err
	}
	return fmt.Errorf("cannot write %s: %w", d.path, err)
}

// jsonText encodes a result. Every character that a terminal would act on is
// escaped, and not only those that JSON forbids.
func jsonText(result any) (string, error) {
	var plain, escaped strings.Builder
	encoder := json.NewEncoder(&plain)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", "  ")
	if err := encoder.Encode(result); err != nil {
		return "", err
	}
	escaped.Grow(plain.Len())
	for _, r := range plain.String() {
		if r < 0x7f || unicode.IsGraphic(r) {
			escaped.WriteRune(r)
			continue
		}
		for _, unit := range utf16.AppendRune(nil, r) {
			fmt.Fprintf(&escaped, `\u%04x`, unit)
		}
	}
	return escaped.String(), nil
}

// writeJSON delivers a result as one JSON object.
func (d destination) writeJSON(c *console, result any) error {
	text, err := jsonText(result)
	if err != nil {
		return err
	}
	return d.write(c, text)
}
