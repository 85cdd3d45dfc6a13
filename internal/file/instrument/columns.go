package instrument

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/cvbsgen/cvbsgen/internal/file/pcm"
	"github.com/cvbsgen/cvbsgen/internal/setting"
)

// columns gathers the rows of a table, and learns what each column is.
type columns struct {
	*spool
	all    []column
	latest []float64
	time   int // the column that is labelled so, or −1

	stated, volts float64 // the rate and the unit of level, from a preamble; or 0
	dropped, held int64   // rows without a value: at the start, and later
}

type column struct {
	label            string
	first, low, high float64
	rises, falls     int64
	fractional       bool
	digits           int
}

// isAxis reports whether it only ever goes one way, as times and indices do.
func (c column) isAxis() bool { return (c.rises == 0) != (c.falls == 0) }

func (r *reader) newColumns(labels []string) (c *columns, err error) {
	c = &columns{latest: make([]float64, len(labels)), time: -1}
	for i, label := range labels {
		c.all = append(c.all, column{label: label})
		if c.time < 0 && len(labels) > 1 && timeLabel.MatchString(label) {
			c.time = i
		}
	}
	c.spool, err = r.newSpool(len(labels))
	return c, err
}

// add takes a row. A cell without a value repeats the one above it.
func (c *columns) add(row []number) error {
	if c.rows == 0 && !c.begin(row) {
		c.dropped++
		return nil
	}
	for i, n := range row {
		x, column := n.value, &c.all[i]
		switch {
		case !n.known():
			c.held++
			continue
		case x > c.latest[i]:
			column.rises++
			column.high = math.Max(column.high, x)
		case x < c.latest[i]:
			column.falls++
			column.low = math.Min(column.low, x)
		}
		c.latest[i], column.digits = x, max(column.digits, n.digits)
		column.fractional = column.fractional || x != math.Trunc(x)
	}
	return c.spool.add(c.latest)
}

// begin reports whether a row has a sample to begin with.
func (c *columns) begin(row []number) bool {
	if !slices.ContainsFunc(row[min(1, len(row)-1):], number.known) {
		return false
	}
	for i, n := range row {
		if n.known() {
			c.latest[i], c.all[i].first, c.all[i].low, c.all[i].high = n.value, n.value, n.value, n.value
		}
	}
	return true
}

// restarts reports whether a row's time goes back to near the start.
func (c *columns) restarts(row []number) bool {
	if c.time < 0 {
		return false
	}
	t := c.all[c.time]
	return t.falls == 0 && t.rises > 2 && row[c.time].value < (t.low+t.high)/2
}

// channels returns the columns that may hold a signal. Of those that are named, the user's is the only one.
func (r *reader) channels(c *columns) (indices []int, err error) {
	var names []string
	for i, column := range c.all {
		if column.isAxis() && i < len(c.all)-1 || i == c.time {
			continue
		}
		if names = append(names, column.label); r.Variable == "" || isNamed(column.label, r.Variable) {
			indices = append(indices, i)
		}
	}
	last := c.all[len(c.all)-1]
	switch {
	case len(indices) == 0:
		return nil, errNoVariable(r.Variable, slices.DeleteFunc(names, func(s string) bool { return s == "" }))
	case len(indices) == 1 && last.falls == 0 && !last.fractional && last.high-last.low == float64(c.rows-1):
		return nil, errCount
	case len(indices) > maxChannels:
		return nil, errors.New("it has more than 64 channels; save only the one with the video")
	}
	return indices, nil
}

var errCount = errors.New("its numbers only count the rows; save it with the samples")

// isNamed reports whether a label is a name, perhaps with a unit or as a voltage.
func isNamed(label, name string) bool {
	label, name = strings.ToLower(label), strings.ToLower(name)
	rest, begins := strings.CutPrefix(label, name)
	return label == "v("+name+")" || begins && (rest == "" || strings.ContainsAny(rest[:1], " (["))
}

func errNoVariable(name string, names []string) error {
	if len(names) == 0 {
		return setting.LeaveOut.For(setting.Invalidf("its columns have no names"), "variable")
	}
	return setting.Invalidf("it has nothing called %q.\nThe choices are %s", name, setting.SomeOf(names))
}

// adopt describes the recording that the columns make.
func (r *reader) adopt(c *columns) error {
	if err := c.flush(); err != nil || c.rows == 0 {
		return err
	}
	channels, err := r.channels(c)
	if err != nil {
		return err
	}
	r.noteUnknown(c.dropped, c.held)
	r.Channels, r.Samples, r.Recording.Type = len(channels), c.rows, pcm.F32
	axis, err := r.findAxis(c)
	if err != nil {
		return err
	}
	whole := r.findScales(c, channels, axis.seconds > 0)
	if axis.uneven {
		return r.resample(c.spool, axis, channels, false)
	}
	if !whole || r.Scales != nil {
		r.From = c.reading(channels, appendFloat)
		return nil
	}
	low, high := math.Inf(1), math.Inf(-1)
	for _, i := range channels {
		low, high = min(low, c.all[i].low), max(high, c.all[i].high)
	}
	r.From = c.reading(channels, appendCode)
	return r.findCodes(low, high)
}

func (r *Recording) noteUnknown(dropped, held int64) {
	if dropped > 0 {
		first := strings.TrimPrefix(setting.Plural(dropped, "sample"), "1 ")
		r.notef("it has no value in its first %s, and is read from there on", first)
	}
	if held > 0 {
		r.notef("where it has no value, in %s, the one before is held", setting.Plural(held, "sample"))
	}
}

// findScales sets them if the channels are volts, and reports whether they are all whole numbers.
func (r *reader) findScales(c *columns, channels []int, timed bool) (whole bool) {
	const mostVolts = 100
	whole = true
	for _, i := range channels {
		column := c.all[i]
		whole = whole && !column.fractional
		unit := cmp.Or(levelUnit(column.label), c.volts)
		if unit == 0 && timed && column.fractional && column.high-column.low < mostVolts &&
			!otherUnit.MatchString(column.label) {
			unit = 1 // an oscilloscope that gives seconds gives volts
		}
		r.Scales = append(r.Scales, pcm.Scale{CodesPerVolt: 1 / cmp.Or(unit, math.Inf(1))})
	}
	// A channel that is not in volts is a logic signal beside those that are.
	if !slices.ContainsFunc(r.Scales, func(s pcm.Scale) bool { return s.CodesPerVolt != 0 }) {
		r.Scales = nil
	}
	for i := range r.Scales {
		r.Scales[i].CodesPerVolt = cmp.Or(r.Scales[i].CodesPerVolt, 1)
	}
	return whole
}

func appendFloat(dst []byte, x float64) []byte {
	return le.AppendUint32(dst, math.Float32bits(float32(x)))
}

func appendCode(dst []byte, x float64) []byte { return le.AppendUint32(dst, uint32(int64(x))) }

// reading returns a [Recording.From] for some columns.
func (s *spool) reading(channels []int, put func([]byte, float64) []byte) func(int64) io.Reader {
	return func(sample int64) io.Reader {
		rows := s.from(sample)
		return &producer{produce: func(dst []byte) ([]byte, error) {
			if !rows.next() {
				return dst, rows.err
			}
			for _, i := range channels {
				dst = put(dst, rows.row[i])
			}
			return dst, nil
		}}
	}
}

// findCodes settles the bits and the sign of whole numbers that lie between two values.
func (r *reader) findCodes(low, high float64) (err error) {
	const fewest, most, stretch = 8, 32, 1 << 22
	needed := math.Ceil(math.Log2(high + 1))
	if low < 0 {
		needed = 1 + math.Ceil(math.Log2(max(-low, high+1)))
	}
	bits := cmp.Or(r.Bits, r.Source.Type.Bits(), max(int(needed), fewest))
	if needed > float64(min(bits, most)) {
		return fmt.Errorf("its codes run from %.0f to %.0f, which takes more than %d bits; check what was saved",
			low, high, min(bits, most))
	}
	r.Recording.Type = pcm.Type{Bytes: 4, Signed: r.Source.Type.Signed || low < 0, Width: bits}
	if r.Source.Type != (pcm.Type{}) || low < 0 {
		return nil
	}
	head, err := io.ReadAll(io.LimitReader(r.From(0), stretch))
	if err != nil {
		return err
	}
	if r.Recording.Type, err = r.Recording.Type.Narrowed(bits, head, r.Channels); r.Recording.Type.Signed {
		r.notef("its codes are taken for two's complement in %d bits", bits)
	}
	return err
}
