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
	// KeepTime repeats a frame for each that is skipped or missing, so that the pictures
	// last as long as the signal, to within a frame at either end.
	KeepTime bool
	// Warn, if set, is told once of each thing about the signal that has been allowed for.
	Warn func(error)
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
	store    *fieldStore // nil unless the method is 3-D
	opts     Options

	canvas, shown canvas
	pieces        []bool // the rows that skipped frames have left on the canvas
	lacked        int    // rows, in the latest frame that was complete enough
	pending       *receiver.Field
	stored        *slot // its place in the store, if any
	clock         clock
	skipped       int

	started, waiting, ended bool // waiting is set while the canvas holds a frame to give out
	unlike                  int  // fields in a row whose interlace is not the raster's
	toldUnlike              bool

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
	d := &Decoder{receiver: r, opts: opts, canvas: newCanvas(grid), pieces: make([]bool, grid.Rows)}
	if err := d.followStandard(); err != nil {
		return nil, err
	}
	if d.fields.threeD != nil {
		d.store = newFieldStore(r, d.fields, opts.Jobs, d.warn)
	}
	return d, nil
}

// followStandard prepares for the fields of the receiver's present standard.
func (d *Decoder) followStandard() (err error) {
	std := d.Standard()
	if d.fields == nil || d.fields.name != std.Name {
		std.Levels = d.receiver.Levels()
		gain := gainControl{std: std, loose: d.opts.Standard == nil && len(std.Raster.Fields) == 1, warn: d.warn}
		d.fields, err = newFieldDecoder(gain, d.receiver.Rate, d.opts)
	}
	return err
}

// Standard returns the standard that is being decoded. Unless Options named it
// or a method, it changes when the signal's colour system does.
func (d *Decoder) Standard() standard.Standard { return d.receiver.Standard }

// Coloured reports whether the latest frame has colour. It has none in a
// monochrome standard, or where the colour killer has acted.
func (d *Decoder) Coloured() bool { return d.shown.coloured }

// Skipped returns the number of frames so far that were begun but left out,
// because the signal starts, ends or loses sync in them.
func (d *Decoder) Skipped() int { return d.skipped }

// Next returns the next frame, which is valid until the next call. At the end
// of the signal it returns io.EOF. Rows are lines of the scan, even vertical ones.
func (d *Decoder) Next() (*picture.Frame, error) {
	if !d.waiting && !d.ended {
		switch err := d.decodeFrame(); {
		case err == nil:
			d.waiting = true
			d.clock.expect(d.canvas.span)
		case !errors.Is(err, io.EOF):
			return nil, err
		case d.started:
			d.clock.end(d.receiver.Length())
			fallthrough
		default:
			d.ended = true
		}
	}
	switch {
	case d.opts.KeepTime && d.clock.owed > 0:
		d.clock.repeat()
		if d.shown.Frame == nil { // before the first frame, there is only that to show
			d.shown.coloured = d.canvas.coloured
			return d.canvas.Frame, nil
		}
	case d.waiting:
		d.show()
	default:
		return nil, io.EOF
	}
	return d.shown.Frame, nil
}

// show gives out the frame that waits. A frame that may be repeated is not drawn over.
func (d *Decoder) show() {
	spare := d.shown
	d.shown, d.waiting, d.clock.latest = d.canvas, false, d.canvas.span
	switch {
	case !d.opts.KeepTime:
	case spare.Frame == nil:
		d.canvas = newCanvas(d.Standard().Raster.Grid)
	default:
		d.canvas = spare
	}
}

func (d *Decoder) warn(err error) {
	if d.opts.Warn != nil {
		d.opts.Warn(err)
	}
}
