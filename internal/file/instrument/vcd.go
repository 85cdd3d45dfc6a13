package instrument

import (
	"bytes"
	"cmp"
	"errors"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/cvbsgen/cvbsgen/internal/file/pcm"
	"github.com/cvbsgen/cvbsgen/internal/setting"
	"github.com/cvbsgen/cvbsgen/standard"
)

// A value change dump is IEEE 1364-2005 §18.

var vcdKeyword = regexp.MustCompile(`^\s*\$(date|version|timescale|scope|comment|var)\b`)

func isVCD(first []string) bool {
	return slices.ContainsFunc(first[:min(len(first), 5)], vcdKeyword.MatchString)
}

// tokens reads the words of some lines.
type tokens struct {
	*lines
	rest []byte
}

// word returns nil at the end.
func (t *tokens) word() []byte {
	for t.rest = bytes.TrimSpace(t.rest); len(t.rest) == 0; t.rest = bytes.TrimSpace(t.line) {
		if !t.next() {
			return nil
		}
	}
	end := 0
	for end < len(t.rest) && t.rest[end] > ' ' {
		end++
	}
	word := t.rest[:max(end, 1)]
	t.rest = t.rest[len(word):]
	return word
}

// section returns the words up to $end.
func (t *tokens) section() (words []string) {
	const most = 16 // a comment may be long
	for word := t.word(); word != nil && string(word) != "$end"; word = t.word() {
		if len(words) < most {
			words = append(words, string(word))
		}
	}
	return words
}

// variable is a vector, or a real number if it has no bits.
type variable struct {
	path, code string
	bits       int
}

func (r *reader) readVCD(l *lines) error {
	t := &tokens{lines: l}
	variables, seconds := readDefinitions(t)
	v, err := chooseVariable(variables, r.Variable)
	if err != nil {
		return err
	}
	c, err := r.newColumns([]string{"", v.path})
	if err != nil {
		return err
	}
	end, err := readChanges(t, v, c)
	if err := cmp.Or(err, c.flush()); err != nil || c.rows == 0 {
		return err
	}
	if r.Variable == "" && len(variables) > 1 {
		r.notef("of its variables, %s is read", v.path)
	}
	r.noteUnknown(0, c.held)
	a := axis{seconds: seconds, first: c.all[0].first, last: end}
	if rows := c.from(r.inReset(c.spool, 1)); rows.next() {
		a.first = rows.row[0]
	}
	timed, err := r.findClock(c.spool, &a)
	if err != nil {
		return err
	}
	if !timed {
		defer func() { r.Recording.Rate = standard.Rate{} }()
	}
	r.Recording.Type = pcm.F32
	if v.bits > 0 {
		r.Recording.Type, r.Bits = pcm.S32, cmp.Or(r.Bits, v.bits)
	}
	if err := r.resample(c.spool, a, []int{1}, true); err != nil || v.bits == 0 {
		return err
	}
	return r.findCodes(c.all[1].low, c.all[1].high)
}

var timescale = regexp.MustCompile(`^(\d+)([fpnum]?)s$`)

// readDefinitions returns the variables that could hold video, and the seconds in the unit of time.
func readDefinitions(t *tokens) (variables []variable, seconds float64) {
	const fewestBits, mostBits, most, deepest = 2, 32, 1 << 16, 16
	var scopes []string
	seconds = 1e-9 // which simulators assume
	for word := t.word(); word != nil; word = t.word() {
		switch keyword, words := string(word), t.section(); {
		case keyword == "$enddefinitions":
			return variables, seconds
		case keyword == "$timescale":
			if m := timescale.FindStringSubmatch(strings.Join(words, "")); m != nil {
				n, _ := strconv.ParseFloat(m[1], 64) // it has matched
				seconds = n * prefixes[m[2]]
			}
		case keyword == "$scope" && len(words) > 1 && len(scopes) < most:
			scopes = append(scopes, words[1])
		case keyword == "$upscope" && len(scopes) > 0:
			scopes = scopes[:len(scopes)-1]
		case keyword == "$var" && len(words) > 3 && words[0] != "parameter" && len(variables) < most:
			name, _, _ := strings.Cut(words[3], "[")
			outer := slices.Clip(scopes[:min(len(scopes), deepest)])
			v := variable{path: strings.Join(append(outer, name), "."), code: words[2]}
			if v.bits, _ = strconv.Atoi(words[1]); words[0] == "real" {
				v.bits = 0
			}
			if words[0] == "real" || v.bits >= fewestBits && v.bits <= mostBits {
				variables = append(variables, v)
			}
		}
	}
	return variables, seconds
}

// usualNames is in order of preference.
var usualNames = []*regexp.Regexp{
	regexp.MustCompile(`(?i)(cvbs|composite)[^.]*$`),
	regexp.MustCompile(`(?i)(video|dac)[^.]*$`),
	regexp.MustCompile(``),
}

// chooseVariable takes the one that is named, or the only one with a likely name. A signal
// has a name in each module that it passes through, and the outermost stands for them all.
func chooseVariable(all []variable, name string) (variable, error) {
	paths := func(variables []variable) (names []string) {
		for _, v := range variables {
			names = append(names, v.path)
		}
		return names
	}
	patterns := usualNames
	if name != "" {
		quoted := regexp.QuoteMeta(strings.ToValidUTF8(name, ""))
		patterns = []*regexp.Regexp{regexp.MustCompile(`(?i)(^|\.)` + quoted + `$`)}
	}
	for _, pattern := range patterns {
		found := slices.DeleteFunc(slices.Clone(all), func(v variable) bool { return !pattern.MatchString(v.path) })
		depth := func(v variable) int { return strings.Count(v.path, ".") }
		slices.SortStableFunc(found, func(a, b variable) int { return depth(a) - depth(b) })
		found = slices.DeleteFunc(found, func(v variable) bool { return depth(v) > depth(found[0]) })
		if slices.ContainsFunc(found, func(v variable) bool { return v.code != found[0].code }) {
			err := setting.Invalidf("the video may be %s", setting.SomeOf(paths(found)))
			return variable{}, setting.NameVariable.For(err)
		} else if len(found) > 0 {
			return found[0], nil
		}
	}
	if len(all) == 0 {
		return variable{}, errors.New("it has no vector of 2 to 32 bits, and no real; dump the input of the DAC")
	}
	return variable{}, errNoVariable(name, paths(all))
}

// readChanges adds the last value of a variable at each time, and returns the last time of all.
func readChanges(t *tokens, v variable, c *columns) (now float64, err error) {
	row, changed := []number{{}, {}}, false
	for word := t.word(); word != nil && err == nil; word = t.word() {
		switch kind := word[0] | 0x20; {
		case word[0] == '#':
			n, ok := plainNumber(word[1:], 0)
			if (!ok || n.value < now) && !t.cutOff() {
				return now, t.complaint("is not a later time")
			}
			if changed && n.value > now {
				err, changed = c.add(row), false
			}
			now = max(now, n.value)
		case kind == 'b' || kind == 'r':
			if value := changedValue(word); string(t.word()) == v.code {
				row[0].value, row[1].value, changed = now, value, true
			}
		case string(word) == "$comment":
			t.section()
		}
	}
	if changed && err == nil {
		err = c.add(row)
	}
	return now, err
}

func changedValue(word []byte) (value float64) {
	if word[0]|0x20 == 'r' {
		if n, ok := parseNumber(word[1:], '.'); ok {
			return n.value
		}
		return unknown
	}
	for _, c := range word[1:] {
		if c != '0' && c != '1' {
			return unknown
		}
		value = 2*value + float64(c-'0')
	}
	return value
}
