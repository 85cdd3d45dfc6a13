package instrument

import (
	"bytes"
	"math"
	"slices"
	"strings"

	"github.com/cvbsgen/cvbsgen/standard"
)

// readTable reads rows of numbers after any preamble.
func (r *reader) readTable(l *lines, first []string) error {
	const keyRows = 20 // Tektronix puts its settings beside the first rows
	heading := ""
	if i := slices.IndexFunc(first, func(s string) bool { return strings.ContainsAny(s, "0123456789") }); i > 0 {
		heading = first[i-1]
	}
	d, err := findDialect(latter(first), heading)
	if err != nil {
		return err
	}
	start, ok := firstRow(first, d.isRow)
	if !ok {
		return errNoNumbers
	}
	about := strings.Join(first[:min(start+keyRows, len(first))], "\n")
	c, err := r.newColumns(labelsOf(first[:start], d))
	if c.stated, c.volts = rateIn(about), voltsIn(about); err == nil && r.Source.Rate.IsZero() {
		err = checkRate(standard.Hertz(c.stated))
	}
	if err != nil {
		return err
	}
	for l.number < start {
		l.next()
	}
	if err := r.readRows(l, d, c, first[:start]); err != nil {
		return err
	}
	return r.adopt(c)
}

// readRows passes over a footer, and over a heading that comes again on each page.
func (r *reader) readRows(l *lines, d dialect, c *columns, preamble []string) error {
	var cells [][]byte
	var stray error // a line that is no row, and may begin a footer
	row := make([]number, len(d.numeric))
	for l.next() {
		cells = d.split(cells[:0], l.line)
		switch isRow := d.parse(row, cells); {
		case l.cutOff() && (!isRow || c.isCut(row)):
		case isRow && stray != nil:
			return stray
		case isRow && c.restarts(row), !isRow && bytes.HasPrefix(l.line, []byte("Step Information")):
			r.notef("it holds more than one run, and the first is read, up to line %d", l.number-1)
			return nil
		case isRow:
			if err := c.add(row); err != nil {
				return err
			}
		case stray != nil || isComment(l.line) || c.time >= 0 && slices.Contains(preamble, string(l.line)):
		default:
			stray = l.complaint("is not a row of numbers like those before it")
		}
	}
	return nil
}

// isCut reports whether a last row lacks a cell, or has lost the end of one.
func (c *columns) isCut(row []number) bool {
	last, all := row[len(row)-1].value, c.all[len(row)-1]
	span := all.high - all.low
	return math.IsNaN(last) || last > all.high+span/2 || last < all.low-span/2
}
