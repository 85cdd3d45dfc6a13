package teletext

import "math/bits"

// links is the pages of the four coloured keys, of one more, and of the index key.
type links [6]number

const nowhere number = 0x8FF

var noLinks = links{nowhere, nowhere, nowhere, nowhere, nowhere, nowhere}

// packet returns the X/27/0 of a page (§9.6.1), without its checksum.
func (l *links) packet(n number) Packet {
	const size, showRow24 = 6, 0xF
	p := newPacket(n, linksRow)
	p[2], p[3+len(l)*size] = hamming[0], hamming[showRow24]
	for i, page := range l {
		m := page.magazine() ^ n.magazine()
		putNibbles(p[3+i*size:][:size], uint32(page)&0xFF|subcodeBits<<8|m&1<<15|m>>1<<22)
	}
	return p
}

// putChecksum fills in the last two bytes of X/27/0, if the page has that packet. The sum covers
// the header up to its clock and rows 1 to 25, as they are sent; a missing row counts as spaces.
func putChecksum(n number, packets []Packet) {
	var rows [lastTextRow + 1][width]byte
	for i := range rows {
		putText(rows[i][:], nil)
	}
	putText(rows[0][:], headerText(n))
	var links *Packet
	for i, p := range packets {
		if row := p.row(); row <= lastTextRow {
			rows[row] = [width]byte(p[2:])
		} else if row == linksRow && p[2] == hamming[0] {
			links = &packets[i]
		}
	}
	if links == nil {
		return
	}
	sum := checksum(0, rows[0][:len(headerText(n))])
	for _, row := range rows[1:] {
		sum = checksum(sum, row[:])
	}
	links[len(links)-2], links[len(links)-1] = byte(sum>>8), byte(sum)
}

// checksum runs a shift register that is fed back from stages 7, 9, 12 and 16. Each byte goes in
// from its highest bit.
func checksum(register uint16, data []byte) uint16 {
	const taps = 1<<6 | 1<<8 | 1<<11 | 1<<15
	for _, b := range data {
		for i := 7; i >= 0; i-- {
			register = register<<1 | (uint16(bits.OnesCount16(register&taps))^uint16(b>>i))&1
		}
	}
	return register
}
