package teletext

import (
	"math/bits"
	"slices"
)

// designation names a character set, as in Table 32: four bits of region, and then the
// national option, which is the bits C12 C13 C14 of the header.
type designation uint32

const optionBits status = 0x0380

func designationOf(region uint32, s status) designation {
	return designation(region<<3 | uint32(bits.Reverse8(uint8(s&optionBits>>7))>>5))
}

func (d designation) region() uint32 { return uint32(d >> 3) }

func (d designation) option() status { return status(bits.Reverse8(uint8(d)<<5)) << 7 }

// charset is a G0 set.
type charset struct {
	name  string
	chars []rune // from code 20
	// designations has the one that is sent first.
	designations []designation
}

const (
	firstCode = 0x20
	symbols   = ` !"#$%&'()*+,-./0123456789:;<=>?`
)

// latin returns the Latin set with the thirteen characters of a national subset (Table 36).
func latin(subset string) []rune {
	chars := []rune(symbols + "@ABCDEFGHIJKLMNOPQRSTUVWXYZ[\\]^_`abcdefghijklmnopqrstuvwxyz{|}~■")
	for i, r := range []rune(subset) {
		chars["#$@[\\]^_`{|}~"[i]-firstCode] = r
	}
	return chars
}

// alphabet returns a set with its own characters from code 40, and pairs of a code and what replaces it.
func alphabet(letters string, pairs ...rune) []rune {
	chars := []rune(symbols + letters + "■")
	for pair := range slices.Chunk(pairs, 2) {
		chars[pair[0]-firstCode] = pair[1]
	}
	return chars
}

// charsets is in order of preference. The designations are in octal, so the last digit is the option.
var charsets = []*charset{
	{"English", latin("£$@←½→↑#—¼‖¾÷"), []designation{0o00, 0o20, 0o100}},
	{"German", latin("#$§ÄÖÜ^_°äöüß"), []designation{0o01, 0o11, 0o21, 0o41}},
	{"French", latin("éïàëêùî#èâôûç"), []designation{0o04, 0o14, 0o24, 0o104}},
	{"Spanish and Portuguese", latin("ç$¡áéíóú¿üñèà"), []designation{0o05, 0o25}},
	{"Italian", latin("£$é°ç→↑#ùàòèì"), []designation{0o03, 0o13, 0o23}},
	{"Swedish and Finnish", latin("#¤ÉÄÖÅÜ_éäöåü"), []designation{0o02, 0o12, 0o22}},
	{"Czech and Slovak", latin("#ůčťžýířéáěúš"), []designation{0o06, 0o16, 0o46}},
	{"Polish", latin("#ńąŻŚŁćóężśłź"), []designation{0o10}},
	{"Turkish", latin("₺ğİŞÖÇÜĞışöçü"), []designation{0o26, 0o66}},
	{"Serbian, Croatian and Slovenian", latin("#ËČĆŽĐŠëčćžđš"), []designation{0o35}},
	{"Romanian", latin("#¤ŢÂŞĂÎıţâşăî"), []designation{0o37}},
	{"Estonian", latin("#õŠÄÖŽÜÕšäöžü"), []designation{0o42}},
	{"Latvian and Lithuanian", latin("#$ŠėęŽčūšąųžį"), []designation{0o43}},
	{"Russian and Bulgarian",
		alphabet("ЮАБЦДЕФГХИЙКЛМНОПЯРСТУЖВЬЪЗШЭЩЧЫюабцдефгхийклмнопярстужвьъзшэщч", '&', 'ы'), []designation{0o44}},
	{"Ukrainian",
		alphabet("ЮАБЦДЕФГХИЙКЛМНОПЯРСТУЖВЬІЗШЄЩЧЇюабцдефгхийклмнопярстужвьізшєщч", '&', 'ї'), []designation{0o45}},
	{"Serbian Cyrillic",
		alphabet("ЧАБЦДЕФГХИЈКЛМНОПЌРСТУВЃЉЊЗЋЖЂШЏчабцдефгхијклмнопќрстувѓљњзћжђш"), []designation{0o40}},
	{"Greek", alphabet("ΐΑΒΓΔΕΖΗΘΙΚΛΜΝΞΟΠΡʹΣΤΥΦΧΨΩΪΫάέήίΰαβγδεζηθικλμνξοπρςστυφχψωϊϋόύώ", '<', '«', '>', '»'),
		[]designation{0o67}},
}

// otherCharset stands for Arabic, Hebrew and the designations that are reserved. Only its symbols are known.
var otherCharset = &charset{name: "other", chars: []rune(symbols)}

func (d designation) charset() *charset {
	for _, set := range charsets {
		if slices.Contains(set.designations, d) {
			return set
		}
	}
	return otherCharset
}

func (s *charset) has(r rune) bool { return slices.Contains(s.chars, r) }

// code returns the code of a character that the set has.
func (s *charset) code(r rune) byte { return byte(firstCode + slices.Index(s.chars, r)) }

func (s *charset) isLatin() bool { return s.has('A') }

// meant returns the character that a cell of text stands for, in a page that names no set.
func (c cell) meant() rune {
	if c.isCode() {
		return charsets[0].chars[c.char-firstCode]
	}
	return c.char
}

// chooseCharset returns the designation of the set that lacks fewest of the characters of a page.
// It passes over the Latin subsets of other regions: a decoder that ignores the region would
// show them as wrong letters, whereas an enhancement leaves the letter without its accent.
func chooseCharset(rows []draftRow) designation {
	counts, allCodes := map[rune]int{}, true
	for _, row := range rows {
		for _, c := range row.cells {
			if c.isText() {
				counts[c.meant()]++
				allCodes = allCodes && c.isCode()
			}
		}
	}
	if allCodes {
		return 0
	}
	best, fewest := designation(0), -1
	for _, set := range charsets {
		if set.isLatin() && set.designations[0].region() != 0 {
			continue
		}
		lacking := 0
		for r, n := range counts {
			if !set.has(r) {
				lacking += n
			}
		}
		if fewest < 0 || lacking < fewest {
			best, fewest = set.designations[0], lacking
		}
	}
	return best
}
