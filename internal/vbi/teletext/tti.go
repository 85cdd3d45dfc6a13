package teletext

import (
	"cmp"
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/cvbsgen/cvbsgen/internal/file/textfile"
)

const usualStay = 8 // seconds

// ttiReader reads one file. Settings carry over from each subpage to the next.
type ttiReader struct {
	*textfile.File
	line    int
	dialect dialect
	drafts  []draft
	current draft
	begun   bool // the current subpage has had its PN line
	coded   bool // its subcode has been given
}

var (
	ttiLine = regexp.MustCompile(`^\s*([A-Za-z]{2})\s*,(.*)$`)
	// runOn matches a page or a row that has lost the line break before it.
	runOn    = regexp.MustCompile(`^((?:PN|SC|PS|CT|RE|FL),[\w,]*?|\w)(PN,\w{5}\s*|OL,\d+,.*)$`)
	hasPage  = regexp.MustCompile(`(?im)^\s*PN\s*,`)
	hasRow   = regexp.MustCompile(`(?im)^\s*OL\s*,`)
	fileName = regexp.MustCompile(`^[Pp]?([1-8][[:xdigit:]]{2})\b`)
)

// parseTTI returns the subpages of a file that are marked for sending. What it mends or
// leaves out goes to the file's flaws; the error is for a file that has no page at all.
func parseTTI(f *textfile.File) ([]subpage, error) {
	r := &ttiReader{File: f, dialect: dialectOf(f)}
	r.current.status, r.current.stay = transmit, usualStay
	if !hasPage.MatchString(f.Text()) {
		if err := r.numberByName(); err != nil {
			return nil, err
		}
	}
	for number, line := range f.Lines() {
		r.line = number
		r.readLine(line)
	}
	drafts := slices.DeleteFunc(append(r.drafts, r.current), func(d draft) bool {
		return d.number == 0 || d.status&transmit == 0
	})
	mendSubcodes(drafts)
	pages := make([]subpage, len(drafts))
	for i := range drafts {
		pages[i] = drafts[i].compose(f)
	}
	return pages, nil
}

func (r *ttiReader) numberByName() error {
	name := fileName.FindStringSubmatch(filepath.Base(r.Name))
	switch {
	case !hasRow.MatchString(r.Text()):
		return fmt.Errorf("%s has no page; TTI has lines like PN,10000 and OL,1,text, and packets must be named .t42",
			r.Name)
	case name == nil:
		return fmt.Errorf("%s has no page number; begin it with a line like PN,10000", r.Name)
	}
	r.line = 1
	r.flawf("there is no PN line; the page number %s is taken from the file's name", name[1])
	r.beginPage(name[1])
	return nil
}

func (r *ttiReader) flawf(format string, args ...any) { r.Flawf(r.line, format, args...) }

func (r *ttiReader) readLine(line string) {
	if parts := runOn.FindStringSubmatch(line); parts != nil {
		r.flawf("a line break is missing after %.20q; it is read as two lines", parts[1])
		r.readLine(parts[1])
		line = parts[2]
	}
	if parts := ttiLine.FindStringSubmatch(line); parts != nil {
		r.apply(strings.ToUpper(parts[1]), parts[2])
	} else if !textfile.Blank(line) {
		r.flawf("%.20q is not TTI, whose lines begin like PN, or OL,; it is left out", line)
	}
}

func (r *ttiReader) apply(tag, value string) {
	switch fields := strings.Split(strings.Join(strings.Fields(value), ""), ","); tag {
	case "PN":
		r.beginPage(fields[0])
	case "OL":
		r.addRow(value)
	case "FL":
		r.setLinks(fields)
	default:
		if !r.set(tag, fields[0], strings.Join(fields[1:], "")) {
			r.flawf("the setting %.20q cannot be read; it is left out", tag+","+value)
		}
	}
}

// set takes a setting, and reports whether it could be read. Unknown ones are passed over.
func (r *ttiReader) set(tag, first, second string) bool {
	d := &r.current
	switch tag {
	case "SC":
		if !parseInto(&d.subcode, first, 16, 0xFFFF) {
			return false
		}
		r.coded = true
		if d.subcode&^subcodeBits != 0 {
			r.flawf("there is no subcode %04X, as the digits go up to 3F7F; a free one is sent", d.subcode)
		}
	case "PS":
		return parseInto(&d.status, first, 16, 0xFFFF)
	case "CT":
		if !parseInto(&d.stay, first, 10, 1e6) {
			return false
		}
		d.inRounds = strings.EqualFold(second, "C")
	case "RE": // editors write it in either base
		return parseInto(&d.region, first, 16, 0xF) || parseInto(&d.region, first, 10, 0xF)
	case "PF":
		return parseInto(&d.function, first, 16, 0xF) && parseInto(&d.coding, second, 16, uint64(perPacket))
	}
	return true
}

// parseInto leaves dst alone unless text is a number within the limit.
func parseInto[T ~int | ~uint32](dst *T, text string, base int, limit uint64) bool {
	n, err := strconv.ParseUint(text, base, 32)
	if err != nil || n > limit {
		return false
	}
	*dst = T(n)
	return true
}

var pageNumber = regexp.MustCompile(`^([1-8][[:xdigit:]]{2})([[:xdigit:]]{0,4})$`)

// beginPage takes the subpage's number for its subcode, until that is given. Rows that come
// before the first page number belong to that page.
func (r *ttiReader) beginPage(text string) {
	d := &r.current
	if r.begun {
		r.drafts, r.coded = append(r.drafts, *d), false
		d.rows, d.links = nil, nil
	}
	r.begun = true
	before := d.number
	parts := pageNumber.FindStringSubmatch(text)
	if parts == nil || strings.EqualFold(parts[1][1:], "FF") {
		r.flawf("there is no page %.20q, as they run from PN,10000 to PN,8FE99; it is left out", text)
		d.number = 0
		return
	}
	parseInto(&d.number, parts[1], 16, uint64(nowhere))
	if before != 0 && before != d.number {
		d.function, d.coding = 0, 0
	}
	if !r.coded {
		parseInto(&d.subcode, cmp.Or(parts[2], "0"), 16, 0xFFFF)
	}
}

// mendSubcodes replaces those that do not exist. The count goes on from 0079 to 0100.
func mendSubcodes(drafts []draft) {
	taken := map[sheetKey]bool{}
	for _, d := range drafts {
		taken[sheetKey{d.number, d.subcode}] = true
	}
	carry := func(code uint32) uint32 { return (code + code&0x80) & subcodeBits }
	for i := range drafts {
		d := &drafts[i]
		if d.subcode&^subcodeBits == 0 {
			continue
		}
		d.subcode = carry(d.subcode)
		for d.subcode < subcodeBits && taken[sheetKey{d.number, d.subcode}] {
			d.subcode = carry(d.subcode + 1)
		}
		taken[sheetKey{d.number, d.subcode}] = true
	}
}

func (r *ttiReader) addRow(value string) {
	digits, text, _ := strings.Cut(value, ",")
	row := draftRow{line: r.line}
	switch {
	case !parseInto(&row.number, strings.TrimSpace(digits), 10, lastRow):
		r.flawf("a page has no row %.20q, as they run from OL,0 to OL,28; it is left out", digits)
	case row.number > 0: // the header is the service's
		row.cells = r.dialect.cells(r.File, r.line, text)
		r.current.put(row)
	}
}

func (r *ttiReader) setLinks(pages []string) {
	l := noLinks
	for i, text := range pages[:min(len(pages), len(l))] {
		if strings.Trim(text, "0") != "" && (!parseInto(&l[i], text, 16, uint64(nowhere)) || l[i] < 0x100) {
			r.flawf("there is no page %.20q to link to; the key leads nowhere", text)
			l[i] = nowhere
		}
	}
	r.current.links = &l
}
