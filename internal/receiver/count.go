package receiver

import (
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/cvbsgen/cvbsgen/dsp"
	"github.com/cvbsgen/cvbsgen/standard"
)

// Counting the cycles of subcarrier in a line.
//
// The turn from one burst to the next gives the fraction of a cycle exactly, and says
// nothing of the whole number. A wrong one turns every hue right round across the
// picture. Three things can tell: what is usual, the slope of phase within the burst,
// and that slope within patches of plain colour.

// lattice is the counts that explain the turn from burst to burst. With a V switch they
// lie half a cycle apart, since the other parity explains half a turn.
type lattice struct{ origin, spacing float64 }

func (l lattice) nearest(count float64) float64 {
	return count - math.Remainder(count-l.origin, l.spacing)
}

func (l lattice) holds(count, within float64) bool { return math.Abs(count-l.nearest(count)) < within }

// estimate is a count, and its standard error.
type estimate struct{ count, doubt float64 }

// admits reports whether a burst that gave the estimate could have some count.
func (e estimate) admits(count float64) bool {
	const bias = 4 // that an echo or a narrow filter can give
	return math.Abs(count-e.count) < bias+5*e.doubt
}

// count returns the cycles in a line.
func (b *burstLock) count(f *Field, s survey) float64 {
	const exact, near, fieldsBetween = 0.06, 0.15, 8
	possible := lattice{b.assumed() + cycles(s.step), 1 / float64(len(b.VSwitch))}
	burst := b.countInBurst(f, s)
	if !burst.admits(b.assumed()) { // too far off for the picture to be read
		return possible.nearest(burst.count)
	}
	usual := b.usualCounts(s, possible, burst)
	if len(usual) == 1 && math.Abs(usual[0]-burst.count)+4*burst.doubt < possible.spacing {
		return usual[0]
	}
	// The picture takes time to read, so it is asked only now and then, or if the burst has news.
	if b.asked--; b.asked < 0 || math.Abs(burst.count-b.assumed()) > max(possible.spacing/2, 2.5*burst.doubt) {
		p := b.countInPicture(f, s)
		if b.asked = fieldsBetween; p.doubt < exact && possible.holds(p.count, near) && burst.admits(p.count) {
			b.confirmed = p.count
		}
	}
	switch {
	case possible.holds(b.confirmed, near) && burst.admits(b.confirmed):
		return possible.nearest(b.confirmed)
	case burst.doubt < exact && possible.holds(burst.count, exact):
		return possible.nearest(burst.count)
	case len(usual) > 0:
		return usual[0]
	case burst.doubt < possible.spacing:
		return possible.nearest(burst.count)
	default:
		return possible.nearest(b.assumed())
	}
}

// usualCounts returns those that are possible of two: the standard's, which survives an
// error of speed, and the count that the standard's crystal gives in lines of any length.
func (b *burstLock) usualCounts(s survey, possible lattice, burst estimate) (counts []float64) {
	const slack = 0.08 // a crystal and a sampling clock that are 300 ppm apart
	for _, period := range []standard.Seconds{s.nominal, s.mean} {
		count := float64(b.Subcarrier.Frequency.Hertz()) * float64(period)
		known := len(counts) > 0 && math.Abs(count-counts[0]) < 2*slack
		if !known && possible.holds(count, slack) && burst.admits(count) {
			counts = append(counts, possible.nearest(count))
		}
	}
	return counts
}

// countInBurst compares the halves of the bursts.
func (b *burstLock) countInBurst(f *Field, s survey) estimate {
	const stride = 5
	half := (b.gate.To - b.gate.From) / 2
	var turns []float64
	var early, late float64
	for i := 0; i < len(f.Lines); i += stride {
		if l := &f.Lines[i]; cmplx.Abs(b.bursts[i]) > s.amplitude/2 {
			frequency := s.during(l, b.frequency)
			first := l.Fit(b.gate.From, b.gate.From+half, frequency).Phasor
			second := l.Fit(b.gate.From+half, b.gate.To, frequency).Phasor
			turns = append(turns, cycles(second*cmplx.Conj(first)))
			early, late = early+cmplx.Abs(first), late+cmplx.Abs(second)
		}
	}
	if len(turns) < 2 || early*late == 0 {
		return estimate{b.assumed(), math.Inf(1)}
	}
	mean, deviation := stat.MeanStdDev(turns, nil)
	// Whatever bends the envelope bends the phase too.
	bent := math.Log(late/early) / (4 * math.Pi)
	halves := float64(s.mean / half)
	return estimate{b.assumed() + mean*halves, math.Hypot(deviation/math.Sqrt(float64(len(turns))), bent) * halves}
}

// countInPicture compares neighbouring patches that have the same saturation.
func (b *burstLock) countInPicture(f *Field, s survey) estimate {
	const stride, width = 5, 1.2 * standard.Microsecond
	const purity, alike, fewest = 0.7, 0.2, 30
	var turns []float64
	for i := 0; i < len(f.Lines); i += stride {
		l := &f.Lines[i]
		_, from, to, _ := b.raster.PictureOn(l.Number)
		var before dsp.Sine
		for at := from; at+width < to && l.Seen(); at += width {
			fit := l.Fit(at, at+width, s.during(l, b.frequency))
			if tonePower(fit) < purity*fit.Power || cmplx.Abs(fit.Phasor) < s.amplitude/3 {
				fit = dsp.Sine{}
			} else if math.Abs(tonePower(before)/tonePower(fit)-1) < alike {
				turns = append(turns, cycles(fit.Phasor*cmplx.Conj(before.Phasor)))
			}
			before = fit
		}
	}
	if len(turns) < fewest {
		return estimate{b.assumed(), math.Inf(1)}
	}
	slices.Sort(turns)
	n, patches := len(turns), float64(s.mean/width)
	// For normal errors, the quartiles are about as far apart as the median's own error times √n.
	return estimate{b.assumed() + turns[n/2]*patches, (turns[3*n/4] - turns[n/4]) / math.Sqrt(float64(n)) * patches}
}
