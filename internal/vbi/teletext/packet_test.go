package teletext

import (
	"fmt"
	"math/bits"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cvbsgen/cvbsgen/internal/testkit"
)

// hamming84 works out a code from the parity equations of EN 300 706 §8.2.
func hamming84(value int) byte {
	d1, d2, d3, d4 := value&1, value>>1&1, value>>2&1, value>>3&1
	p1, p2, p3 := 1^d1^d3^d4, 1^d1^d2^d4, 1^d1^d2^d3
	p4 := 1 ^ p1 ^ d1 ^ p2 ^ d2 ^ p3 ^ d3 ^ d4
	return byte(p1 | d1<<1 | p2<<2 | d2<<3 | p3<<4 | d3<<5 | p4<<6 | d4<<7)
}

func coded(values ...int) (bytes []byte) {
	for _, v := range values {
		bytes = append(bytes, hamming84(v))
	}
	return bytes
}

func TestHamming84CorrectsOneErrorAndDetectsTwo(t *testing.T) {
	for value := range 16 {
		require.Equal(t, hamming84(value), hamming[value])
		for damage := range 256 {
			got, ok := nibbles([]byte{hamming84(value) ^ byte(damage)})
			if wrong := bits.OnesCount(uint(damage)); wrong <= 1 {
				require.True(t, ok && got == uint32(value))
			} else if wrong == 2 {
				require.False(t, ok)
			}
		}
	}
}

// §8.3: six tests of odd parity, and the data in bits 3, 5 to 7, 9 to 15 and 17 to 23.
func TestHamming2418(t *testing.T) {
	for value := uint32(0); value < 1<<18; value += 997 {
		var b [3]byte
		putTriplet(b[:], value)
		word := uint32(b[0]) | uint32(b[1])<<8 | uint32(b[2])<<16
		require.Equal(t, value, word>>2&1|word>>4&7<<1|word>>8&0x7F<<4|word>>16&0x7F<<11)
		for _, mask := range []uint32{0x555555, 0x666666, 0x787878, 0x007F80, 0x7F8000, 0xFFFFFF} {
			require.Equal(t, 1, bits.OnesCount32(word&mask)%2)
		}
	}
}

func openCarousel(t *testing.T, tti string, clock time.Duration) Source {
	source, err := NewCarousel([]string{testkit.File(t, "a.tti", []byte(tti))}, Capacity{4, 4}, clock, func(error) {})
	require.NoError(t, err)
	return source
}

func field(source Source, n int64) []Packet {
	lines := make([]Packet, 4)
	source.Field(n, lines)
	return lines
}

// A header has the magazine and row, page units and tens, S1, S2 with C4, S3, S4 with C5 and C6,
// C7 to C10, and C11 to C14. C11, for serial magazines, is always set.
func TestEveryControlBitOfTheHeader(t *testing.T) {
	for status, want := range map[int][4]int{
		0x0000: {0, 0, 0, 1}, 0x4000: {8, 0, 0, 1}, 0x0001: {0, 4, 0, 1}, 0x0002: {0, 8, 0, 1},
		0x0004: {0, 0, 1, 1}, 0x0008: {0, 0, 2, 1}, 0x0010: {0, 0, 4, 1}, 0x0020: {0, 0, 8, 1},
		0x0080: {0, 0, 0, 3}, 0x0100: {0, 0, 0, 5}, 0x0200: {0, 0, 0, 9},
	} {
		source := openCarousel(t, fmt.Sprintf("PN,5A300\nSC,2B41\nPS,%04X\nOL,1,a\n", 0x8000|status), 0)
		header := field(source, 2)[0] // of the second round, when the page is no longer new
		bytes := coded(5, 0, 3, 0xA, 1, 4|want[0], 0xB, 2|want[1], want[2], want[3])
		assert.Equal(t, bytes, header[:10], "PS %04X", status)
	}
}

func TestANewPageOrSubpageIsErasedAndMarkedAsUpdated(t *testing.T) {
	source := openCarousel(t, "CT,2,C\nPN,10001\nOL,1,a\nPN,10002\nOL,1,b\n", 0)
	for round, want := range []struct{ subcode, c4, c8 int }{{1, 8, 2}, {1, 0, 0}, {2, 8, 2}, {2, 0, 0}, {1, 8, 2}} {
		header := field(source, 2*int64(round))[0]
		assert.Equal(t, coded(1, 0, 0, 0, want.subcode, want.c4, 0, 0, want.c8, 1), header[:10], "round %d", round)
	}
}

func TestRowsWaitAFieldAndThePageIsClosed(t *testing.T) {
	source := openCarousel(t, "PN,80000\nOL,1,a\nOL,24,b\n", 0)
	assert.Equal(t, make([]Packet, 3), field(source, 0)[1:], "a decoder has 20 ms to erase the page")
	rows := field(source, 1)
	assert.Equal(t, append(coded(8, 0), 0x61, 0x20), rows[0][:4], "magazine 8 is sent as 0")
	assert.Equal(t, append(coded(0, 12), 0x62, 0x20), rows[1][:4])
	assert.Equal(t, coded(0, 0, 0xF, 0xF, 0xF, 7, 0xF, 3, 0, 1), rows[2][:10], "page FF, subcode 3F7F")
}

func TestTheHeadersClockCountsFiftyFieldsASecond(t *testing.T) {
	source := openCarousel(t, "PN,10000\nOL,1,a\n", 24*time.Hour-time.Second)
	for n, want := range map[int64]string{48: "23:59:59", 50: "00:00:00", 50 * 3662: "01:01:01"} {
		for i, c := range field(source, n)[0][34:] {
			assert.Equal(t, want[i], c&0x7F)
			assert.Equal(t, 1, bits.OnesCount8(c)%2)
		}
	}
}

func TestASubpageUsuallyStaysEightSeconds(t *testing.T) {
	source := openCarousel(t, "PN,10001\nOL,1,a\nPN,10002\nOL,1,b\n", 0)
	assert.Equal(t, coded(1, 2), []byte{field(source, 398)[0][4], field(source, 400)[0][4]})
}

// §9.6.1: a link's magazine is given against the page's own, in the bits where a header has C4 to C6.
func TestLinks(t *testing.T) {
	pages, _ := parse(t, "PN,10000\nFL,123,245,367,589,8ff,100\n")
	var want []byte
	for _, link := range [][3]int{{3, 2, 0}, {5, 4, 3}, {7, 6, 2}, {9, 8, 4}, {0xF, 0xF, 1}, {0, 0, 0}} {
		want = append(want, coded(link[0], link[1], 0xF, 7|link[2]&1<<3, 0xF, 3|link[2]>>1<<2)...)
	}
	packet := pages[0].rows[0]
	assert.Equal(t, coded(1|27&1<<3, 27>>1, 0), packet[:3])
	assert.Equal(t, append(want, hamming84(0xF)), packet[3:40])
}

func TestNationalOptions(t *testing.T) {
	// C12, C13 and C14 are 0080, 0100 and 0200 in PS. Code 24 tells most of the sets apart, and 7E the rest.
	for status, want := range map[status]string{
		0x000: "$÷", 0x200: "$ß", 0x100: "¤ü", 0x300: "$ì", 0x080: "ïç", 0x280: "$à", 0x180: "ůš",
	} {
		d := designationOf(0, status)
		assert.Equal(t, want, string([]rune{d.charset().chars[0x24-0x20], d.charset().chars[0x7E-0x20]}))
		assert.Equal(t, status, d.option())
	}
}

func TestTheAlbumObeysTheEraseBit(t *testing.T) {
	for c4, keeps := range map[int]bool{0: true, 8: false} {
		var album Album
		for _, start := range [][]byte{
			coded(1, 0, 0, 0, 0, 0, 0, 0, 0, 0), append(coded(9, 0), 0x61), coded(1, 0, 0, 0, 0, c4, 0, 0, 0, 0),
		} {
			var p Packet
			copy(p[:], start)
			album.Add(&p)
		}
		assert.Equal(t, keeps, strings.Contains(string(album.TTI()), "OL,1,a "))
	}
}

func TestARecordingGoesRoundAndRound(t *testing.T) {
	var data []byte
	for i := range byte(7) {
		packet := Packet{0x15, 0x15, i}
		data = append(data, packet[:]...)
	}
	source, err := OpenRecording(testkit.File(t, "a.t42", data), Capacity{3, 2}, func(error) {})
	require.NoError(t, err)
	var got []byte
	for n := range int64(4) {
		lines := make([]Packet, 3-n%2)
		source.Field(n, lines)
		for _, p := range lines {
			got = append(got, p[2])
		}
	}
	assert.Equal(t, []byte{0, 1, 2, 3, 4, 5, 6, 0, 1, 2}, got)
	assert.NoError(t, source.Close())
}

func TestARecordingMustBeginWithPackets(t *testing.T) {
	packet := "\x15\x15" + strings.Repeat(" ", 40)
	files := map[string]bool{packet: true, packet + "x": true, packet[:41]: false, "x" + packet: false}
	for data, opens := range files {
		source, err := OpenRecording(testkit.File(t, "a.t42", []byte(data)), Capacity{1, 1}, func(error) {})
		require.Equal(t, opens, err == nil, "%q", data)
		if opens {
			assert.NoError(t, source.Close())
		}
	}
}

// §12.3: a row's address is 40 plus its number, or 40 for row 24. Mode 04 sets the position, 0F draws
// from the supplementary set, 10 plus n adds mark n to a letter, and 1F ends the list.
func TestEnhancementTriplets(t *testing.T) {
	pages, _ := parse(t, "PN,10000\nRE,1\nPS,8200\nOL,3,a©\nOL,24,abcď\nOL,25,last\n")
	want := make([]byte, 40)
	want[0] = hamming84(0)
	triplets := [][3]uint32{{43, 0x04, 0}, {1, 0x0F, 0x53}, {40, 0x04, 0}, {3, 0x1F, 'd'}}
	for i := range 13 {
		fields := [3]uint32{63, 0x1F, 0x7F}
		if i < len(triplets) {
			fields = triplets[i]
		}
		putTriplet(want[1+3*i:], fields[0]|fields[1]<<6|fields[2]<<11)
	}
	assert.Equal(t, []string{string(want)}, packetsOf(pages[0], 26))
	assert.Equal(t, "ac|abcd|last", textOf(pages[0]))
}
