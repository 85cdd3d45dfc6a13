package caption

import (
	"fmt"
	"io"
	"regexp"
	"strconv"
	"strings"

	"github.com/cvbsgen/cvbsgen/internal/timecode"
)

const sccHeading = "Scenarist_SCC V1.0"

var sccEntry = regexp.MustCompile(`^\d+[:;]\d\d[:;]\d\d[:;.,]\d\d\s+\w{4}\b`)

func isSCCHeading(line string) bool { return strings.HasPrefix(strings.ToLower(line), "scenarist_scc") }

func isSCC(first string) bool { return isSCCHeading(first) || sccEntry.MatchString(first) }

// readSCC sends each entry from its time code on, or as soon as the one before has ended.
func (r *reader) readSCC(origin int64) (*Track, error) {
	const longWait = 30 * 60 * 30 // frames
	t, latest := new(Track), int64(-1)
	for number, line := range r.Lines() {
		fields := strings.Fields(line)
		if len(fields) == 0 || isSCCHeading(fields[0]) {
			continue
		}
		label, err := timecode.Parse(fields[0], frameRate)
		if err != nil {
			return nil, r.Errorf(number, "%w", err)
		}
		frame := label.Frame(frameRate)
		switch {
		case frame < latest:
			return nil, r.Errorf(number, "%v is earlier than the entry before; put them in order", label)
		case latest < 0 && frame < origin:
			origin = 0
		}
		if latest < 0 && frame-origin > longWait {
			r.warnOnce("late", number, "the first caption is not until %v; to begin there, give that hour as the time code, with --vitc", label)
		}
		latest = frame
		if err := r.addWords(t, max(frame-origin, t.end()), number, fields[1:]); err != nil {
			return nil, err
		}
	}
	if len(t.words) == 0 {
		return nil, fmt.Errorf("%s holds no captions; give a file with some", r.Name)
	}
	return t, nil
}

func (r *reader) addWords(t *Track, frame int64, line int, words []string) error {
	for i, text := range words {
		pair, err := strconv.ParseUint(text, 16, 16)
		if err != nil || len(text) != 4 {
			return r.Errorf(line, "%.20q is not four hexadecimal digits; write each word like 942c", text)
		}
		if !Pair(pair).sound() {
			r.warnOnce("parity", line, "%s has wrong parity, and is sent so", text)
		}
		t.words = append(t.words, word{frame + int64(i), Pair(pair)})
	}
	return nil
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
