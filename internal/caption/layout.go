package caption

import (
	"html"
	"regexp"
	"strings"
)

// token is a word. A change of style takes the place of a space, so a word has only one.
type token struct {
	text   []rune
	italic bool
}

// row is the words of one row of the screen.
type row []token

func (r row) width() (n int) {
	for i, t := range r {
		if n += len(t.text); i > 0 || t.italic {
			n++
		}
	}
	return n
}

var (
	markup = regexp.MustCompile(`(?i)</?(?:[ibus]|font)(?:\s[^<>]*)?>|\{\\[^{}]*\}`)
	atTop  = regexp.MustCompile(`(?i)\{\\an[789]`)
	entity = regexp.MustCompile(`&(?:amp|lt|gt|quot);`)
)

// tokens splits a line at its spaces. italic is the style, which runs on from line to line.
func tokens(line string, italic *bool) (words []token) {
	const on, off = '\x01', '\x02'
	line = markup.ReplaceAllStringFunc(line, func(tag string) string {
		return map[string]string{"<i>": string(on), `{\i1}`: string(on), "</i>": string(off), `{\i0}`: string(off)}[strings.ToLower(tag)]
	})
	begun := false
	for _, c := range entity.ReplaceAllStringFunc(line, html.UnescapeString) {
		switch {
		case c == on || c == off:
			*italic = c == on
		case c == ' ':
			begun = false
		case !begun || (row{words[len(words)-1]}).width() == columns:
			words, begun = append(words, token{[]rune{c}, *italic}), true
		default:
			last := &words[len(words)-1]
			last.text = append(last.text, c)
		}
	}
	return words
}

// layOut breaks the lines of a subtitle to the width of the screen.
func layOut(lines []string) (all []row) {
	italic := false
	for _, line := range lines {
		for i, word := range tokens(line, &italic) {
			if last := len(all) - 1; i > 0 && all[last].width()+1+len(word.text) <= columns {
				all[last] = append(all[last], word)
			} else {
				all = append(all, row{word})
			}
		}
	}
	return all
}

// script is codes in the order of sending.
type script []code

// control adds a code that is sent twice, as §D.2 asks.
func (s *script) control(c code) { *s = append(*s, c) }

func (c code) isControl() bool { return c>>12 == 1 }

func (s *script) character(r rune) {
	g, _ := glyphOf(r)
	if last := len(*s) - 1; g.basic != 0 && !(*s)[last].isControl() && (*s)[last]&0xFF == 0 {
		(*s)[last] |= code(g.basic)
	} else if g.basic != 0 {
		*s = append(*s, code(g.basic)<<8)
	}
	if g.pair != 0 {
		s.control(g.pair)
	}
}

// row adds a row, centred.
func (s *script) row(r row, number int) {
	column := code(columns-r.width()) / 2
	if s.control(rowAddresses[number] + indent + column/4*2); column%4 != 0 {
		s.control(tabOffset + column%4)
	}
	italic := false
	for i, word := range r {
		switch {
		case word.italic && !italic:
			s.control(midRow + italics)
		case italic && !word.italic:
			s.control(midRow)
		case i > 0:
			s.character(' ')
		}
		italic = word.italic
		for _, c := range word.text {
			s.character(c)
		}
	}
}

// load returns what puts a subtitle in the decoder's hidden memory (§B.8.3), if it has any text.
func (r *reader) load(c cue) (s script, err error) {
	const surelyShown = 4
	all := layOut(c.text)
	switch {
	case len(all) == 0:
		return nil, nil
	case len(all) > rows:
		return nil, r.Errorf(c.line, "the subtitle takes %d rows of %d characters, and the screen has %d; split it", len(all), columns, rows)
	case len(all) > surelyShown:
		r.warnOnce("rows", c.line, "the subtitle takes %d rows, and some decoders show only %d", len(all), surelyShown)
	}
	first := rows - len(all)
	if atTop.MatchString(strings.Join(c.text, "")) {
		first = 0
	}
	s = script{resumeLoading, eraseHidden}
	for i, each := range all {
		s.row(each, first+i)
	}
	return s, nil
}
