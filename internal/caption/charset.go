package caption

import (
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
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
			standIn, ok := basicCode([]rune(substitute(r))[0])
			if !ok || standIn == '?' {
				standIn = '-'
			}
			return glyph{standIn, firstExtended + code(set<<8+i)}, true
		}
	}
	return g, false
}

var lookalikes = map[rune]string{
	'’': "'", '‘': "'", '‚': "'", '`': "'", '´': "'", '′': "'", '“': `"`, '”': `"`, '„': `"`, '«': `"`, '»': `"`, '″': `"`,
	'–': "-", '‐': "-", '‑': "-", '−': "-", '―': "—", '‹': "<", '›': ">", '×': "x", '·': "•", '♫': "♪", '♬': "♪", '♩': "♪",
	'€': "EUR", 'œ': "oe", 'Œ': "OE", 'æ': "ae", 'Æ': "AE", 'ß': "s", 'ø': "o", 'Ø': "O", 'ł': "l", 'Ł': "L", 'đ': "d", 'Đ': "D", 'ı': "i",
	'¡': "!", '{': "(", '}': ")", '⁄': "/",
}

// substitute returns plainer text for a character: one like it, itself without its
// accent, or a question mark.
func substitute(r rune) string {
	if text, ok := lookalikes[r]; ok {
		return text
	}
	var plain strings.Builder
	for _, part := range norm.NFKD.String(string(r)) {
		if _, ok := basicCode(part); ok {
			plain.WriteRune(part)
		} else if part != r && !unicode.Is(unicode.Mn, part) {
			plain.WriteString(substitute(part))
		}
	}
	if plain.Len() == 0 {
		return "?"
	}
	return plain.String()
}

// carried returns a line of the file in the characters that captions have.
func (r *reader) carried(line int, text string) string {
	var out strings.Builder
	for _, c := range norm.NFC.String(text) {
		switch _, ok := glyphOf(c); {
		case unicode.IsSpace(c):
			out.WriteByte(' ')
		case unicode.In(c, unicode.Cf, unicode.Variation_Selector): // it has no shape of its own
		case !ok:
			r.warnOnce(c, line, "captions cannot carry %q; it is sent as %q", c, substitute(c))
			out.WriteString(substitute(c))
		default:
			out.WriteRune(c)
		}
		if c > unicode.MaxASCII && r.Legacy {
			r.warnOnce("legacy", line, "the file is not Unicode; as Windows-1252 it has %q here. If that is wrong, save it as UTF-8", c)
		}
	}
	return out.String()
}
