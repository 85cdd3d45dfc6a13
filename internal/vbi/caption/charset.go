package caption

import (
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/cvbsgen/cvbsgen/internal/file/textfile"
)

// The character sets of Tables 50, 49 and 5 to 10, in the order of their codes.
var (
	basic = []rune(" !\"#$%&'()á+,-./0123456789:;<=>?@ABCDEFGHIJKLMNOPQRSTUVWXYZ[é]íóúabcdefghijklmnopqrstuvwxyzç÷Ññ■")

	special  = []rune("®°½¿™¢£♪à\u00a0èâêîôû")
	extended = [2][]rune{[]rune("ÁÉÓÚÜü‘¡*'—©℠•“”ÀÂÇÈÊËëÎÏïÔÙùÛ«»"), []rune("ÃãÍÌìÒòÕõ{}\\^_|~ÄäÖöß¥¤│ÅåØø┌┐└┘")}
)

const firstBasic, firstSpecial, firstExtended code = 0x20, 0x1130, 0x1220

// glyph is how a character is sent. One of an extended set has both: it overwrites
// the basic one, which a decoder without that set leaves.
type glyph struct {
	basic byte
	pair  code
}

func basicCode(r rune) (b byte, ok bool) {
	i := slices.Index(basic, r)
	return byte(int(firstBasic) + i), i >= 0
}

func glyphOf(r rune) (g glyph, ok bool) {
	if b, ok := basicCode(r); ok {
		return glyph{basic: b}, true
	}
	if i := slices.Index(special, r); i >= 0 {
		return glyph{pair: firstSpecial + code(i)}, true
	}
	for set, runes := range extended {
		if i := slices.Index(runes, r); i >= 0 {
			standIn, ok := basicCode([]rune(textfile.Substitute(r, isBasic))[0])
			if !ok || standIn == '?' {
				standIn = '-'
			}
			return glyph{standIn, firstExtended + code(set<<8+i)}, true
		}
	}
	return g, false
}

func isBasic(r rune) bool { return slices.Contains(basic, r) }

func isCarried(r rune) bool {
	_, ok := glyphOf(r)
	return ok
}

// carried returns text in the characters that captions have.
func (r *reader) carried(line int, text string) string {
	var out strings.Builder
	for _, c := range norm.NFC.String(text) {
		if c >= 0x80 && c < 0xA0 { // punctuation that was once taken for Latin-1
			c = textfile.Windows1252(byte(c))
		}
		if unicode.IsLetter(c) {
			r.letters++
		}
		switch {
		case unicode.IsSpace(c):
			out.WriteByte(' ')
		case textfile.Shapeless(c), unicode.IsControl(c):
		case c == '’': // the basic set's apostrophe has this shape
			out.WriteByte('\'')
		case isCarried(c):
			out.WriteRune(c)
		default:
			plain := r.Replace(line, "captions", c, isCarried)
			if plain == textfile.Unknown && unicode.IsLetter(c) {
				r.lost++
			}
			out.WriteString(plain)
		}
	}
	return out.String()
}
