package teletext

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/encoding/charmap"

	"github.com/cvbsgen/cvbsgen/internal/textfile"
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
	lastTextRow, linksRow, lastRow = 25, 27, 28
	escape                         = 0x1B
	usualStay                      = 8 // seconds
)

// ttiReader reads one file. Settings carry over from each subpage to the next.
type ttiReader struct {
	pages   []subpage
	current subpage
	coded   bool // its subcode has been given
}

var ttiLine = regexp.MustCompile(`^\s*([A-Za-z]{2})\s*,(.*)$`)

// parseTTI returns the subpages of a file that are marked for sending.
func parseTTI(f *textfile.File) ([]subpage, error) {
	r := &ttiReader{current: subpage{status: transmit, stay: usualStay}}
	for number, line := range f.Lines() {
		if parts := ttiLine.FindStringSubmatch(line); parts != nil {
			if err := r.take(strings.ToUpper(parts[1]), parts[2]); err != nil {
				return nil, f.Errorf(number, "%w", err)
			}
		} else if strings.TrimSpace(line) != "" {
			return nil, f.Errorf(number, "%.20q is not TTI, whose lines begin like PN, or OL,; a file of packets must be named .t42", line)
		}
	}
	if r.current.number == 0 {
		return nil, fmt.Errorf("%s has no page; begin one with a line like PN,10000", f.Name)
	}
	return slices.DeleteFunc(append(r.pages, r.current), func(p subpage) bool { return p.status&transmit == 0 }), nil
}

func (r *ttiReader) take(tag, value string) (err error) {
	p := &r.current
	switch tag {
	case "PN":
		return r.beginPage(strings.TrimSpace(value))
	case "SC":
		if p.subcode, err = hex(value, "subcode"); p.subcode&^subcodeBits != 0 {
			return fmt.Errorf("there is no subcode %04X; the digits go up to 3F7F", p.subcode)
		}
		r.coded = true
	case "PS":
		bits, err := hex(value, "status")
		p.status = status(bits)
		return err
	case "CT":
		count, kind, _ := strings.Cut(strings.ToUpper(value), ",")
		if p.stay, err = strconv.Atoi(strings.TrimSpace(count)); err != nil || p.stay < 0 || p.stay > 1e6 {
			return fmt.Errorf("%.20q is not a cycle time; write it like CT,8,T", value)
		}
		p.inRounds = strings.TrimSpace(kind) == "C"
	case "OL", "FL":
		if p.number == 0 {
			return errors.New("the row belongs to no page; put a line like PN,10000 before it")
		} else if tag == "FL" {
			return p.addLinks(strings.Split(value, ","))
		}
		return p.addRow(value)
	}
	return err
}

func hex(text, what string) (uint32, error) {
	n, err := strconv.ParseUint(strings.TrimSpace(text), 16, 16)
	if err != nil {
		return 0, fmt.Errorf("the %s cannot be %.20q; give up to four hexadecimal digits", what, text)
	}
	return uint32(n), nil
}

var pageNumber = regexp.MustCompile(`^([1-8][[:xdigit:]]{2})([[:xdigit:]]{2})?$`)

// beginPage takes the subpage's number for its subcode, until that is given.
func (r *ttiReader) beginPage(text string) error {
	parts := pageNumber.FindStringSubmatch(text)
	if parts == nil || strings.EqualFold(parts[1][1:], "FF") {
		return fmt.Errorf("there is no page %.20q; they run from PN,10000 to PN,8FE99", text)
	}
	if r.current.number != 0 {
		r.pages, r.coded = append(r.pages, r.current), false
	}
	page, _ := hex(parts[1], "page")
	if r.current.number, r.current.rows = number(page), nil; !r.coded {
		subcode, _ := hex("0"+parts[2], "subpage")
		r.current.subcode = subcode&0x7F | subcode>>7<<8
	}
	return nil
}

func (p *subpage) addRow(value string) error {
	digits, text, _ := strings.Cut(value, ",")
	row, err := strconv.Atoi(strings.TrimSpace(digits))
	if err != nil || row < 0 || row > lastRow+1 {
		return fmt.Errorf("there is no row %.20q; write it like OL,1,text", digits)
	}
	codes, err := rowCodes(text)
	if err != nil || row == 0 || row > lastRow { // the header is the service's, and row 29 the magazine's
		return err
	}
	packet := newPacket(p.number, row)
	if putText(packet[2:], codes); row > lastTextRow {
		packet.recode(row)
	}
	// A row replaces an earlier one; above 25, one with the same designation.
	p.rows = append(slices.DeleteFunc(p.rows, func(q Packet) bool {
		return [2]byte(q[:]) == [2]byte(packet[:]) && (row <= lastTextRow || q[2] == packet[2])
	}), packet)
	return nil
}

// recode protects a row that is not text. A TTI file has its designation in the first
// character, and then four or six bits in each.
func (p *Packet) recode(row int) {
	const lastLinks = 3 // designation
	data := p[2:]
	if row == linksRow && data[0]&0xF <= lastLinks {
		for i := range data {
			data[i] = hamming[data[i]&0xF]
		}
		return
	}
	data[0] = hamming[data[0]&0xF]
	for t := range slices.Chunk(data[1:], 3) {
		putTriplet(t, uint32(t[0]&0x3F)|uint32(t[1]&0x3F)<<6|uint32(t[2]&0x3F)<<12)
	}
}

// english holds the characters of that national set which are not ASCII's.
var english = map[rune]byte{'£': 0x23, '←': 0x5B, '½': 0x5C, '→': 0x5D, '↑': 0x5E, '¼': 0x7B, '‖': 0x7C, '¾': 0x7D, '÷': 0x7E, '■': 0x7F}

// rowCodes reads a control code as ESC and a letter, or as a byte with its top bit set;
// and an editor may have turned that byte into a character of Windows-1252.
func rowCodes(text string) (codes []byte, err error) {
	escaped := false
	for _, r := range text {
		if b, ok := charmap.Windows1252.EncodeRune(r); ok && b < 0xA0 {
			r = rune(b)
		}
		switch c, ok := english[r]; {
		case r == escape && !escaped:
			escaped = true
			continue
		case escaped && r < 0x80:
			codes = append(codes, byte(r)&0x1F)
		case r < 0xA0:
			codes = append(codes, byte(r)&0x7F)
		case ok:
			codes = append(codes, c)
		default:
			return nil, fmt.Errorf("teletext has no code for %q; write the ASCII character in whose place the page's national set has it", r)
		}
		escaped = false
	}
	if n := len(strings.TrimRight(string(codes), " ")); n > width {
		return nil, fmt.Errorf("the row has %d characters; shorten it to %d", n, width)
	}
	return codes, nil
}

// addLinks adds the packet X/27/0 that gives the coloured keys their pages. Its last two
// bytes are for a checksum of the page, and are left at zero.
func (p *subpage) addLinks(pages []string) error {
	const links, size, nowhere, showRow24 = 6, 6, 0x8FF, 0xF
	packet := newPacket(p.number, linksRow)
	packet[2], packet[3+links*size] = hamming[0], hamming[showRow24]
	for i := range links {
		page, err := uint32(nowhere), error(nil)
		if i < len(pages) && strings.Trim(pages[i], " \t0") != "" {
			page, err = hex(pages[i], "link")
		}
		if err != nil || page < 0x100 || page > nowhere {
			return fmt.Errorf("there is no page %.20q to link to; write it like FL,101,102,103,104,8FF,100", pages[i])
		}
		m := number(page).magazine() ^ p.number.magazine()
		putNibbles(packet[3+i*size:][:size], page&0xFF|subcodeBits<<8|m&1<<15|m>>1<<22)
	}
	p.rows = append(slices.DeleteFunc(p.rows, func(q Packet) bool { return [3]byte(q[:]) == [3]byte(packet[:]) }), packet)
	return nil
}
