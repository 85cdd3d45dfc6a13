package receiver

import (
	"math"
	"math/cmplx"

	"github.com/cvbsgen/cvbsgen/dsp"
	"github.com/cvbsgen/cvbsgen/standard"
)

// fewLines is too few for their bursts to show much.
const fewLines = 3

// timeScale is the time in which the crystal runs. A wrong or wavering clock
// stretches the lines and the subcarrier alike, and so does a disc player; then
// the subcarrier is steady in lines. From tape it is steady in seconds, while
// the lines jitter.
type timeScale struct {
	inLines       bool
	nominal, mean standard.Seconds // line periods
}

func (t timeScale) elapsed(from, to *Line) standard.Seconds {
	if t.inLines {
		return t.nominal * standard.Seconds(math.Round(float64(Elapsed(from, to)/t.mean)))
	}
	return Elapsed(from, to) * t.nominal / t.mean
}

// during returns a frequency of the crystal as it is in the samples of a line.
func (t timeScale) during(l *Line, f standard.Hertz) standard.Hertz {
	if t.inLines {
		return f * standard.Hertz(t.nominal/l.Period)
	}
	return f * standard.Hertz(t.nominal/t.mean)
}

// survey is what the bursts of a field show without any loop.
type survey struct {
	timeScale
	fitted    standard.Hertz // the frequency at which they were fitted
	step      complex128     // the sum of their turns from line to line, beyond the nominal
	parity    int            // the first line's index in the V switch
	amplitude float64        // of the part that is coherent from line to line
	swing     float64        // cycles by which the turns into even lines and into odd lines differ
	coherence float64        // that part's share of the power
}

func (b *burstLock) timeScale(f *Field) timeScale {
	return timeScale{nominal: b.raster.LineRate.Period(), mean: f.Lines[len(f.Lines)/2].Period}
}

// survey fits the bursts, and finds the time scale in which they are steadier.
func (b *burstLock) survey(f *Field, scale timeScale) survey {
	const lone = 0.9 // of the weight of bursts that agree
	scale.inLines = false
	fitted := scale.during(nil, b.frequency)
	var power float64
	b.bursts = b.bursts[:0]
	for i := range f.Lines {
		var fit dsp.Sine
		if l := &f.Lines[i]; l.Seen() {
			fit = l.Fit(b.gate.From, b.gate.To, fitted)
		}
		b.bursts, power = append(b.bursts, fit.Phasor), power+2*fit.Power
	}
	s := b.steps(f, scale)
	scale.inLines = true
	if other := b.steps(f, scale); cmplx.Abs(other.step) > cmplx.Abs(s.step) {
		s = other
	}
	lines := float64(len(f.Lines))
	steady := cmplx.Abs(s.step) * lines / max(lines-1, 1) // there is one step fewer than lines
	// Of a few lines, perhaps only one has a burst. It shows no error of frequency.
	if len(f.Lines) <= fewLines {
		for _, burst := range b.bursts {
			if own := lone * real(burst*cmplx.Conj(burst)); own > 2*steady {
				steady, s.step = own, complex(own, 0)
			}
		}
	}
	if s.fitted, s.amplitude = fitted, math.Sqrt(steady/lines); s.amplitude > b.killer() {
		s.coherence = steady / power
	}
	return s
}

// steps compares each burst with the one before. What is left of their
// difference, once the V switch is allowed for, is the error of frequency.
func (b *burstLock) steps(f *Field, scale timeScale) survey {
	var sums [2]complex128 // into the even and the odd lines
	for i := 1; i < len(f.Lines); i++ {
		before, l := &f.Lines[i-1], &f.Lines[i]
		faster := scale.during(l, b.frequency) - scale.during(before, b.frequency)
		nominal := turn(float64(b.frequency)*float64(scale.elapsed(before, l)) + float64(faster)*float64(b.middle()))
		sums[i%2] += b.bursts[i] * cmplx.Conj(b.bursts[i-1]*nominal)
	}
	s := survey{timeScale: scale}
	if even, odd := cmplx.Abs(sums[0]), cmplx.Abs(sums[1]); min(even, odd) > max(even, odd)/4 {
		s.swing = math.Abs(cycles(sums[0] * cmplx.Conj(sums[1])))
	}
	for parity := range b.VSwitch {
		swing := b.nominal(b.vSwitch(parity)) / b.nominal(b.vSwitch(parity+1))
		if sum := sums[0]/swing + sums[1]*swing; parity == 0 || real(sum) > real(s.step) {
			s.step, s.parity = sum, parity
		}
	}
	return s
}
