// Package sync deals in lines. Its [Generator] says where each 0H falls among
// the samples, and when the line's pulses and gates open and close. Its
// [Separator] finds the lines of a signal again.
//
// Import it as tvsync beside the standard library's package of the same name.
package sync

import (
	"math"

	"github.com/cvbsgen/cvbsgen/standard"
)

// Instant is a time in samples since sample 0, never rounded to a whole one.
type Instant struct {
	Sample   int64
	Fraction float64 // from 0 up to 1
}

// Ceil returns the first sample at or after the instant.
func (t Instant) Ceil() int64 {
	if t.Fraction > 0 {
		return t.Sample + 1
	}
	return t.Sample
}

// Since returns the number of samples from u to t.
func (t Instant) Since(u Instant) float64 {
	return float64(t.Sample-u.Sample) + (t.Fraction - u.Fraction)
}

// plus returns the instant so many samples later.
func (t Instant) plus(samples float64) Instant {
	whole := math.Floor(t.Fraction + samples)
	return Instant{t.Sample + int64(whole), t.Fraction + samples - whole}
}

// Gate is an interval between half-amplitude points, in time after 0H.
// The zero Gate never opens.
type Gate struct{ From, To standard.Seconds }

// Opens reports whether the gate is open at any time.
func (g Gate) Opens() bool { return g.To > g.From }

// Line is the timing of one line. It owns the samples from Start.Ceil() up to
// End.Ceil().
type Line struct {
	Index  int64 // lines before this one since sample 0
	Frame  int64 // frames before this one
	Field  int   // within the frame, from 0
	Number int   // within the frame, from 1
	// Surplus marks a blank line that a [Recount] has added. It repeats the last Number.
	Surplus bool

	Start, End Instant // this 0H and the next
	// Period is the nominal length of the line, in which its gates are given.
	// The whole line is longer by the fraction Stretch.
	Period  standard.Seconds
	Stretch float64

	// Pulses holds the sync pulses that begin at 0H, in the middle of the line
	// and at the next 0H. The last is here because its edge starts early. Field
	// sync without a gap at 0H has the first begin sooner, or the second.
	Pulses [3]Gate

	// Picture is Unblanked, on the lines that show a row of the picture.
	Unblanked, Picture Gate
	Row                int // of the picture, where Picture opens

	// Burst is the burst gate of NTSC and PAL, and VSwitch the sign of V.
	// Both are zero in other systems.
	Burst   Gate
	VSwitch int
}

// Duration returns the time from this 0H to the next.
func (l *Line) Duration() standard.Seconds { return l.Period * standard.Seconds(1+l.Stretch) }
