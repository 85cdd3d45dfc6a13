package caption

// token is a word. A change of style takes the place of a space, so a word has only one.
type token struct {
	text   []rune
	italic bool
}

// row is the words of one row of the screen.
type row []token

func (r row) width() (n int) {
	for i, t := range r {
		n += len(t.text)
		if i > 0 || t.italic {
			n++
		}
	}
	return n
}

// tokens splits a line at its spaces. italic is the style, which runs on from line to line.
func tokens(line string, italic *bool) (words []token) {
	begun := false
	for _, c := range line {
		switch {
		case c == italicOn || c == italicOff:
			*italic = c == italicOn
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
	s.control(rowAddresses[number] + indent + column/4*2)
	if column%4 != 0 {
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

// load returns what puts a display in the decoder's hidden memory (§B.8.3).
func (r *reader) load(d display) script {
	const surelyShown = 4
	var top, bottom []row
	for _, c := range d.cues {
		if c.top {
			top = append(top, c.rows...)
		} else {
			bottom = append(bottom, c.rows...)
		}
	}
	if n := len(top) + len(bottom); n > rows {
		r.Flawf(d.line(), "the subtitle takes %d rows, and the screen has %d; the rest is left out", n, rows)
		bottom = bottom[:min(len(bottom), rows)]
		top = top[:rows-len(bottom)]
	} else if n > surelyShown {
		r.Flawf(d.line(), "the subtitle takes %d rows, and some decoders show only %d", n, surelyShown)
	}
	s := script{resumeLoading, eraseHidden}
	for i, each := range top {
		s.row(each, i)
	}
	for i, each := range bottom {
		s.row(each, rows-len(bottom)+i)
	}
	return s
}
