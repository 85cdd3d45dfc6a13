package caption

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cvbsgen/cvbsgen/internal/file/textfile"
)

// The codes here are typed from CTA-608-E, Tables 5 to 10 and 49 to 53, without their parity.

func trackOf(t *testing.T, text string) *Track {
	track, err := Read(textfile.Decode("f", []byte(text)), 0, func(error) {})
	require.NoError(t, err)
	return track
}

func sent(track *Track, first, end int64) string {
	var words []string
	for frame := first; frame < end; frame++ {
		words = append(words, fmt.Sprintf("%04x", uint16(track.At(frame))&0x7F7F))
	}
	return strings.Join(words, " ")
}

// Ten and twenty seconds are frames 299.7 and 599.4.
func TestAPopOnCaptionWordForWord(t *testing.T) {
	track := trackOf(t, "1\n00:00:10,000 --> 00:00:20,000\nHELLO\na <i>b</i> Ü♪\n")
	assert.Equal(t, "0000 1420 1420 142e 142e "+ // resume loading, erase the hidden memory
		"1456 1456 1721 1721 4845 4c4c 4f00 "+ // row 14, column 12 + 1
		"1476 1476 1721 1721 6100 112e 112e 6200 1120 1120 5500 1224 1224 1137 1137 "+
		"142f 142f 0000", sent(track, 273, 303))
	assert.Equal(t, "0000 142c 142c 0000", sent(track, 598, 602))
	assert.Equal(t, Pair(0x8080), track.At(0))
}

func TestEveryRowHasItsAddress(t *testing.T) {
	firstBytes := []code{0x11, 0x11, 0x12, 0x12, 0x15, 0x15, 0x16, 0x16, 0x17, 0x17, 0x10, 0x13, 0x13, 0x14, 0x14}
	secondBytes := []code{0x40, 0x60, 0x40, 0x60, 0x40, 0x60, 0x40, 0x60, 0x40, 0x60, 0x40, 0x40, 0x60, 0x40, 0x60}
	for number := range 15 {
		var s script
		s.row(row{{text: []rune(strings.Repeat("x", 32))}}, number)
		assert.Equal(t, firstBytes[number]<<8|secondBytes[number]|0x10, s[0], "row %d", number+1)
	}
}

func TestEveryCharacterHasItsCode(t *testing.T) {
	notASCII := map[rune]rune{
		0x2A: 'á', 0x5C: 'é', 0x5E: 'í', 0x5F: 'ó', 0x60: 'ú', 0x7B: 'ç', 0x7C: '÷', 0x7D: 'Ñ', 0x7E: 'ñ', 0x7F: '■',
	}
	for b := rune(0x20); b <= 0x7F; b++ {
		g, _ := glyphOf(max(b, notASCII[b]))
		assert.Equal(t, glyph{basic: byte(b)}, g)
	}
	for first, characters := range map[code]string{
		0x1130: "®°½¿™¢£♪à\u00a0èâêîôû",
		0x1220: "ÁÉÓÚÜü‘¡*", 0x122A: "—©℠•“”", 0x1230: "ÀÂÇÈÊËëÎÏïÔÙùÛ«»",
		0x1320: "ÃãÍÌìÒòÕõ{}\\^_|~", 0x1330: "ÄäÖöß¥¤│ÅåØø┌┐└┘",
	} {
		for i, r := range []rune(characters) {
			g, _ := glyphOf(r)
			assert.Equal(t, first+code(i), g.pair, string(r))
		}
	}
}

func TestTheScreenObeysEveryCommand(t *testing.T) {
	const a, b, c, d, e = 0x4100, 0x4200, 0x4300, 0x4400, 0x4500
	fiveRows := []code{a, 0x142D, b, 0x142D, c, 0x142D, d, 0x142D, e}
	for name, test := range map[string]struct {
		codes []code
		want  string
	}{
		"pop-on":        {[]code{0x1420, a, 0x142F, 0x142F, b}, "A"},
		"erase hidden":  {[]code{0x1420, a, 0x142E, b, 0x142F}, "B"},
		"erase shown":   {[]code{0x1429, a, 0x142C, b}, "B"},
		"backspace":     {[]code{0x1429, a, b, 0x1421, c}, "AC"},
		"delete to end": {[]code{0x1429, 0x1470, a, b, c, 0x1470, 0x1721, 0x1424}, "A"},
		"indent":        {[]code{0x1429, 0x1470, a, a, a, a, a, a, 0x1472, b}, "AAAABA"},
		"mid-row":       {[]code{0x1429, a, 0x112F, b}, "A B"},
		"special":       {[]code{0x1429, 0x1130, 0x113F}, "®û"},
		"extended":      {[]code{0x1429, a, 0x1220, a, 0x133F}, "Á┘"},
		"channel 2":     {[]code{0x1429, a, 0x1C29, b, 0x1429, c}, "AC"},
		"text mode":     {[]code{0x1429, a, 0x142A, b, 0x1429, 0x142B, c}, "A"},
		"roll up 2":     {append([]code{0x1425}, fiveRows...), "D\nE"},
		"roll up 3":     {append([]code{0x1426}, fiveRows...), "C\nD\nE"},
		"roll up 4":     {append([]code{0x1427}, fiveRows...), "B\nC\nD\nE"},
	} {
		var s screen
		for _, each := range test.codes {
			s.receive(each.withParity())
		}
		s.receive(0x4141) // even parity
		assert.Equal(t, test.want, s.text(), name)
	}
}

func TestLinesAreBrokenAtThirtyTwoCharacters(t *testing.T) {
	for letters, want := range map[int]int{30: 1, 31: 2} {
		assert.Len(t, layOut([]string{strings.Repeat("x", letters) + " y"}), want)
	}
}

func TestTheTimesOfFlawedSubtitles(t *testing.T) {
	erasure := func(track *Track) int64 { return track.end() - 2 }
	// One second is frame 30.
	backwards := trackOf(t, "1\n00:00:01,000 --> 00:00:00,500\nA\n")
	assert.EqualValues(t, 30+90, erasure(backwards), "one that ends before it begins lasts 3 s")

	for end, together := range map[string]bool{"05,900": false, "06,000": true} {
		track := trackOf(t, "1\n00:00:01,000 --> 00:00:"+end+"\nA\n\n2\n00:00:05,000 --> 00:00:09,000\nB\n")
		var s screen
		for frame := range int64(155) {
			s.receive(track.At(frame))
		}
		assert.Equal(t, together, s.text() == "A\nB", "they are shown together if they overlap by a second")
	}
}
