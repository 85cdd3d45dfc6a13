package caption

import (
	"cmp"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/cvbsgen/cvbsgen/internal/file/textfile"
	"github.com/cvbsgen/cvbsgen/internal/vbi/timecode"
)

const sccHeading = "Scenarist_SCC V1.0"

var likeSCC = regexp.MustCompile(`(?im)^\s*(?:scenarist_scc|\d+[:;]\d\d[:;]\d\d[:;.,]\d\d[ \t]+[[:xdigit:]]{4}\b)`)

// entry is a line of an SCC file.
type entry struct {
	line  int
	label timecode.Code
	frame int64
	pairs []Pair
}

// readSCC sends each entry from its time code on, or as soon as the one before has ended.
func (r *reader) readSCC(origin int64) (*Track, error) {
	const longWait = 30 * 60 * second
	entries := r.entries()
	if len(entries) == 0 {
		return nil, r.unusable()
	}
	if entries[0].frame < origin {
		origin = 0
	}
	r.sortEntries(entries)
	if first := entries[0]; first.frame-origin > longWait {
		r.Flawf(first.line, "the first caption is not until %v; to begin there, start the time code at that hour",
			first.label)
	}
	t := new(Track)
	for _, e := range entries {
		start := max(e.frame-origin, t.end())
		for i, pair := range e.pairs {
			t.words = append(t.words, word{start + int64(i), pair})
		}
	}
	return t, nil
}

func (r *reader) entries() (entries []entry) {
	for number, line := range r.Lines() {
		fields := strings.Fields(line)
		if textfile.Blank(line) || strings.HasPrefix(strings.ToLower(fields[0]), "scenarist_scc") {
			continue
		}
		label, err := timecode.Parse(fields[0], frameRate)
		if err != nil {
			r.Flawf(number, "%w. The line is left out", err)
			continue
		}
		if pairs := r.pairs(number, fields[1:]); slices.ContainsFunc(pairs, func(p Pair) bool { return p != Idle }) {
			entries = append(entries, entry{number, label, label.Frame(frameRate), pairs})
		}
	}
	return entries
}

// sortEntries puts the entries in order of time. A short step back is left in place, since it
// comes of loading a caption early, and the commands only make sense in the order of the file.
func (r *reader) sortEntries(entries []entry) {
	const shortStep = 2 * second
	for i := 1; i < len(entries); i++ {
		switch e, step := &entries[i], entries[i-1].frame-entries[i].frame; {
		case step > shortStep:
			r.Flawf(e.line, "%v is earlier than the entry before; the entries are put in order", e.label)
		case step > 0:
			r.Flawf(e.line, "%v is earlier than the entry before; it is sent straight after that", e.label)
			e.frame += step
		}
	}
	slices.SortStableFunc(entries, func(a, b entry) int { return cmp.Compare(a.frame, b.frame) })
}

func (r *reader) pairs(line int, words []string) (pairs []Pair) {
	for _, text := range words {
		pair, err := strconv.ParseUint(text, 16, 16)
		if err != nil || len(text) != 4 {
			r.Flawf(line, "%.20q is not four hexadecimal digits, like 942c; its frame is left idle", text)
			pair = uint64(Idle)
		} else if !Pair(pair).hasParity() {
			r.Flawf(line, "%s has wrong parity, and is sent so", text)
		}
		pairs = append(pairs, Pair(pair))
	}
	return pairs
}

// Writer takes the pairs of a signal, in order. Its output keeps any error for the caller.
type Writer interface {
	Write(frame int64, p Pair)
	// Finish takes the frame after the last.
	Finish(frame int64)
}

type sccWriter struct {
	out  io.Writer
	next int64 // the frame that would continue the entry
}

// NewSCCWriter returns a writer of every pair that is not idle.
func NewSCCWriter(out io.Writer) Writer {
	_, _ = io.WriteString(out, sccHeading)
	return &sccWriter{out, -1}
}

func (w *sccWriter) Write(frame int64, p Pair) {
	if p == Idle {
		return
	}
	before := " "
	if frame != w.next {
		before = fmt.Sprintf("\n\n%v\t", timecode.At(frame, frameRate))
	}
	_, _ = fmt.Fprintf(w.out, "%s%04x", before, uint16(p))
	w.next = frame + 1
}

func (w *sccWriter) Finish(int64) { _, _ = io.WriteString(w.out, "\n") }
