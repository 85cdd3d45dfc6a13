// Package receiver is the front end that the decoder and the instruments share.
// It finds the lines of a signal, recognises the standard, brings the levels to
// nominal, and locks to the colour.
package receiver

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/cvbsgen/cvbsgen/dsp"
	"github.com/cvbsgen/cvbsgen/internal/receiver/narrowband"
	"github.com/cvbsgen/cvbsgen/oscillator"
	"github.com/cvbsgen/cvbsgen/standard"
	tvsync "github.com/cvbsgen/cvbsgen/sync"
)

// Line is a received line. Its Samples are upright and in nominal volts:
// blanking is 0, and sync is as deep as the standard says.
type Line struct {
	tvsync.Received

	// For NTSC and PAL: the regenerated subcarrier, the sign of V, and the
	// burst as U + jV against that carrier.
	Carrier oscillator.Carrier
	VSwitch int
	Burst   complex128

	// Which of SECAM's two signals the line carries, or which primary of
	// line-sequential colour.
	Signal int

	// Sag is what a narrowband clamp has taken from each sample, in the units of
	// the signal. It is empty for any other raster.
	Sag []float32

	pulseless bool // by its standard
}

// Seen reports whether the line began with a pulse, or should have none.
func (l *Line) Seen() bool { return l.Pulses[0] != standard.NoPulse || l.pulseless }

// Window returns the samples between two times after 0H.
func (l *Line) Window(from, to standard.Seconds) ([]float32, dsp.Timebase) {
	return l.Time.Window(l.Samples, float64(from), float64(to))
}

// Fit fits a sine wave between two times. The result has the phase at 0H.
func (l *Line) Fit(from, to standard.Seconds, f standard.Hertz) dsp.Sine {
	x, t := l.Window(from, to)
	return dsp.FitSine(x, oscillator.Carrier{Frequency: f}.Tone(t))
}

// Field is a run of consecutive lines within one field: all of them, unless
// the signal begins, ends or loses sync there.
type Field struct {
	Lines []Line
	// Colour is the amplitude of the burst, or of SECAM's carrier at rest, as a
	// fraction of nominal. It is 0 where the colour killer has acted.
	Colour float64
	// Cycles is the number of cycles of NTSC's or PAL's subcarrier in a line, or 0.
	Cycles float64
	// Length is the lines from the last field sync to this field's, or 0 if that is not
	// known. With interlace it ends in a half. SyncLength is that of the field sync itself.
	Length, SyncLength float64
}

// Tapped is a field together with the receiver that it came from. Its members
// are private so that a public type can be defined from it and show nothing of
// this package: see decoder.Field.
type Tapped struct {
	receiver *Receiver
	field    *Field
}

// Tap pairs a field with its receiver.
func (r *Receiver) Tap(f *Field) Tapped { return Tapped{r, f} }

// Parts returns the receiver and the field.
func (t Tapped) Parts() (*Receiver, *Field) { return t.receiver, t.field }

// Options holds what is known about a signal beforehand. The zero Options suits most.
type Options struct {
	// Standard is the signal's standard; nil means to recognise it.
	Standard *standard.Standard
	// Black is the black level as a fraction of white, if the signal's file gives it.
	// It is ignored if Standard is set.
	Black *float64
	// Framing is for a signal that has no sync.
	Framing narrowband.Framing
}

// Receiver reads a signal field by field.
type Receiver struct {
	Standard standard.Standard
	Rate     standard.Rate
	// Follow lets Standard change with the colour system, unless it was given.
	Follow bool

	candidates []standard.Standard // nil if the standard was given
	usual      int                 // the number of those that are standards
	black      *float64            // from Options; nil if the standard was given
	separator  separator
	colour     colourLock // nil in monochrome
	ahead      []*Field   // read in order to recognise the standard
	spare      *Field
	timer      fieldTimer
	coming     tvsync.Received
	err        error
}

// New searches a signal for video. It recognises the standard, unless one is given.
func New(signal tvsync.Reader, rate standard.Rate, opts Options) (*Receiver, error) {
	given := opts.Standard
	if given != nil {
		if err := given.Validate(); err != nil {
			return nil, err
		}
	}
	separator, err := newSeparator(signal, rate, opts, rastersFor(given))
	if err != nil {
		return nil, err
	}
	r, found := &Receiver{Rate: rate, separator: separator}, separator.Raster()
	r.coming, r.err = separator.Next()
	switch {
	case given == nil:
		if opts.Black != nil {
			r.black = new(*opts.Black)
		}
		r.candidates, r.usual = candidatesFor(found)
		r.Standard = r.candidates[0]
		r.recognise()
	case !scans(*given, found):
		return nil, fmt.Errorf("it has %d lines, and %s has %d; name another standard, or none",
			found.Lines, given.Name, given.Raster.Lines)
	case len(given.Subcarriers()) > 0 && rate.Hertz() < given.MinRate():
		return nil, fmt.Errorf("%w; name no standard, for a picture without colour", given.CheckRate(rate))
	default:
		r.Standard = *given
		r.Standard.Raster = found
	}
	r.colour, err = newColourLock(r.Standard)
	return r, err
}

// Next returns the next field, which is valid until the next call, or io.EOF.
func (r *Receiver) Next() (*Field, error) {
	var f *Field
	if len(r.ahead) > 0 {
		f, r.ahead[0], r.ahead = r.ahead[0], nil, r.ahead[1:]
	} else if f = r.read(r.spare); f == nil {
		return nil, r.err
	}
	r.spare = f
	if r.Follow && r.candidates != nil {
		if err := r.follow(f); err != nil {
			return nil, err
		}
	}
	if r.colour != nil {
		r.colour.lock(f)
	}
	return f, nil
}

// Keep makes the latest field valid for good. The caller may give one back that it has finished with.
func (r *Receiver) Keep(finished *Field) { r.spare = finished }

// read fills a field, reusing its memory, and returns nil at the end of the signal.
func (r *Receiver) read(f *Field) *Field {
	if r.err != nil {
		return nil
	}
	raster := r.Standard.Raster
	if f == nil {
		f = &Field{Lines: make([]Line, raster.Lines/len(raster.Fields)+1)}
	}
	*f = Field{Lines: f.Lines[:0]}
	for {
		last := r.coming.Number
		f.Lines = slices.Grow(f.Lines, 1)[:len(f.Lines)+1]
		r.normalise(&f.Lines[len(f.Lines)-1], r.coming)
		r.coming, r.err = r.separator.Next()
		next := r.coming
		if r.err != nil || next.Fresh || next.Number < last || raster.FieldOf(next.Number) != raster.FieldOf(last) {
			smoothPeriods(f.Lines)
			r.timer.time(f, raster)
			return f
		}
	}
}

func (r *Receiver) normalise(l *Line, from tvsync.Received) {
	samples := slices.Grow(l.Samples[:0], len(from.Samples))[:len(from.Samples)]
	gain := r.Gain(&Line{Received: from})
	dsp.Scale(samples, from.Samples, float32(gain), float32(-gain*from.Blanking))
	*l = Line{
		Received:  from,
		Sag:       append(l.Sag[:0], r.separator.Sag()...),
		pulseless: r.Standard.Raster.PulseAt(standard.Position(from.Number)) == standard.NoPulse,
	}
	l.Samples = samples
}

// Levels returns the standard's levels, with black where [Options.Black] puts it.
func (r *Receiver) Levels() standard.Levels {
	levels := r.Standard.Levels
	if r.black != nil {
		levels.Black = standard.Volts(*r.black) * levels.White
	}
	return levels
}

// Gain returns the factor by which a line's samples have been multiplied.
// Where there is no sync, a line's Depth is the height of white.
func (r *Receiver) Gain(l *Line) float64 {
	return float64(cmp.Or(-r.Standard.Levels.Sync, r.Standard.Levels.White)) / l.Depth
}

// Time returns the time of a line's 0H since the start of the signal.
func (r *Receiver) Time(l *Line) standard.Seconds {
	return standard.Seconds(l.Start.Since(tvsync.Instant{})) * r.Rate.Period()
}

// Length returns the duration of the signal, once Next has returned io.EOF.
func (r *Receiver) Length() standard.Seconds {
	return standard.Seconds(r.separator.Length()) * r.Rate.Period()
}

// Elapsed returns the time from one line's 0H to another's.
func Elapsed(from, to *Line) standard.Seconds {
	return standard.Seconds(to.Start.Since(from.Start) * to.Time.Step)
}
