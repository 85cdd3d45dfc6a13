package teletext

import (
	"regexp"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/unicode/norm"

	"github.com/cvbsgen/cvbsgen/internal/file/textfile"
)

const escape = 0x1B

// cell is one character position in a row.
type cell struct {
	// char is a teletext code if it is ASCII, and otherwise a character that has yet to find one.
	char rune
	// mosaic is true if a mosaic colour is in force.
	mosaic bool
}

func (c cell) isCode() bool { return c.char <= unicode.MaxASCII }

// isText reports whether the character set bears on the cell. Among mosaics, capitals are still text.
func (c cell) isText() bool {
	return !c.isCode() || c.char >= ' ' && (!c.mosaic || c.char&0x20 == 0)
}

// dialect is how a file writes control codes, besides ESC and a letter. TTI allows a byte with
// its top bit set, but in Windows-1252 those bytes are punctuation: 92 is both green mosaics
// and an apostrophe. An editor may also have saved such bytes as that punctuation, in UTF-8.
type dialect int

const (
	escapesOnly dialect = iota // the punctuation is text
	topBit                     // it is control codes, except where it reads as prose
)

var (
	rowText = regexp.MustCompile(`(?im)^\s*OL\s*,\s*\d+\s*,(.*)$`)
	// likeCodes matches that punctuation where prose would not have it.
	likeCodes = regexp.MustCompile(`[ƒˆ˜]|[†‡‚]\S|\D‰|^[’”™›]|[„…‘’“”•–—][\x7f\x{8d}\x{9d}|~{}^_]`)
	// surelyProse matches it where a control code would turn words into mosaics.
	surelyProse = regexp.MustCompile(`\pL(’)(?:s|t|d|m|ll|re|ve)(?:[ .,!?]+\pL{2}|[ .,!?]*$)|` +
		`[\pL\d] (–) \pL\p{Ll}`)
	// likeProse matches it where prose would have it, although a control code might be there too.
	likeProse = regexp.MustCompile(`\pL’\pL|\S [–—] \S|\d–\d|\p{Ll}—\p{Ll}|\p{Ll}…(?: |$)|€ ?\d|\d ?€|• \pL|` +
		`(?:^| )[“‘„‚]\pL+[ ,.!?”’“‘]|\p{Ll}[.,!?]?[”’](?:[ ,.]|$)|\p{Ll}[šžœ]\p{Ll}`)
)

// dialectOf weighs the rows of a file. One that has Unicode or ESC has little need of the top bit;
// in any other file, only clear prose outweighs it.
func dialectOf(f *textfile.File) dialect {
	if !f.Legacy && !strings.ContainsFunc(f.Text(), isPunctuationByte) {
		return escapesOnly
	}
	codes, prose := 0, 0
	for _, row := range rowText.FindAllStringSubmatch(f.Text(), -1) {
		codes += len(likeCodes.FindAllStringIndex(row[1], -1))
		prose += len(likeProse.FindAllStringIndex(row[1], -1))
	}
	var hasCodes bool
	switch hasEscapes := strings.ContainsRune(f.Text(), escape); {
	case !f.Legacy:
		hasCodes = !hasEscapes && codes > 1 && 2*codes > prose
	case hasEscapes:
		hasCodes = codes > prose
	default: // Windows-1252 has no character for red, double height or a new background
		hasCodes = 4*codes >= prose || strings.ContainsAny(f.Text(), "\u0081\u008d\u009d")
	}
	if hasCodes {
		return topBit
	}
	return escapesOnly
}

// isPunctuationByte reports whether Windows-1252 has a character at the value of a control code.
func isPunctuationByte(r rune) bool {
	_, ok := charmap.Windows1252.EncodeRune(r)
	return ok && r > unicode.MaxLatin1
}

// cells reads the text of a row.
func (d dialect) cells(f *textfile.File, line int, text string) (cells []cell) {
	text = norm.NFC.String(text)
	var prose []int // offsets in text
	if d == topBit {
		for _, match := range surelyProse.FindAllStringSubmatchIndex(text, -1) {
			prose = append(prose, max(match[2], match[4]))
		}
	}
	escaped, mosaic := false, false
	for i, r := range text {
		_, isProse := slices.BinarySearch(prose, i)
		switch {
		case r == escape && !escaped:
			escaped = true
			continue
		case escaped && r <= unicode.MaxASCII:
			r &= 0x1F
		case r < 0xA0:
			r &= 0x7F
		case d == topBit && isPunctuationByte(r) && (mosaic || !isProse):
			r = controlCode(f, line, r)
		case (d == topBit || f.Legacy) && r <= unicode.MaxLatin1 && (mosaic || r == 0xFF):
			r &= 0x7F // the BBC Micro has its mosaics so
		case textfile.Shapeless(r):
			continue
		case unicode.IsSpace(r):
			r = ' '
		}
		f.NoteLegacy(line, r)
		cells, escaped = append(cells, cell{r, mosaic}), false
		const colours, mosaicColours = 0x07, 0x10
		if r&^(colours|mosaicColours) == 0 {
			mosaic = r&mosaicColours != 0
		}
	}
	return cells
}

// controlCode returns the code whose byte Windows-1252 shows as r.
func controlCode(f *textfile.File, line int, r rune) rune {
	b, _ := charmap.Windows1252.EncodeRune(r)
	if !f.Legacy {
		f.Flawf(line, "%q is taken for the control code %02X, which an editor has saved as text", r, b)
	}
	return rune(b & 0x7F)
}
