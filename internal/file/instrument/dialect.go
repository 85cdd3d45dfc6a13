package instrument

import (
	"bytes"
	"errors"
	"math"
	"regexp"
	"slices"
	"strings"
)

// dialect is how a table is written.
type dialect struct {
	separator byte // a space stands for any run of white space, and 0 for none
	mark      byte // of decimals
	// numeric lists the cells of a row that hold numbers.
	numeric []int
}

// split appends the cells of a line, without their quotes and padding.
func (d dialect) split(cells [][]byte, line []byte) [][]byte {
	if d.separator == ' ' {
		return slices.AppendSeq(cells, bytes.FieldsSeq(line))
	}
	for more := true; more; {
		from := 0
		if len(line) > 1 && line[0] == '"' {
			from = bytes.IndexByte(line[1:], '"') + 1
		}
		end := bytes.IndexByte(line[from:], d.separator)
		if more = end >= 0; !more {
			return append(cells, trim(line))
		}
		cells, line = append(cells, trim(line[:from+end])), line[from+end+1:]
	}
	return cells
}

func trim(cell []byte) []byte {
	for len(cell) > 0 && (cell[0] <= ' ' || cell[0] == '"') {
		cell = cell[1:]
	}
	for n := len(cell); n > 0 && (cell[n-1] <= ' ' || cell[n-1] == '"'); n-- {
		cell = cell[:n-1]
	}
	return cell
}

// parse fills a row from the cells of a line, and reports whether it is one.
func (d dialect) parse(row []number, cells [][]byte) (ok bool) {
	for i, at := range d.numeric {
		if row[i] = (number{value: unknown}); at >= len(cells) || len(cells[at]) == 0 {
			continue
		}
		if row[i], ok = parseNumber(cells[at], d.mark); !ok {
			return false
		}
	}
	return ok
}

func (d dialect) isRow(line string) bool {
	row := make([]number, len(d.numeric))
	return d.parse(row, d.split(nil, []byte(line))) && !math.IsNaN(row[0].value)
}

var (
	errNoNumbers = errors.New("it is text, but has no columns of numbers; give a signal")
	// A part of a number that a decimal comma has cut: no whole number is written so.
	cutByComma = regexp.MustCompile(`(^|,)\s*-0,\d|\d,0\d+\s*(,|$)|\d,\d{2,}[eE][-+]?\d`)
)

// findDialect goes by some rows, and the line that may be their heading.
func findDialect(rows []string, heading string) (best dialect, err error) {
	text, most := strings.Join(rows, "\n"), 0
	for _, separator := range []byte{'\t', ';', '|', ',', ' ', 0} {
		if separator > ' ' || separator == '\t' {
			if strings.Count(text, string(separator)) < len(rows) {
				continue
			}
		}
		d, good := dialectWith(separator, rows)
		if separator == ',' && !strings.ContainsAny(text, `."`) && splitsNumbers(d, rows, heading) {
			if len(d.numeric) > 2 && good > 0 {
				return d, errors.New("its commas part both the cells and the decimals; save it with decimal points")
			}
			continue
		}
		if good > most {
			best, most = d, good
		}
	}
	if most <= len(rows)/2 {
		return best, errNoNumbers
	}
	if len(best.numeric) > maxChannels {
		return best, errors.New("it has more than 64 columns; save it with a sample on each line")
	}
	return best, nil
}

// splitsNumbers reports whether the commas of some rows are decimal ones.
func splitsNumbers(d dialect, rows []string, heading string) bool {
	oneHeading := heading != "" && !strings.ContainsAny(heading, ",#") && len(d.numeric) == 2 && levelUnit(heading) != 0
	return oneHeading || slices.ContainsFunc(rows, cutByComma.MatchString)
}

var padded = regexp.MustCompile(`\t| [^a-zA-Zµμ]`)

var decimalComma = regexp.MustCompile(`^[^,]*,(\d{0,2}|\d{4,}|\d+[eE].*)$|^[-+]?0,|\.\d+,`)

// dialectWith returns the dialect that a separator gives, and how many rows are all numbers in it.
func dialectWith(separator byte, rows []string) (d dialect, good int) {
	d = dialect{separator: separator, mark: '.'}
	var table [][][]byte
	for _, row := range rows {
		table = append(table, d.split(nil, []byte(row)))
		if slices.ContainsFunc(table[len(table)-1], decimalComma.Match) {
			d.mark = ','
		}
	}
	numbers := map[int]int{}
	for _, cells := range table {
		for i, cell := range cells {
			// Padding within a cell is another separator's doing.
			if _, ok := parseNumber(cell, d.mark); ok && len(cell) > 0 && !padded.Match(cell) {
				numbers[i]++
			} else if len(cell) > 0 && bytes.ContainsAny(cell, "0123456789") && i < 2 && len(cells) <= 3 {
				return d, 0
			}
		}
	}
	for i, n := range numbers {
		if n > len(rows)/2 {
			d.numeric, good = append(d.numeric, i), max(good, n)
		}
	}
	slices.Sort(d.numeric)
	return d, good
}
