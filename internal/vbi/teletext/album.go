package teletext

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
)

// Album keeps the text of the subpages in a stream of packets. The zero Album is empty.
type Album struct {
	sheets map[sheetKey]*sheet
	open   [8]*sheet // by magazine
}

type sheetKey struct {
	page    number
	subcode uint32
}

// sheet holds seven-bit text, in rows that are nil until they have been received.
type sheet struct {
	status status
	rows   [lastTextRow + 1][]byte
}

// Add takes a packet. A character with wrong parity leaves the one that was there.
func (a *Album) Add(p *Packet) {
	address, ok := nibbles(p[:2])
	switch magazine, row := address&7, address>>3; {
	case !ok:
	case row == 0:
		a.begin(magazine, p)
	case row <= lastTextRow && a.open[magazine] != nil:
		text := &a.open[magazine].rows[row]
		if *text == nil {
			*text = slices.Repeat([]byte{' '}, width)
		}
		for i, c := range p[2:] {
			if withParity(c&0x7F) == c {
				(*text)[i] = c & 0x7F
			}
		}
	}
}

func (a *Album) begin(magazine uint32, header *Packet) {
	bits, ok := nibbles(header[2:10])
	page, subcode, s := splitHeader(bits)
	key := sheetKey{number(cmp.Or(magazine, 8))<<8 | page, subcode}
	a.open[magazine] = nil
	if !ok || page == 0xFF || a.sheets[key] == nil && len(a.sheets) == maxSubpages {
		return
	}
	if a.sheets == nil {
		a.sheets = map[sheetKey]*sheet{}
	}
	if a.sheets[key] == nil || s&erase != 0 {
		a.sheets[key] = new(sheet)
	}
	a.open[magazine], a.sheets[key].status = a.sheets[key], s&^(erase|update|serial)|transmit
}

// TTI returns every subpage as a TTI file.
func (a *Album) TTI() (text []byte) {
	for _, key := range slices.SortedFunc(maps.Keys(a.sheets), func(a, b sheetKey) int {
		return cmp.Or(cmp.Compare(a.page, b.page), cmp.Compare(a.subcode, b.subcode))
	}) {
		s := a.sheets[key]
		text = fmt.Appendf(text, "PN,%03X%02X\r\nSC,%04X\r\nPS,%04X\r\n",
			uint32(key.page), key.subcode&0xFF, key.subcode, uint32(s.status))
		for row, codes := range s.rows {
			if codes == nil {
				continue
			}
			text = fmt.Appendf(text, "OL,%d,", row)
			for _, c := range codes {
				if c < ' ' {
					text, c = append(text, escape), c+0x40
				}
				text = append(text, c)
			}
			text = append(text, "\r\n"...)
		}
	}
	return text
}
