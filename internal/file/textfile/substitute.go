package textfile

import (
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// Unknown is the substitute for a character that has no other.
const Unknown = "?"

var lookalikes = map[rune]string{
	'’': "'", '‘': "'", '‚': "'", '`': "'", '´': "'", '′': "'", 'ʼ': "'",
	'“': `"`, '”': `"`, '„': `"`, '«': `"`, '»': `"`, '″': `"`, '‹': "<", '›': ">", '{': "(", '}': ")",
	'–': "-", '‐': "-", '‑': "-", '‒': "-", '−': "-", '—': "-", '―': "—", '─': "—", '⁄': "/",
	'×': "x", '÷': "/", '·': "•", '•': ".", '●': "•", '†': "+", '°': "o", '¡': "!", '©': "c", '®': "R", '█': "■",
	'←': "<", '→': ">", '♫': "♪", '♬': "♪", '♩': "♪", '🎵': "♪", '🎶': "♪", '€': "EUR", '£': "L", '¢': "c", '¥': "Y",
	'œ': "oe", 'Œ': "OE", 'æ': "ae", 'Æ': "AE", 'ß': "ss", 'ø': "o", 'Ø': "O", 'ł': "l", 'Ł': "L", 'ı': "i",
	'đ': "d", 'Đ': "D", 'ð': "d", 'Ð': "D", 'þ': "th", 'Þ': "Th", 'ħ': "h", 'Ħ': "H",
	'ґ': "г", 'Ґ': "Г", 'џ': "Џ",
}

// Substitute returns plainer text for a character, in the characters that a set has: a
// lookalike, the letter without its accent, or [Unknown].
func Substitute(r rune, has func(rune) bool) string {
	parts, ok := lookalikes[r]
	if !ok {
		parts = norm.NFKD.String(string(r))
	}
	var plain strings.Builder
	for _, part := range parts {
		if has(part) {
			plain.WriteRune(part)
		} else if part != r && !unicode.Is(unicode.Mn, part) {
			plain.WriteString(Substitute(part, has))
		}
	}
	if strings.Trim(plain.String(), Unknown) == "" {
		return Unknown
	}
	return plain.String()
}

// Shapeless reports whether a character takes no room of its own, as a soft hyphen does not.
func Shapeless(r rune) bool {
	const lightestSkin, darkestSkin = 0x1F3FB, 0x1F3FF // modifiers of emoji
	return unicode.In(r, unicode.Cf, unicode.Mn, unicode.Me) || r >= lightestSkin && r <= darkestSkin
}

// Replace returns the substitute for a character that a service cannot carry, and notes the flaw.
func (f *File) Replace(line int, service string, r rune, has func(rune) bool) string {
	plain := Substitute(r, has)
	if plain == Unknown {
		f.Flawf(line, "%s cannot carry %q, or anything like it; it is sent as %q", service, r, plain)
	} else {
		f.Flawf(line, "%s cannot carry %q; it is sent as %q", service, r, plain)
	}
	return plain
}

// NoteLegacy notes the guess that gave a character, if the file was not Unicode.
func (f *File) NoteLegacy(line int, r rune) {
	if f.Legacy && r > unicode.MaxASCII {
		f.Flawf(line, "the file is not Unicode; as Windows-1252 it has %q here. If that is wrong, save it as UTF-8", r)
	}
}
