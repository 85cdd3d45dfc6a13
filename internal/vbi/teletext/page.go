package teletext

import (
	"cmp"
	"slices"

	"github.com/cvbsgen/cvbsgen/internal/file/textfile"
)

// subpage is one screen of a page.
type subpage struct {
	number  number
	subcode uint32
	status  status
	// It stays for so many seconds, or rounds of the carousel.
	stay     int
	inRounds bool
	rows     []Packet
}

const (
	lastTextRow    = 25
	enhancementRow = 26
	linksRow       = 27
	formatRow      = 28
	lastRow        = formatRow
)

// draft is a subpage as its file gives it, before it has packets.
type draft struct {
	subpage
	region   uint32
	function uint32 // 0 for a page of text (Table 3)
	coding   coding // of rows 1 to 25
	rows     []draftRow
	links    *links
}

type draftRow struct {
	number int
	line   int // of the file
	cells  []cell
}

// designationCode tells apart the packets of a row above 25. It is 0 for the others.
func (r draftRow) designationCode() int {
	if r.number <= lastTextRow || len(r.cells) == 0 {
		return 0
	}
	return int(r.cells[0].char & 0xF)
}

func compareRows(a, b draftRow) int {
	return cmp.Or(a.number-b.number, a.designationCode()-b.designationCode())
}

// put keeps the rows in order. A row replaces an earlier one.
func (d *draft) put(row draftRow) {
	if i, found := slices.BinarySearchFunc(d.rows, row, compareRows); found {
		d.rows[i] = row
	} else {
		d.rows = slices.Insert(d.rows, i, row)
	}
}

// applyFormat applies the page's own X/28, and reports whether that names the character set.
func (d *draft) applyFormat() (designates bool) {
	for _, row := range slices.Backward(d.rows) {
		if code := row.designationCode(); row.number == formatRow && code != 1 && code <= 4 && len(row.cells) > 3 {
			first := sixBitTriplet(rawCodes(row.cells[1:4]))
			d.function, d.coding = first&0xF, coding(first>>4&7)
			if code == 0 || code == 4 {
				d.region, designates = designation(first>>7&0x7F).region(), true
			}
		}
	}
	return designates
}

// compose makes the packets. Those that bear on the text go before it, so that a decoder need
// not draw the page twice.
func (d *draft) compose(f *textfile.File) subpage {
	designated := d.applyFormat()
	split, _ := slices.BinarySearchFunc(d.rows, draftRow{number: enhancementRow}, compareRows)
	text, others := d.rows[:split], d.rows[split:]
	s := &speller{File: f, number: d.number, designation: designationOf(d.region, d.status)}
	s.mayEnhance = len(others) == 0 || others[0].number != enhancementRow
	if s.designation == 0 && !designated && d.function == 0 {
		s.choose(text)
	}

	page := d.subpage
	page.subcode = d.sentSubcode()
	page.status |= s.designation.option()
	for _, row := range slices.Concat(text, others) {
		if row.number != linksRow || row.designationCode() != 0 || d.links == nil {
			page.rows = append(page.rows, d.packet(row, s))
		}
	}
	if d.links != nil {
		page.rows = append(page.rows, d.links.packet(d.number))
	}
	if !designated && d.function == 0 && (s.chosen || d.region != 0) {
		page.rows = append(page.rows, designationPacket(d.number, s.designation))
	}
	page.rows = append(page.rows, s.enhancements.packets(d.number)...)
	first := []int{enhancementRow, formatRow, linksRow} // from last to first
	if d.coding != withOddParity {
		first = first[1:] // row 26 is then only more data
	}
	slices.SortStableFunc(page.rows, func(a, b Packet) int {
		return slices.Index(first, b.row()) - slices.Index(first, a.row())
	})
	putChecksum(d.number, page.rows)
	return page
}

// sentSubcode returns the subcode for the header. On a page of objects, of characters or of
// tables, its upper digits tell the decoder which packet is the last.
func (d *draft) sentSubcode() uint32 {
	const firstSpecial, lastSpecial = 2, 7 // page functions
	if d.function < firstSpecial || d.function > lastSpecial || d.subcode > 0xFF {
		return d.subcode
	}
	last := 0
	for _, row := range d.rows {
		if row.number <= enhancementRow {
			last = row.number + row.designationCode()
		}
	}
	return uint32(last)<<8 | d.subcode
}

func (d *draft) packet(row draftRow, s *speller) Packet {
	const lastLinks = 3 // designation code
	c := d.coding
	if row.number == linksRow && row.designationCode() <= lastLinks {
		c = inNibbles
	} else if row.number > lastTextRow {
		c = inTriplets
	}
	p := newPacket(d.number, row.number)
	if c == withOddParity {
		putText(p[2:], s.spell(row))
	} else {
		c.put(p[2:], rawCodes(row.cells))
	}
	return p
}

func rawCodes(cells []cell) []byte {
	codes := make([]byte, len(cells))
	for i, c := range cells {
		codes[i] = byte(c.char & 0x7F)
	}
	return codes
}

// coding is how the bytes of a row are protected (Table 3).
type coding uint32

const (
	withOddParity coding = iota
	unprotected
	inTriplets
	inNibbles
	inTitles  // two groups of eight nibbles and twelve characters
	perPacket // the first byte gives one of the others
)

// put codes a row of data. A TTI file has four or six bits of it in each character.
func (c coding) put(dst, codes []byte) {
	putText(dst, codes)
	startsWithNibble := c == inTriplets || c == perPacket
	if c == perPacket {
		c = coding(dst[0] & 0xF)
	}
	for i, b := range dst {
		if c == inNibbles || startsWithNibble && i == 0 || c == inTitles && i%20 < 8 {
			dst[i] = hamming[b&0xF]
		} else if c == unprotected {
			dst[i] &= 0x7F
		}
	}
	if c == inTriplets {
		for t := range slices.Chunk(dst[1:], 3) {
			putTriplet(t, sixBitTriplet(t))
		}
	}
}

func sixBitTriplet(codes []byte) triplet {
	return triplet(codes[0]&0x3F) | triplet(codes[1]&0x3F)<<6 | triplet(codes[2]&0x3F)<<12
}
