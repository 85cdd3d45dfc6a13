package pcm

import (
	"regexp"
	"strconv"
	"strings"
)

// typeSyntax covers ffmpeg (pcm_s16le), ALSA (S16_LE), C (uint8_t), NumPy (float32), SigMF (ci16_le),
// SoapySDR (CF32) and UHD (sc16). The groups are a c for complex, the kind, UHD's c, the bits and the byte order.
var typeSyntax = regexp.MustCompile(
	`^(?:pcm_|r|(c))?(s|i|s?int|u|uint|f|float)(c)?(8|16|24|32|64)(?:_t|[_-]?(le|be))?$`)

// typeWords holds the names that do not follow that syntax. NumPy counts the bits of I and Q together.
var typeWords = map[string]string{
	"schar": "s8", "uchar": "u8", "short": "s16", "ushort": "u16",
	"float": "f32", "float_le": "f32", "single": "f32", "double": "f64",
	"cshort": "cs16", "cfloat": "cf32", "complex": "cf32", "complex64": "cf32", "complex128": "cf64",
}

// ParseType reads the name of a sample type as any common program spells it, in any
// letter case. isIQ reports whether the name is for pairs of I and Q, as cs8 is.
// The type may be one that can be read but not written; see [Types].
func ParseType(name string) (t Type, isIQ, ok bool) {
	name = strings.ToLower(strings.TrimSpace(name))
	if short, ok := typeWords[name]; ok {
		name = short
	}
	m := typeSyntax.FindStringSubmatch(name)
	if m == nil {
		return Type{}, false, false
	}
	kind := m[2][0]
	bits, _ := strconv.Atoi(m[4]) // it has matched
	if t, ok = NewType(bits, kind != 'u', kind == 'f', m[5] == "be"); !ok {
		return Type{}, false, false
	}
	return t, m[1]+m[3] != "", true
}
