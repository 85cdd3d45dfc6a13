package textfile

import (
	"fmt"
	"slices"
)

// Flaws counts what was mended or left out, by kind, so that a thousand flaws make a few warnings.
type Flaws []flaw

type flaw struct {
	kind         string
	first        error
	count, files int
}

// Flawf notes a flaw in a line. Flaws with the same format are of one kind.
func (f *File) Flawf(line int, format string, args ...any) {
	if i := f.Flaws.index(format); i >= 0 {
		f.Flaws[i].count++
		return
	}
	f.Flaws.Add(format, fmt.Errorf("%s, line %d: %w", f.Name, line, fmt.Errorf(format, args...)))
}

func (s Flaws) index(kind string) int {
	return slices.IndexFunc(s, func(f flaw) bool { return f.kind == kind })
}

// Add notes a flaw of a whole file.
func (s *Flaws) Add(kind string, err error) { s.Merge(Flaws{{kind, err, 1, 1}}, nil) }

// Merge adds the flaws of another file, except for the kinds that are already known.
func (s *Flaws) Merge(more, known Flaws) {
	for _, f := range more {
		switch i := s.index(f.kind); {
		case known.index(f.kind) >= 0:
		case i < 0:
			*s = append(*s, f)
		default:
			(*s)[i].count += f.count
			(*s)[i].files += f.files
		}
	}
}

// First returns the first flaw, or nil.
func (s Flaws) First() error {
	if len(s) == 0 {
		return nil
	}
	return s[0].first
}

// Tell gives one warning for each kind: its first flaw, and the number of the others.
func (s Flaws) Tell(warn func(error)) {
	for _, f := range s {
		switch {
		case f.files > 1:
			warn(fmt.Errorf("%w (%d like this, in %d files)", f.first, f.count, f.files))
		case f.count > 1:
			warn(fmt.Errorf("%w (%d like this)", f.first, f.count))
		default:
			warn(f.first)
		}
	}
}
