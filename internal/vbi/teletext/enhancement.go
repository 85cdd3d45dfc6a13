package teletext

import (
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// triplet is 18 bits of an enhancement packet.
type triplet = uint32

const tripletsInPacket = 13

func newTriplet(address, mode, data int) triplet { return triplet(address | mode<<6 | data<<11) }

func tripletPacket(n number, row int, designationCode int, triplets []triplet) Packet {
	p := newPacket(n, row)
	p[2] = hamming[designationCode]
	for i, t := range triplets {
		putTriplet(p[3+3*i:], t)
	}
	return p
}

// The modes of a triplet of X/26 (§12.3).
const (
	setPosition   = 0x04
	supplementary = 0x0F
	withMark      = 0x10 // plus the number of a diacritical mark, or 0 for none
	termination   = 0x1F
)

var (
	// marks holds the diacritical marks in the order of their numbers. A space is a number without use.
	marks = []rune(" \u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308 \u030a\u0327 \u030b\u0328\u030c")
	// latinG2 is the supplementary set from code 20 (Table 37). A space stands for a mark, for a
	// character on which decoders differ, or for a quotation mark, which the plain one serves for.
	latinG2 = []rune(" ¡¢£$¥#§¤  «←↑→↓°±²³×µ¶·÷  »¼½¾¿" + strings.Repeat(" ", 16) +
		"—¹®©™♪ ‰    ⅛⅜⅝⅞ ÆĐªĦ ĲĿŁØŒºÞŦŊŉĸæđðħıĳŀłøœßþŧŋ")
)

// enhancementOf returns the triplet that draws a character in column 0, if there is one.
func enhancementOf(r rune, set *charset) (t triplet, ok bool) {
	const lastEuropean = 0x17F // of Latin Extended-A
	parts := []rune(norm.NFD.String(string(r)))
	switch g2 := slices.Index(latinG2, r); {
	case r == '@': // it takes the place of the asterisk
		return newTriplet(0, withMark, '*'), true
	case r <= unicode.MaxASCII && unicode.IsLetter(r):
		return newTriplet(0, withMark, int(r)), true
	case g2 > 0 && set.isLatin():
		return newTriplet(0, supplementary, firstCode+g2), true
	case r <= lastEuropean && len(parts) == 2 && slices.Contains(marks, parts[1]):
		return newTriplet(0, withMark+slices.Index(marks, parts[1]), int(parts[0])), true
	}
	return 0, false
}

// enhancements is the characters that a decoder of Level 1.5 draws over the rows' own.
type enhancements struct {
	triplets []triplet
	row      int // of the latest
}

// add reports whether there was room. Characters must come in the order of reading.
func (e *enhancements) add(row, column int, t triplet) bool {
	const most, lastRow = 15*tripletsInPacket - 1, 24 // the last triplet is the termination
	more := []triplet{t | triplet(column)}
	if row != e.row {
		more = slices.Insert(more, 0, newTriplet(width+row%lastRow, setPosition, 0))
	}
	if row > lastRow || len(e.triplets)+len(more) > most {
		return false
	}
	e.triplets, e.row = append(e.triplets, more...), row
	return true
}

func (e *enhancements) packets(n number) (packets []Packet) {
	if len(e.triplets) == 0 {
		return nil
	}
	end := []triplet{newTriplet(0x3F, termination, 0x7F)}
	all := slices.Concat(e.triplets, slices.Repeat(end, tripletsInPacket-len(e.triplets)%tripletsInPacket))
	for triplets := range slices.Chunk(all, tripletsInPacket) {
		packets = append(packets, tripletPacket(n, enhancementRow, len(packets), triplets))
	}
	return packets
}

// defaultColours is entries 16 to 31 of the colour map (Table 30), as red, green and blue.
var defaultColours = [...]uint32{
	0xF05, 0xF70, 0x0F7, 0xFFB, 0x0CA, 0x500, 0x652, 0xC77, 0x333, 0xF77, 0x7F7, 0xFF7, 0x77F, 0xF7F, 0x7FF, 0xDDD,
}

// designationPacket returns an X/28/0 (§9.4.2) that names a character set and leaves all else as it is by default.
func designationPacket(n number, d designation) Packet {
	triplets, at := make([]triplet, tripletsInPacket), 0
	put := func(value uint32, bits int) {
		for i := range bits {
			triplets[at/18] |= value >> i & 1 << (at % 18)
			at++
		}
	}
	put(0, 7) // a page of text, with parity
	put(uint32(d), 7)
	put(0x7F, 7) // no second set
	put(0, 7)    // no side panels
	for _, colour := range defaultColours {
		put(colour>>8, 4)
		put(colour>>4, 4)
		put(colour, 4)
	}
	return tripletPacket(n, formatRow, 0, triplets)
}
