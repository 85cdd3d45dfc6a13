// Package teletext deals in the packets and pages of system B (EN 300 706). It
// knows nothing of the waveform.
package teletext

import "math/bits"

// Packet is a line of teletext after its framing code, as a t42 file holds it.
// The zero Packet leaves its line empty.
type Packet [42]byte

// Source supplies the packets of a signal.
type Source interface {
	// Field fills the lines of a field, which counts from 0 and may skip ahead.
	Field(n int64, lines []Packet)
	Close() error
}

// Capacity is the number of lines in the first and in the second field of a frame.
type Capacity [2]int

// fieldsInSecond is the field rate of 625 lines.
const fieldsInSecond = 50

// width is the number of characters in a row.
const width = 40

// hamming holds the Hamming 8/4 code of each value.
var hamming = [16]byte{0x15, 0x02, 0x49, 0x5E, 0x64, 0x73, 0x38, 0x2F, 0xD0, 0xC7, 0x8C, 0x9B, 0xA1, 0xB6, 0xFD, 0xEA}

// putNibbles codes a number, from its lowest four bits up.
func putNibbles(dst []byte, value uint32) {
	for i := range dst {
		dst[i] = hamming[value>>(4*i)&0xF]
	}
}

// nibbles undoes putNibbles, and corrects one wrong bit in each byte.
func nibbles(src []byte) (value uint32, ok bool) {
	found := 0
	for i, b := range src {
		for nibble, code := range hamming {
			if bits.OnesCount8(b^code) <= 1 {
				value, found = value|uint32(nibble)<<(4*i), found+1
			}
		}
	}
	return value, found == len(src)
}

// putTriplet codes 18 bits by Hamming 24/18: the bits numbered 1, 2, 4, 8 and 16 each
// make odd those whose numbers include theirs, and the last makes the whole odd.
func putTriplet(dst []byte, value uint32) {
	var word, syndrome uint32
	for number := uint32(1); number < 24; number++ {
		if bits.OnesCount32(number) > 1 {
			word, syndrome, value = word|value&1<<(number-1), syndrome^number*(value&1), value>>1
		}
	}
	for i := range 5 {
		word |= ^syndrome >> i & 1 << (1<<i - 1)
	}
	word |= uint32(1-bits.OnesCount32(word)%2) << 23
	dst[0], dst[1], dst[2] = byte(word), byte(word>>8), byte(word>>16)
}

func withParity(c byte) byte { return c | byte(1-bits.OnesCount8(c)%2)<<7 }

// putText fills dst with seven-bit text, and then with spaces.
func putText(dst, text []byte) {
	for i := range dst {
		dst[i] = ' '
		if i < len(text) {
			dst[i] = withParity(text[i])
		}
	}
}

// number is a page number, such as 0x100. Magazine 8 is sent as 0.
type number uint32

func (n number) magazine() uint32 { return uint32(n) >> 8 & 7 }

func newPacket(n number, row int) (p Packet) {
	putNibbles(p[:2], n.magazine()|uint32(row)<<3)
	return p
}

// Addressed reports whether a packet's magazine and row can be read.
func (p *Packet) Addressed() bool {
	_, ok := nibbles(p[:2])
	return ok
}

func (p *Packet) row() int {
	address, _ := nibbles(p[:2])
	return int(address >> 3)
}

// status is the control bits of a header, as TTI files have them.
type status uint32

const (
	update   status = 0x0008 // C8
	serial   status = 0x0040 // C11
	erase    status = 0x4000 // C4
	transmit status = 0x8000
)

// subcodeBits masks the bits of S4 S3 S2 S1 that a subcode uses.
const subcodeBits = 0x3F7F

// headerBits returns the eight nibbles that follow a header's address.
func headerBits(n number, subcode uint32, s status) uint32 {
	return uint32(n)&0xFF | subcode<<8 | uint32(s&erase)<<1 | uint32(s&0x3FF)<<22
}

func splitHeader(nibbles uint32) (page number, subcode uint32, s status) {
	return number(nibbles & 0xFF), nibbles >> 8 & subcodeBits, status(nibbles>>1)&erase | status(nibbles>>22)
}
