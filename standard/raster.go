package standard

import (
	"errors"
	"math"
	"time"
)

// Raster is the scanning half of a standard: where the pulses and the picture
// lie. Times run between half-amplitude points; rise times are 10–90 %.
type Raster struct {
	Lines    int // in a frame, numbered from 1
	LineRate Rate

	SyncWidth, EqualisingWidth, BroadWidth Seconds
	SyncRise                               Seconds
	// FieldSync lists the half lines that differ from the rule: a line sync
	// at the start of a line, unless SyncWidth is 0, and nothing in its middle.
	FieldSync []PulseRun
	// SyncKind is the shape of its broad pulses, and SyncGap the gap of SerratedSync.
	SyncKind SyncKind
	SyncGap  Seconds
	// Slips lists the lines that are not as long as LineRate says.
	Slips []Slip

	PictureStart Seconds // after 0H
	FrontPorch   Seconds // from the end of the picture to the next 0H
	BlankingRise Seconds
	Fields       []Field
	Aspect       float64 // of the analogue picture: along the lines, over across them
	// Vertical lines run from bottom to top, and advance from right to left. Rows
	// and widths still follow the scan; see [Raster.Upright].
	Vertical bool

	Grid      Grid
	Bandwidth Hertz // of the widest system that broadcasts this raster
	MinRate   Hertz // the lowest sample rate that carries its pulses and porches

	// T is the Nyquist interval after which test pulses are named (2T),
	// and ModulatedPulse the half-amplitude duration of the 20T or 12.5T one,
	// which is 0 on a raster that never had colour.
	T, ModulatedPulse Seconds
	Multiburst        []Hertz
}

// Position is a point in the frame in lines, a multiple of one half: 1 is 0H
// of line 1, and 3.5 is the middle of line 3.
type Position float64

// Pulse is a kind of synchronising pulse.
type Pulse int

// The kinds of pulse.
const (
	NoPulse Pulse = iota
	LineSync
	Equalising
	Broad
)

// String returns the name of the pulse in lower case.
func (p Pulse) String() string {
	names := [...]string{"none", "line sync", "equalising", "broad"}
	return names[min(uint(p), uint(len(names)-1))]
}

// PulseRun puts a pulse at every half line from First to Last inclusive.
type PulseRun struct {
	Pulse       Pulse
	First, Last Position
}

// Field says which lines of one field carry picture.
type Field struct {
	From, To Position // the picture ends at To
	TopRow   int      // the row of the frame that its first line shows
}

// Grid places a frame of pixels on the raster, as BT.601 does.
type Grid struct {
	Clock  Rate // pixels a second
	Origin int  // clocks from 0H to pixel 0
	Width  int
	Rows   int // every line with picture, half lines included

	// Digital video may leave rows out: it holds DigitalRows from DigitalTop on.
	DigitalTop, DigitalRows int
	// PixelAspect is the customary width and height of a pixel.
	PixelAspect [2]int
}

// Time returns the instant after 0H of pixel x.
func (g Grid) Time(x float64) Seconds { return Seconds(x+float64(g.Origin)) * g.Clock.Period() }

// Pixel is the inverse of Time.
func (g Grid) Pixel(t Seconds) float64 { return float64(t/g.Clock.Period()) - float64(g.Origin) }

// FrameRate returns the number of frames a second.
func (r Raster) FrameRate() Rate { return r.meanLineRate().Times(1, int64(r.Lines)) }

// FieldRate returns the number of fields a second.
func (r Raster) FieldRate() Rate { return r.meanLineRate().Times(int64(len(r.Fields)), int64(r.Lines)) }

// Frames returns the whole number of frames that lasts nearest to d, at least 1.
func (r Raster) Frames(d time.Duration) int64 {
	return max(1, int64(math.Round(d.Seconds()*float64(r.FrameRate().Hertz()))))
}

// FieldLines returns the number of lines in a field, which with interlace ends in a half.
func (r Raster) FieldLines() float64 { return float64(r.Lines) / float64(len(r.Fields)) }

// SameFamily reports whether a receiver that is set for one raster would show the
// other: their fields are within a twelfth of each other's length.
func (r Raster) SameFamily(other Raster) bool {
	return math.Abs(r.FieldLines()/other.FieldLines()-1) < 1.0/12
}

// PictureEnd returns the time after 0H at which a whole line's picture ends.
func (r Raster) PictureEnd() Seconds { return r.LineRate.Period() - r.FrontPorch }

// FieldOf returns the field, from 0, in which a line begins.
func (r Raster) FieldOf(line int) int { return (line - 1) * len(r.Fields) / r.Lines }

// PulseAt returns the pulse that begins at p.
func (r Raster) PulseAt(p Position) Pulse {
	for _, run := range r.FieldSync {
		if run.First <= p && p <= run.Last {
			return run.Pulse
		}
	}
	if p == Position(int(p)) && r.SyncWidth > 0 {
		return LineSync
	}
	return NoPulse
}

// FieldSyncAt returns where the first broad pulse of a field begins, or 0 if it
// has none. Fields count from 0.
func (r Raster) FieldSyncAt(field int) Position {
	for _, run := range r.FieldSync {
		if run.Pulse == Broad && int(run.First-0.5)*len(r.Fields)/r.Lines == field {
			return run.First
		}
	}
	return 0
}

// Width returns the width of a kind of pulse, 0 for NoPulse.
func (r Raster) Width(p Pulse) Seconds {
	switch p {
	case LineSync:
		return r.SyncWidth
	case Equalising:
		return r.EqualisingWidth
	case Broad:
		return r.BroadWidth
	default:
		return 0
	}
}

// PictureOn returns the row of the frame that a line shows, and when its
// picture begins and ends. ok is false for a line of field blanking.
func (r Raster) PictureOn(line int) (row int, from, to Seconds, ok bool) {
	start := Position(line)
	for _, f := range r.Fields {
		if start+1 <= f.From || start >= f.To {
			continue
		}
		period := r.LineRate.Period()
		from = Seconds(max(f.From-start, 0))*period + r.PictureStart
		to = Seconds(min(f.To-start, 1))*period - r.FrontPorch
		return f.TopRow + (line-int(f.From))*len(r.Fields), from, to, true
	}
	return 0, 0, 0, false
}

// Validate reports a raster that cannot be scanned, such as the zero Raster.
func (r Raster) Validate() error {
	g := r.Grid
	switch {
	case r.Lines <= 0 || len(r.Fields) == 0 || r.FieldRate().IsZero():
		return errors.New("the raster has no lines, fields or line rate; start from standard.Lookup")
	case g.Clock.IsZero() || g.Width < 2 || g.Rows <= 0 || g.DigitalRows <= 0 || !(r.Aspect > 0):
		return errors.New("the raster has no grid of pixels; start from standard.Lookup")
	case !(r.SyncRise > 0 && r.BlankingRise > 0 && r.T > 0 && r.PictureStart < r.PictureEnd()):
		return errors.New("the raster has no rise times or no active line; start from standard.Lookup")
	}
	return nil
}
