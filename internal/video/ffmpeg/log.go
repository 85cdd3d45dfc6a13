package ffmpeg

import (
	"bytes"
	"cmp"
	"regexp"
	"strings"
)

// log splits what a process says into lines, and keeps count of its errors.
type log struct {
	url  string       // of the input, with which errors often begin
	each func(string) // is given every line, if it is set

	partial []byte
	errors  int
	last    string // error
}

// longestLine bounds the memory for a line that never ends.
const longestLine = 1 << 16

func (l *log) Write(p []byte) (int, error) {
	for line := range bytes.Lines(p) {
		l.partial = append(l.partial, line...)
		if bytes.HasSuffix(line, []byte("\n")) || len(l.partial) > longestLine {
			l.add(strings.TrimSpace(string(l.partial)))
			l.partial = l.partial[:0]
		}
	}
	return len(p), nil
}

var errorLevel = regexp.MustCompile(`\[(?:error|fatal|panic)\] *(.+)`)

// harmless are the errors that are not about the input: a raw output has no use for
// time stamps, the whitelist is ours, and the closing line only repeats that something went wrong.
var harmless = regexp.MustCompile(`non monotonically increasing dts|not on whitelist|Conversion failed`)

func (l *log) add(line string) {
	if l.each != nil {
		l.each(line)
	}
	if strings.Contains(line, "[info]") {
		return
	}
	if m := errorLevel.FindStringSubmatch(line); m != nil && !harmless.MatchString(line) {
		l.errors++
		l.last = strings.TrimSuffix(strings.TrimPrefix(m[1], l.url+": "), ".")
	}
}

// complaint returns the last error that was logged, if any.
func (l *log) complaint(otherwise string) string { return cmp.Or(l.last, otherwise) }
