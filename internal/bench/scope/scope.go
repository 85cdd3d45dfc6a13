// Package scope draws a signal as the instruments of a television bench do.
package scope

import (
	"errors"
	"fmt"
	"image"
	"io"
	"math"
	"slices"
	"sync"

	"github.com/cvbsgen/cvbsgen/dsp"
	"github.com/cvbsgen/cvbsgen/internal/receiver"
	"github.com/cvbsgen/cvbsgen/standard"
	tvsync "github.com/cvbsgen/cvbsgen/sync"
)

// Request says what to draw.
type Request struct {
	Signal tvsync.Reader
	Rate   standard.Rate
	// Recorded is the file's sample rate, which for I/Q may differ from Rate.
	Recorded   standard.Rate
	Standard   *standard.Standard // nil to recognise it
	Black      *float64           // as a fraction of white; nil if the file does not give it
	Calibrated bool               // the samples are volts
	Name       string             // for the title

	Units Units
	Line  int // for the line view; 0 for one in the middle of the first field
	// From and To limit the horizontal axis, in µs after 0H or in MHz. NaN leaves an end alone.
	From, To float64
}

// Units names a graticule's unit.
type Units string

// The units. Without a choice, a standard that is specified in IRE gets those.
const (
	Millivolts Units = "mv"
	IRE        Units = "ire"
)

// View is one kind of drawing.
type View struct {
	Name string
	// Zooms says whether it obeys From and To, and OneLine whether it obeys Line.
	Zooms, OneLine bool
	Draw           func(Request) (image.Image, error)
}

func (v View) String() string { return v.Name }

// Views lists the views, the default first.
var Views = []View{
	{"waveform", true, false, onFrames(waveform)},
	{"line", true, true, onFrames(oneLine)},
	{"field", false, false, onFrames(fieldIntervals)},
	{"vector", false, false, vectorscope},
	{"spectrum", true, false, spectrum},
	{"pulse-cross", false, false, onFrames(pulseCross)},
}

// frames is the first two frames of a signal, or as much as there is.
type frames struct {
	Request
	std    standard.Standard
	lines  []receiver.Line // in true volts where those are known
	smooth *dsp.Resampler  // the vectorscope's filter, once it has been used
}

func onFrames(draw func(*frames) (image.Image, error)) func(Request) (image.Image, error) {
	return func(r Request) (image.Image, error) {
		f, err := readFrames(r)
		if err != nil {
			return nil, err
		}
		return draw(f)
	}
}

func readFrames(r Request) (*frames, error) {
	rx, err := receiver.New(r.Signal, r.Rate, receiver.Options{Standard: r.Standard, Black: r.Black})
	if err != nil {
		return nil, err
	}
	f := &frames{Request: r, std: rx.Standard}
	for !f.full() {
		field, err := rx.Next()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return nil, err
		}
		f.add(field)
	}
	f.unclamp(rx)
	return f, nil
}

func (f *frames) full() bool { return len(f.lines) >= 2*f.std.Raster.Lines }

// add keeps a copy of a field's lines.
func (f *frames) add(field *receiver.Field) {
	for _, l := range field.Lines {
		l.Samples, l.Sag = slices.Clone(l.Samples), slices.Clone(l.Sag)
		f.lines = append(f.lines, l)
	}
}

// unclamp puts back the hum and tilt that the receiver's clamp has taken out,
// and the true volts where those are known.
func (f *frames) unclamp(rx *receiver.Receiver) {
	var mean float64
	for _, l := range f.lines {
		mean += l.Blanking / float64(len(f.lines))
	}
	for _, l := range f.lines {
		gain, scale := rx.Gain(&l), 1.0
		if f.Calibrated {
			scale = 1 / math.Abs(gain)
		}
		dsp.Scale(l.Samples, l.Samples, float32(scale), float32(scale*gain*(l.Blanking-mean)))
		dsp.AddScaled(l.Samples[:len(l.Sag)], l.Sag, float32(scale*gain))
	}
}

// run returns count lines in a row from one with the given number, or failing
// that the longest part of such a run.
func (f *frames) run(first, count int) (longest []receiver.Line) {
	offset := func(i int) int { return (f.lines[i].Number - first + f.std.Raster.Lines) % f.std.Raster.Lines }
	for i := 0; i < len(f.lines); {
		end := i
		for end < len(f.lines) && offset(end) < count && (end == i || offset(end) > 0 && !f.lines[end].Fresh) {
			end++
		}
		if end-i > len(longest) {
			longest = f.lines[i:end]
		}
		i = max(end, i+1)
	}
	return longest
}

// unnumbered reports whether the signal is a few lines without field sync.
func (f *frames) unnumbered() bool { return len(f.lines) > 0 && f.lines[0].Unnumbered }

// needsFieldSync returns an error if there is none.
func (f *frames) needsFieldSync() error {
	if !f.unnumbered() {
		return nil
	}
	const text = "its %d lines have no field sync; choose the waveform, line, vector or spectrum view"
	return fmt.Errorf(text, len(f.lines))
}

// pictureLines returns the whole lines of picture in one frame.
func (f *frames) pictureLines() (lines []receiver.Line) {
	r := f.std.Raster
	for _, l := range f.lines[:min(len(f.lines), r.Lines)] {
		if _, from, to, ok := r.PictureOn(l.Number); ok && to-from > l.Period/2 && !l.Partial {
			lines = append(lines, l)
		}
	}
	return lines
}

// zoom returns the horizontal range, within the given limits.
func (r Request) zoom(low, high float64, unit string) (from, to float64, err error) {
	from, to = low, high
	if !math.IsNaN(r.From) {
		from = max(r.From, low)
	}
	if !math.IsNaN(r.To) {
		to = min(r.To, high)
	}
	if narrowest := (high - low) / 1e4; !(to-from > narrowest) {
		err = fmt.Errorf("there is nothing to draw in that range; choose one within %.3g to %.3g %s, "+
			"at least %.1g wide", low, high, unit, narrowest)
	}
	return from, to, err
}

// sinc reads between the samples, so that a trace is the signal and not its dots joined up.
var sinc = sync.OnceValue(func() *dsp.Resampler { return dsp.NewInterpolator(8, 1) })

// sweep returns n readings of a line, evenly from one time to another.
func sweep(l *receiver.Line, from, to standard.Seconds, n int) ([]float32, dsp.Timebase) {
	x, t := make([]float32, n), dsp.Timebase{Start: float64(from), Step: float64(to-from) / float64(n-1)}
	sinc().Resample(x, l.Samples, t.Within(l.Time))
	return x, t
}
