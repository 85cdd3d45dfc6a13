package instrument

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"io"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/cvbsgen/cvbsgen/internal/file/pcm"
)

// Words are whole numbers of one signal: what $readmemh reads and $fdisplay writes, and
// the memory files of FPGA tools and waveform generators.

var (
	// ownHeader is the comment with which our own files begin.
	ownHeader   = regexp.MustCompile(`^(?://|;|--) cvbsgen (\w+) (\{.*\})\s*$`)
	statedRadix = regexp.MustCompile(`(?i)(?:initialization_radix|data_radix)\s*=\s*(\w+)`)
	radixes     = map[string]int{"16": 16, "hex": 16, "10": 10, "dec": 10, "uns": 10, "2": 2, "bin": 2, "oct": 8}

	oneWord   = regexp.MustCompile(`^\s*"?(?:[-+]?\d+|[xXzZ]+)"?[\s,;]*$`)
	hexWords  = regexp.MustCompile(`^\s*(?:(?:@|0x)?[\da-fA-FxXzZ_]+[\s,;]*)+(?://.*)?$`)
	hexLetter = regexp.MustCompile(`^[^/]*[a-dfA-DF@]|\b[eE]\d|\d[eE]\b|\b0\d*[eE]`)
	bitString = regexp.MustCompile(`^\s*[01xzXZ]{6,}\s*$`)
)

func (r *reader) isWords(first []string) bool {
	rows := latter(first)
	all := func(syntax *regexp.Regexp) bool {
		return len(rows) > 0 && !slices.ContainsFunc(rows, func(s string) bool { return !syntax.MatchString(s) })
	}
	return r.Hex || ownHeader.MatchString(first[0]) || statedRadix.MatchString(strings.Join(first, "\n")) ||
		all(oneWord) || all(hexWords) && slices.ContainsFunc(rows, hexLetter.MatchString)
}

// wordList keeps each word as it reads in decimal and in hexadecimal, since the first
// letter may come at the very end.
type wordList struct {
	*spool
	radix         int // 0 until it is known
	latest        [2]float64
	low, high     [2]float64
	fractional    bool
	dropped, held int64
	commented     bool // within /* */
}

func (r *reader) readWords(l *lines, first []string) error {
	w, err := r.newWordList(first)
	if err != nil {
		return err
	}
	start, _ := firstRow(first, func(line string) bool {
		words := new(wordList).words([]byte(line))
		return len(words) > 0 && hexWords.Match(bytes.TrimLeft(bytes.Join(words, []byte(" ")), "-+"))
	})
	r.Recording.Rate, _ = roundRate(rateIn(strings.Join(first[:start], "\n")), 1e-9)
	var stray error
	for l.next() {
		for _, word := range w.words(l.line) {
			if l.number <= start {
				break
			} else if err = w.add(word); errors.Is(err, errNoWord) {
				stray = cmp.Or(stray, l.complaint(err.Error()))
				break
			} else if err = cmp.Or(stray, err); err != nil {
				return err
			}
		}
	}
	return r.adoptWords(w)
}

func (r *reader) newWordList(first []string) (w *wordList, err error) {
	w = new(wordList)
	rows := latter(first)
	if m := statedRadix.FindStringSubmatch(strings.Join(first, "\n")); m != nil {
		w.radix = radixes[strings.ToLower(m[1])]
	} else if len(rows) > 0 && !slices.ContainsFunc(rows, func(s string) bool { return !bitString.MatchString(s) }) {
		w.radix = 2
	} else if r.Hex || ownHeader.MatchString(first[0]) {
		w.radix = 16
	}
	if m := ownHeader.FindStringSubmatch(first[0]); m != nil {
		var own struct {
			Bits     int
			Channels []any
		}
		if t, _, ok := pcm.ParseType(m[1]); ok && json.Unmarshal([]byte(m[2]), &own) == nil && own.Bits >= 0 {
			r.Source.Type, r.Bits, r.Channels, r.Metadata = t, own.Bits, max(len(own.Channels), 1), []byte(m[2])
		}
	}
	w.spool, err = r.newSpool(2)
	return w, err
}

// words returns those of a line, without its comments, and without an address or a keyword before them.
func (w *wordList) words(line []byte) [][]byte {
	if word := trim(line); !w.commented && len(word) > 0 && !bytes.ContainsAny(word, " \t,;:=/#*-%") {
		return [][]byte{word}
	}
	var kept []byte
	for more := true; more; w.commented = w.commented != more {
		var part []byte
		if w.commented {
			_, line, more = bytes.Cut(line, []byte("*/"))
		} else if part, line, more = bytes.Cut(line, []byte("/*")); !isComment(part) {
			part, _, cut := bytes.Cut(part, []byte("//"))
			kept, more = append(append(kept, part...), ' '), more && !cut
		}
	}
	if i := bytes.LastIndexAny(kept, ":="); i >= 0 && memoryEntry.Match(kept) {
		kept = kept[i+1:]
	}
	return bytes.FieldsFunc(kept, func(r rune) bool { return r <= ' ' || r == ',' || r == ';' || r == '"' })
}

var (
	memoryEntry = regexp.MustCompile(`(?i)^\s*([\da-f]+\s*:|memory_initialization_vector)`)
	errNoWord   = errors.New("is not a number like those before it")
)

func (w *wordList) add(word []byte) error {
	if word[0] == '@' {
		return w.checkAddress(word[1:])
	}
	values, ok := w.parse(word)
	switch {
	case !ok:
		return errNoWord
	case !math.IsNaN(values[0]):
		if w.latest = values; w.rows == 0 {
			w.low, w.high = values, values
		}
		for i, x := range values {
			w.low[i], w.high[i] = math.Min(w.low[i], x), math.Max(w.high[i], x)
		}
	case w.rows == 0:
		w.dropped++
		return nil
	default:
		w.held++
	}
	return w.spool.add(w.latest[:])
}

func (w *wordList) checkAddress(text []byte) error {
	address, err := strconv.ParseUint(string(text), 16, 63)
	if err == nil && w.rows > 0 && int64(address) != w.rows+w.dropped {
		return errors.New("its addresses leave a gap, or go back; save the memory whole")
	} else if err == nil && w.rows == 0 {
		w.dropped = int64(address)
	}
	return nil
}

// parse returns a word's value if the radix is 10, and if it is another.
func (w *wordList) parse(word []byte) (values [2]float64, ok bool) {
	word, prefixed := bytes.CutPrefix(word, []byte("0x"))
	n, decimal := plainNumber(word, '.')
	var other float64
	digits, lettered := true, prefixed && len(word) > 0
	for _, c := range word {
		switch digit := strings.IndexByte("0123456789abcdef", c|0x20); {
		case digit >= 0 && c >= '0':
			other, lettered = other*float64(cmp.Or(w.radix, 16))+float64(digit), lettered || digit > 9
		case c|0x20 == 'x' || c|0x20 == 'z':
			other = unknown
		case c != '_':
			digits = false
		}
	}
	switch {
	case digits && (math.IsNaN(other) || len(word) == 0):
		return [2]float64{unknown, unknown}, true
	case digits && w.radix == 0 && lettered:
		w.radix = 16
	case !digits && decimal && w.radix == 0:
		w.radix = 10
	}
	if w.radix == 10 {
		w.fractional = w.fractional || decimal && n.value != math.Trunc(n.value)
		return [2]float64{n.value, n.value}, decimal
	}
	return [2]float64{n.value, other}, digits
}

func (r *reader) adoptWords(w *wordList) error {
	if err := w.flush(); err != nil || w.rows == 0 {
		return cmp.Or(err, errNoNumbers)
	}
	r.noteUnknown(w.dropped, w.held)
	column, put := 1, appendCode
	if w.radix == 0 || w.radix == 10 {
		column = 0
	}
	if w.rows > 2 && w.high[column]-w.low[column] == float64(w.rows-1) && w.latest[column] == w.high[column] {
		return errCount
	}
	if w.fractional {
		r.Recording.Type, put = pcm.F32, appendFloat
	}
	one := w.reading([]int{column}, put)
	reset := r.inReset(w.spool, column)
	r.Samples = (w.rows - reset) / int64(r.Channels)
	r.From = func(sample int64) io.Reader { return one(reset + sample*int64(r.Channels)) }
	if w.fractional {
		return nil
	}
	return r.findCodes(w.low[column], w.high[column])
}

// inReset returns the rows of 0 with which a dump begins, if its signal never has that
// code. They would pass for a pulse.
func (r *reader) inReset(s *spool, column int) (zeros int64) {
	rows := s.from(0)
	for rows.next() && rows.row[column] == 0 {
		zeros++
	}
	if zeros == 0 || zeros == s.rows || r.Metadata != nil {
		return 0
	}
	for rows.next() { // a failure comes again with the samples
		if rows.row[column] <= 0 {
			return 0
		}
	}
	r.notef("it begins at 0, as in a reset, and is read from the end of that")
	return zeros
}
