package caption

import (
	"slices"
	"strings"
)

// memory is a screen of characters; 0 is empty.
type memory [rows][columns]rune

// screen is a decoder of channel CC1, without colours and styles.
type screen struct {
	shown, hidden memory
	mode          code // the command that chose it
	row, column   int
	last          code
	elsewhere     bool // the pairs are for another channel
}

func (s *screen) receive(p Pair) {
	const otherChannel = 0x0800
	c := p.code()
	repeated := c == s.last
	switch s.last = 0; {
	case !p.hasParity():
	case c.isControl() && repeated:
	case c.isControl():
		s.last, s.elsewhere = c, c&otherChannel != 0
		if !s.elsewhere {
			s.control(c)
		}
	case !s.elsewhere:
		for _, b := range []code{c >> 8, c & 0xFF} {
			if b >= firstBasic {
				s.put(basic[b-firstBasic])
			}
		}
	}
}

func (s *screen) written() *memory {
	switch s.mode {
	case resumeLoading:
		return &s.hidden
	case 0, textRestart, resumeText:
		return new(memory)
	default:
		return &s.shown
	}
}

func (s *screen) put(r rune) {
	s.column = min(s.column, columns-1)
	s.written()[s.row][s.column] = r
	s.column++
}

func (s *screen) control(c code) {
	within := func(first code, n int) bool { return c >= first && c < first+code(n) }
	switch row := slices.Index(rowAddresses[:], c&^0x1F); {
	case row >= 0:
		s.row, s.column = row, 0
		if c&indent != 0 {
			s.column = 2 * int(c&0x0E)
		}
	case within(midRow, 16):
		s.put(' ')
	case within(firstSpecial, len(special)):
		s.put(special[c-firstSpecial])
	case within(firstExtended, len(extended[0])), within(firstExtended+0x100, len(extended[1])):
		s.column = max(s.column-1, 0)
		s.put(extended[c>>8&1][c&0x1F])
	case within(tabOffset, 4):
		s.column = min(s.column+int(c-tabOffset), columns-1)
	default:
		s.command(c)
	}
}

func (s *screen) rolls() bool { return s.mode >= rollUp2 && s.mode <= rollUp4 }

func (s *screen) command(c code) {
	switch c {
	case rollUp2, rollUp2 + 1, rollUp4:
		if !s.rolls() {
			s.shown, s.hidden, s.row, s.column = memory{}, memory{}, rows-1, 0
		}
		s.mode = c
	case resumeLoading, paintOn, textRestart, resumeText:
		s.mode = c
	case backspace:
		s.column = max(s.column-1, 0)
		s.written()[s.row][s.column] = 0
	case deleteToEnd:
		clear(s.written()[s.row][s.column:])
	case eraseShown:
		s.shown = memory{}
	case eraseHidden:
		s.hidden = memory{}
	case endOfCaption:
		s.shown, s.hidden, s.mode = s.hidden, s.shown, resumeLoading
	case carriageReturn:
		if s.rolls() {
			top, before := max(s.row-1-int(s.mode-rollUp2), 0), s.shown
			s.shown, s.column = memory{}, 0
			copy(s.shown[top:s.row], before[top+1:])
		}
	default:
	}
}

func (s *screen) text() string {
	var lines []string
	for _, row := range s.shown {
		if words := strings.Fields(strings.ReplaceAll(string(row[:]), "\x00", " ")); len(words) > 0 {
			lines = append(lines, strings.Join(words, " "))
		}
	}
	return strings.Join(lines, "\n")
}
