package instrument

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strings"

	"github.com/cvbsgen/cvbsgen/internal/file/textfile"
)

// isText tells text from samples, which may be printable too, but seldom in short words.
func isText(head []byte) bool {
	const longestWord, fewestWords = 80, 4
	text, _ := io.ReadAll(textfile.Narrowed(head, bytes.NewReader(head))) // it cannot fail
	text = bytes.TrimRight(text, "\x00\x1a")
	var foreign, inWords, words int
	for _, c := range text {
		if c < ' ' && !strings.ContainsRune("\t\n\f\r", rune(c)) {
			return false
		} else if c > '~' {
			foreign++
		}
	}
	for word := range bytes.FieldsFuncSeq(text, func(r rune) bool { return r <= ' ' || r == ',' || r == ';' }) {
		if len(word) <= longestWord {
			inWords, words = inWords+len(word), words+1
		} else {
			inWords -= len(word)
		}
	}
	return words >= fewestWords && inWords > 0 && foreign < len(text)/4
}

// lines reads lines that end in any way.
type lines struct {
	*bufio.Scanner
	ahead  [][]byte // that have been looked at
	line   []byte
	number int
	// unended is set once a last line has been met that has no end.
	unended bool
}

func newLines(text io.Reader) *lines {
	l := &lines{Scanner: bufio.NewScanner(text)}
	l.Buffer(make([]byte, 1<<18), maxLine)
	l.Split(l.split)
	return l
}

func (l *lines) split(data []byte, atEnd bool) (advance int, line []byte, err error) {
	for i, c := range data {
		if c > '\r' || c != '\n' && c != '\r' {
			continue
		}
		end := i + 1
		if c == '\r' && end < len(data) && data[end] == '\r' {
			end++ // as when text has been converted twice
		}
		if c == '\r' && end == len(data) && !atEnd {
			return 0, nil, nil
		} else if c == '\r' && end < len(data) && data[end] == '\n' {
			return end + 1, data[:i], nil
		}
		return i + 1, data[:i], nil
	}
	if atEnd && len(data) > 0 {
		data = data[:len(bytes.TrimRight(data, "\x00\x1a")):len(data)]
		l.unended = len(data) > 0
		return cap(data), data, nil
	}
	return 0, nil, nil
}

// look returns the first lines, and leaves them to be read.
func (l *lines) look() (first []string) {
	const most = 2000
	for size := 0; len(l.ahead) < most && size < 4*HeadSize && l.Scan(); size += len(l.Bytes()) {
		text := textfile.Decode("", append([]byte("    "), l.Bytes()...)).Text()[4:]
		l.ahead, first = append(l.ahead, []byte(text)), append(first, text)
	}
	return first
}

func (l *lines) next() bool {
	switch {
	case len(l.ahead) > 0:
		l.line, l.ahead = l.ahead[0], l.ahead[1:]
	case l.Scan():
		l.line = l.Bytes()
	default:
		return false
	}
	l.number++
	return true
}

// cutOff reports whether the line is the last, and has no end.
func (l *lines) cutOff() bool { return l.unended && len(l.ahead) == 0 }

func (l *lines) failure() error {
	if errors.Is(l.Err(), bufio.ErrTooLong) {
		return fmt.Errorf("line %d is over the limit of 1 MiB; save it with a sample on each line", l.number+1)
	}
	return l.Err()
}

// complaint describes a line that cannot be read.
func (l *lines) complaint(why string) error {
	return fmt.Errorf("line %d, %.40q, %s; mend it, or cut the file there", l.number, l.line, why)
}

func (r *reader) readText(head []byte) (err error) {
	l := newLines(textfile.Narrowed(head, r.Data))
	first := l.look()
	switch {
	case len(first) == 0:
	case strings.HasPrefix(first[0], spiceMark):
		r.Format, err = "spice", r.readSPICE(l)
	case isVCD(first):
		r.Format, err = "vcd", r.readVCD(l)
	case r.isWords(first):
		r.Format, err = "words", r.readWords(l, first)
	default:
		r.Format, err = "table", r.readTable(l, first)
	}
	if failure := l.failure(); failure != nil {
		return failure
	}
	return err
}

// firstRow returns the first of some lines that begins a run of rows. The others are a preamble.
func firstRow(first []string, isRow func(line string) bool) (index int, ok bool) {
	const run = 8
	start, count := 0, 0
	for i, line := range first {
		switch {
		case isRow(line) && count == 0:
			start, count = i, 1
		case isRow(line):
			count++
		case !isComment([]byte(line)):
			if count > run/2 {
				return start, true
			}
			count = 0
		}
		if count == run {
			break
		}
	}
	return start, count > 0
}

// emptyCells is a row that begins with them, and so with a semicolon.
var emptyCells = regexp.MustCompile(`^;(;+ *)?[-+]?\d`)

// isComment reports whether a line is one, or is as good as empty.
func isComment(line []byte) bool {
	line = bytes.TrimLeft(line, " \t\f\"")
	if len(line) > 0 && line[0] == ';' && emptyCells.Match(line) {
		return false
	}
	return len(bytes.Trim(line, ",;\t \"-")) == 0 || strings.IndexByte("#%*;", line[0]) >= 0 ||
		bytes.HasPrefix(line, []byte("//")) || bytes.HasPrefix(line, []byte("--"))
}

// latter returns up to 50 lines from the end of the first ones, which are likely to be
// rows. Where those are all that there is, it keeps clear of a footer.
func latter(first []string) (rows []string) {
	const most, footer = 50, 5
	end := len(first) - min(footer, len(first)/4)
	for _, line := range first[max(end-most, end/2):end] {
		if !isComment([]byte(line)) {
			rows = append(rows, line)
		}
	}
	return rows
}
