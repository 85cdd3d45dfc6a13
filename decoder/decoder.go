// Package decoder turns composite video back into pictures.
//
// It finds the lines, the levels and the polarity from the samples, and recognises
// most standards. Two kinds must be named in [Options]: secam-sumdiff, which it would
// take for secam, and line-sequential colour, which it would take for monochrome. A
// standard without sync may need its framing and polarity set by hand.
package decoder

import (
	"errors"
	"fmt"
	"io"
	"math"

	"github.com/cvbsgen/cvbsgen/internal/receiver"
	"github.com/cvbsgen/cvbsgen/internal/receiver/narrowband"
	"github.com/cvbsgen/cvbsgen/picture"
	"github.com/cvbsgen/cvbsgen/standard"
	tvsync "github.com/cvbsgen/cvbsgen/sync"
)

// Options holds the decoder's choices. The zero Options suits most.
type Options struct {
	// Standard is the signal's standard; nil means to recognise it.
	Standard *standard.Standard
	// Black is the signal's black level as a fraction of white, for a signal whose
	// file gives it: a picture without black cannot show whether there is set-up.
	// Nil means the level of the standard that is recognised. It is ignored if
	// Standard is set.
	Black *float64
	// Method is one of the standard's [Methods]; empty means the first.
	Method Method
	// Jobs is the number of goroutines; 0 means one for each processor. It has
	// no effect on the pictures.
	Jobs int
	// OnGap, if set, is called for each stretch of the signal that has no sync.
	OnGap func(Gap)
	// OnField, if set, is called with each field before it is decoded, in order,
	// from within [Decoder.Next]. The fields of skipped frames are included.
	OnField func(Field)

	// Shift and Invert are for a standard without sync, whose signal does not show
	// where frames begin or which way up it is. Shift makes frames begin that many
	// lines later, and may be fractional. Invert reverses the polarity that was found.
	Shift  float64
	Invert bool
}

// Gap is a stretch without sync, in time since the start of the signal. The
// flywheel carries the decoder through a short one. A frame that loses more
// than a quarter of its lines to a long one is skipped.
type Gap struct{ From, To standard.Seconds }

// Field is a field of the signal, or the part of one that was received. It is
// valid only during the call to [Options.OnField].
type Field receiver.Tapped

// Span returns the times at which the field's first line begins and its last
// line ends, since the start of the signal.
func (f Field) Span() (from, to standard.Seconds) {
	rx, field := receiver.Tapped(f).Parts()
	last := &field.Lines[len(field.Lines)-1]
	return rx.Time(&field.Lines[0]), rx.Time(last) + last.Period
}

// Decoder decodes one signal. It holds nothing that needs closing, and is for
// one goroutine at a time.
type Decoder struct {
	receiver *receiver.Receiver
	fields   *fieldDecoder
	opts     Options

	frame    *picture.Frame
	filled   []bool // the rows of frame that have been decoded
	pending  *receiver.Field
	coloured bool // whether any of them has colour
	started  bool
	skipped  int

	last   receiver.Line    // the latest line, without its samples
	synced standard.Seconds // the end of the latest line with a pulse
}

// New searches the start of a signal for video. If there is none its error
// wraps [tvsync.ErrNoSignal]. The samples may have any gain, offset and polarity.
func New(signal tvsync.Reader, rate standard.Rate, opts Options) (*Decoder, error) {
	if signal == nil {
		return nil, errors.New("the decoder has no signal to read")
	}
	if opts.Jobs < 0 {
		return nil, fmt.Errorf("%d is not a number of jobs; give 1 or more", opts.Jobs)
	}
	const maxShift = 1000
	if !(math.Abs(opts.Shift) <= maxShift) {
		return nil, fmt.Errorf("a shift of %g lines is out of range; keep it within a frame", opts.Shift)
	}
	if opts.Black != nil && !(math.Abs(*opts.Black) < 1) {
		return nil, fmt.Errorf("a black level of %g is out of range; give it as a fraction of white", *opts.Black)
	}
	r, err := receiver.New(signal, rate, receiver.Options{
		Standard: opts.Standard,
		Black:    opts.Black,
		Framing:  narrowband.Framing{Shift: opts.Shift, Invert: opts.Invert},
	})
	if err != nil {
		return nil, err
	}
	r.Follow = opts.Method == ""
	grid := r.Standard.Raster.Grid
	d := &Decoder{receiver: r, opts: opts, frame: picture.NewFrame(grid), filled: make([]bool, grid.Rows)}
	if err := d.followStandard(); err != nil {
		return nil, err
	}
	return d, nil
}

// followStandard prepares for the fields of the receiver's present standard.
func (d *Decoder) followStandard() (err error) {
	std := d.Standard()
	if d.fields == nil || d.fields.name != std.Name {
		std.Levels = d.receiver.Levels()
		d.fields, err = newFieldDecoder(std, d.receiver.Rate, d.opts)
	}
	return err
}

// Standard returns the standard that is being decoded. Unless Options named it
// or a method, it changes when the signal's colour system does.
func (d *Decoder) Standard() standard.Standard { return d.receiver.Standard }

// Coloured reports whether the latest frame has colour. It has none in a
// monochrome standard, or where the colour killer has acted.
func (d *Decoder) Coloured() bool { return d.coloured }

// Skipped returns the number of frames so far that were begun but left out,
// because the signal starts, ends or loses sync in them.
func (d *Decoder) Skipped() int { return d.skipped }

// Next returns the next frame, which is valid until the next call. At the end
// of the signal it returns io.EOF. Rows are lines of the scan, even vertical ones.
func (d *Decoder) Next() (*picture.Frame, error) {
	for {
		ended, err := d.fillFrame()
		if err != nil {
			return nil, err
		}
		if d.complete(ended) {
			d.started = true
			return d.frame, nil
		}
		if ended {
			d.noteGap(d.receiver.Length())
			return nil, io.EOF
		}
	}
}

// fillFrame decodes the fields of one frame, and reports whether the signal
// ended before it did.
func (d *Decoder) fillFrame() (ended bool, err error) {
	clear(d.filled)
	d.coloured = false
	for begun := false; ; begun = true {
		if d.pending == nil {
			if d.pending, err = d.nextField(); errors.Is(err, io.EOF) {
				return true, nil
			} else if err != nil {
				return false, err
			}
		}
		if begun && !d.continues(&d.pending.Lines[0]) {
			return false, nil
		}
		if err := d.followStandard(); err != nil {
			return false, err
		}
		d.watchSync(d.pending)
		d.coloured = d.coloured || d.pending.Colour > 0
		d.fields.decode(d.frame, d.filled, d.pending)
		d.last, d.pending = d.pending.Lines[len(d.pending.Lines)-1], nil
		if d.last.Number == d.Standard().Raster.Lines {
			return false, nil
		}
	}
}

func (d *Decoder) nextField() (*receiver.Field, error) {
	f, err := d.receiver.Next()
	if err == nil && d.opts.OnField != nil {
		d.opts.OnField(Field(d.receiver.Tap(f)))
	}
	return f, err
}

// continues reports whether a line belongs to the same frame as the last, as it
// may even after sync was lost and found again.
func (d *Decoder) continues(l *receiver.Line) bool {
	lines := l.Number - d.last.Number
	return lines > 0 && math.Abs(float64(receiver.Elapsed(&d.last, l)/l.Period)-float64(lines)) < 2
}

// complete blacks out the missing rows of the frame, and reports whether it is
// worth showing. One that the signal's start or end has cut is not.
func (d *Decoder) complete(ended bool) bool {
	missing := 0
	for y, filled := range d.filled {
		if !filled {
			missing++
			row := d.frame.Slice(y)
			clear(row.Y)
			clear(row.U)
			clear(row.V)
		}
	}
	grid := d.Standard().Raster.Grid
	cut := ended || !d.started && !d.filled[d.Standard().Raster.Fields[0].TopRow]
	ok := missing == 0 || missing <= grid.Rows/4 && !cut
	if !ok && missing < grid.Rows {
		d.skipped++
	}
	return ok
}

func (d *Decoder) watchSync(f *receiver.Field) {
	for i := range f.Lines {
		if l := &f.Lines[i]; l.Seen() || l.Cut {
			d.noteGap(d.receiver.Time(l))
			d.synced += l.Period
		}
	}
}

// noteGap takes a time at which sync is present or the signal ends. Up to a
// line at either end of the signal is no gap, only a part of a line.
func (d *Decoder) noteGap(until standard.Seconds) {
	least := d.Standard().Raster.LineRate.Period() / 2
	if d.synced == 0 || until == d.receiver.Length() {
		least *= 2.1
	}
	if until-d.synced > least && d.opts.OnGap != nil {
		d.opts.OnGap(Gap{d.synced, until})
	}
	d.synced = until
}
