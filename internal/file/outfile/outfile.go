// Package outfile writes a file so that a run which fails changes nothing.
package outfile

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"syscall"

	"golang.org/x/term"
)

// Stdout is the path that stands for standard output.
const Stdout = "-"

// ErrTerminal is the refusal to write binary data to a terminal.
var ErrTerminal = errors.New("the output is a terminal")

// File is an output in the making. A regular file is written under another
// name and renamed by Commit; a pipe or a device is written directly.
type File struct {
	name   string // as the user gave it
	w      io.Writer
	file   *os.File // nil for standard output
	target string   // empty for a stream
}

// Create begins an output. The caller ends it with Commit or Discard.
func Create(path string, stdout io.Writer) (*File, error) {
	f := &File{name: path, w: stdout}
	if path == Stdout {
		f.name = "standard output"
	} else if err := f.open(path); err != nil {
		return nil, f.explain(err)
	}
	if IsTerminal(f.w) {
		f.Discard()
		return nil, ErrTerminal
	}
	return f, nil
}

// IsTerminal reports whether a stream is a terminal.
func IsTerminal(stream any) bool {
	file, ok := stream.(*os.File)
	return ok && term.IsTerminal(int(file.Fd()))
}

// IsStream reports whether a path is standard output, a pipe or a device.
func IsStream(path string) bool {
	info, err := os.Stat(path)
	return path == Stdout || err == nil && !info.Mode().IsRegular() && !info.IsDir()
}

func (f *File) open(path string) error {
	// Opening what is there, without emptying it, also proves that it may be replaced.
	existing, err := os.OpenFile(path, os.O_WRONLY, 0)
	if errors.Is(err, fs.ErrNotExist) {
		return f.openBeside(followLinks(path))
	} else if err != nil {
		return err
	}
	info, err := existing.Stat()
	if err == nil && !info.Mode().IsRegular() {
		f.w, f.file = existing, existing
		return nil
	}
	if err := errors.Join(err, existing.Close()); err != nil {
		return err
	}
	if err := f.openBeside(followLinks(path)); err != nil {
		return err
	}
	_ = f.file.Chmod(info.Mode().Perm()) // some file systems have no modes
	return nil
}

// followLinks also follows a link to a file that does not exist yet.
func followLinks(path string) string {
	const deepest = 40
	for range deepest {
		link, err := os.Readlink(path)
		if err != nil {
			break
		}
		if !filepath.IsAbs(link) {
			dir, _ := filepath.Split(path)
			link = dir + link
		}
		path = link
	}
	return path
}

func (f *File) openBeside(target string) (err error) {
	dir, base := filepath.Split(target)
	partial := dir + fmt.Sprintf("%.40s.%08x.partial", base, rand.Uint32())
	if f.file, err = os.OpenFile(partial, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666); err == nil {
		f.w, f.target = f.file, target
	}
	return err
}

// IsStream reports whether the output is a pipe or a device, which cannot be rewritten.
func (f *File) IsStream() bool { return f.target == "" }

// Partial returns the path of the file until it is committed, for a library that must
// open it by name. It is empty for a stream.
func (f *File) Partial() string {
	if f.IsStream() {
		return ""
	}
	return f.file.Name()
}

func (f *File) Write(p []byte) (int, error) {
	n, err := f.w.Write(p)
	return n, f.explain(err)
}

// Rewrite replaces the first bytes of an output that is not a stream.
func (f *File) Rewrite(head []byte) error {
	_, err := f.file.WriteAt(head, 0)
	return f.explain(err)
}

// Commit puts the output in place.
func (f *File) Commit() error {
	if f.file == nil {
		return nil
	}
	err := f.file.Close()
	if err == nil && !f.IsStream() {
		err = os.Rename(f.file.Name(), f.target)
	}
	if err == nil {
		f.file = nil
	}
	f.Discard()
	return f.explain(err)
}

// Discard removes the output, unless it has been committed.
func (f *File) Discard() {
	if f.file == nil {
		return
	}
	_ = f.file.Close() // its contents no longer matter
	if !f.IsStream() {
		_ = os.Remove(f.file.Name())
	}
	f.file = nil
}

// explain names the output as the user knows it, and adds a remedy.
func (f *File) explain(err error) error {
	if err == nil {
		return nil
	}
	if cause := errors.Unwrap(err); cause != nil {
		err = cause
	}
	remedy := "choose another place for it"
	switch {
	case errors.Is(err, syscall.ENOSPC), errors.Is(err, syscall.EDQUOT), errors.Is(err, syscall.EFBIG):
		remedy = "free some space, write less, or choose another disk"
	case errors.Is(err, fs.ErrNotExist):
		remedy = "make its folder first"
	case errors.Is(err, syscall.EISDIR):
		remedy = "name a file in it"
	}
	return fmt.Errorf("cannot write %s: %w; %s", f.name, err, remedy)
}
