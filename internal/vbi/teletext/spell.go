package teletext

import (
	"slices"
	"unicode"

	"github.com/cvbsgen/cvbsgen/internal/file/textfile"
)

// speller finds the codes for the text of a subpage. It tries the page's character set, then an
// enhancement, and then a substitute.
type speller struct {
	*textfile.File
	number      number
	designation designation
	// chosen is true if the file did not name the set. The file's codes are then read as English.
	chosen       bool
	mayEnhance   bool
	enhancements enhancements
}

// choose picks the set for a page that names none.
func (s *speller) choose(rows []draftRow) {
	s.designation = chooseCharset(rows)
	s.chosen = s.designation != 0
	if !s.chosen {
		return
	}
	set := s.designation.charset()
	for _, row := range rows {
		if i := slices.IndexFunc(row.cells, func(c cell) bool { return !c.isCode() && set.has(c.char) }); i >= 0 {
			s.Flawf(row.line, "page %03X is sent in the %s character set, for its %q",
				uint32(s.number), set.name, row.cells[i].char)
			return
		}
	}
}

// cedillas maps Romanian letters to the older forms that teletext has.
var cedillas = map[rune]rune{'ș': 'ş', 'Ș': 'Ş', 'ț': 'ţ', 'Ț': 'Ţ'}

// spell returns the seven-bit codes of a row.
func (s *speller) spell(row draftRow) (codes []byte) {
	set, used := s.designation.charset(), len(row.cells)
	for used > 0 && row.cells[used-1].char == ' ' {
		used--
	}
	if used > width {
		s.Flawf(row.line, "the row has %d characters; it is cut to %d", used, width)
	}
	spare := width - used
	for _, c := range row.cells[:min(used, width)] {
		if c.isCode() && (!s.chosen || !c.isText()) {
			codes = append(codes, byte(c.char))
			continue
		}
		more := s.character(c, set, row, len(codes))
		if len(more)-1 > spare { // the end of the row matters more than all three points of an ellipsis
			more = more[:1]
		}
		codes, spare = append(codes, more...), spare-(len(more)-1)
	}
	return codes
}

// character returns the codes for one cell.
func (s *speller) character(c cell, set *charset, row draftRow, column int) (codes []byte) {
	r := c.meant()
	if older, ok := cedillas[r]; ok {
		r = older
	}
	if set.has(r) {
		return []byte{set.code(r)}
	}
	if t, ok := enhancementOf(r, set); ok && s.mayEnhance && s.enhancements.add(row.number, column, t) {
		standIn := set.standIn(r)
		s.Flawf(row.line, "the page's character set lacks %q; it is sent at Level 1.5, and older decoders show %q",
			r, set.chars[standIn-firstCode])
		return []byte{standIn}
	}
	for _, plain := range s.Replace(row.line, "the page", r, set.has) {
		codes = append(codes, set.code(plain))
	}
	return codes
}

// standIn returns the code that lies under an enhancement.
func (s *charset) standIn(r rune) byte {
	plain := []rune(textfile.Substitute(r, s.has))
	if len(plain) > 1 && !unicode.IsLetter(r) { // the 1 of 1/2 would mislead
		return textfile.Unknown[0]
	}
	return s.code(plain[0])
}
