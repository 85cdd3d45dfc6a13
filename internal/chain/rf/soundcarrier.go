package rf

import (
	"math"
	"math/big"

	"github.com/cvbsgen/cvbsgen/dsp"
	"github.com/cvbsgen/cvbsgen/internal/chain/sound"
	"github.com/cvbsgen/cvbsgen/internal/samples"
	"github.com/cvbsgen/cvbsgen/standard"
)

// Sound is modulated at a rate of its own, which holds the whole of its channel,
// in blocks that begin at multiples of their size.
const (
	oversampling = 8
	envelopeRate = oversampling * sound.Rate
	block        = 256
)

// soundCarrier makes the complex envelope of the sound carrier.
type soundCarrier struct {
	Sound
	track    sound.Track
	emphasis *dsp.Resampler
	afc      *afc

	i, q         samples.Window
	step         samples.Ratio // samples of the envelope in one of the signal
	interpolator *dsp.Resampler
}

func newSoundCarrier(s Sound, source sound.Source, rate standard.Rate) (*soundCarrier, error) {
	emphasis, err := dsp.NewResampler(dsp.Filter{
		Response: func(f float64) complex128 { return complex(1, 2*math.Pi*f*sound.Rate*float64(s.Emphasis)) },
		Pass:     float64(sound.HighestTone) / sound.Rate, Stop: 20e3 / sound.Rate, Tolerance: 1e-3,
	})
	return &soundCarrier{
		Sound: s, track: sound.Track{Source: source}, emphasis: emphasis, afc: new(afc),
		step: samples.NewRatio(big.NewRat(envelopeRate, 1), rate.Rat()), interpolator: dsp.NewInterpolator(4, 1),
	}, err
}

// margin is more than the interpolator reaches.
const margin = 8

// prepare makes the envelope for the signal's samples between two indices.
func (c *soundCarrier) prepare(from, to int64) error {
	first, _ := c.step.Times(from)
	last, _ := c.step.Times(to)
	first, last = (first-margin)&^(block-1), (last+margin+block)&^(block-1)
	i, at := c.i.Slide(first, last)
	q, _ := c.q.Slide(first, last)
	reach := int64(c.emphasis.Reach() + 1)
	if err := c.track.Fetch(at/oversampling-reach, last/oversampling+reach); err != nil {
		return err
	}
	for ; len(i) > 0; i, q, at = i[block:], q[block:], at+block {
		times := dsp.Timebase{Start: float64(reach), Step: 1.0 / oversampling}
		c.emphasis.Resample(i[:block], c.track.From(at/oversampling-reach), times)
		dsp.Limit(i[:block], -1, 1)
		c.modulate(i[:block], q[:block])
	}
	return nil
}

// modulate replaces the sound in i by the envelope.
func (c *soundCarrier) modulate(i, q []float32) {
	if c.Deviation == 0 {
		dsp.Scale(i, i, 1, 1)
		clear(q)
	} else {
		cycles := float64(c.Deviation) / envelopeRate // in a sample, at full scale
		phase := cycles * c.afc.apply(i)
		dsp.Scale(i, i, float32(cycles), 0)
		dsp.ModulateFrequency(q, i, phase)
		dsp.ModulateFrequency(i, i, phase+0.25)
	}
	dsp.Scale(i, i, float32(c.Amplitude()), 0)
	dsp.Scale(q, q, float32(c.Amplitude()), 0)
}

// read sets i and q to the envelope at the signal's samples from index at on.
func (c *soundCarrier) read(i, q []float32, at int64) {
	first, fraction := c.step.Times(at)
	envelope := [2][]float32{c.i.From(first - margin), c.q.From(first - margin)}
	times := dsp.Timebase{Start: margin + fraction, Step: c.step.Float()}
	c.interpolator.ResamplePair([2][]float32{i, q}, envelope, times)
}

// afc holds the mean frequency of the carrier, as a transmitter's automatic frequency
// control does, by taking a twice-smoothed mean off the sound. That costs 0.2 dB at
// 40 Hz. It counts in integers, so the phase depends on the last Memory of sound and
// on nothing earlier, and a run that starts late joins up with one that did not.
type afc struct {
	sound, means [afcLength]int64
	index        int
	mean, smooth int64 // times afcLength, and times its square
	sum          int64 // of the output, on the scale of smooth
}

const (
	afcLength = 1 << 14
	afcUnit   = 1 << 19 // full scale; times afcLength³ it still fits

	// Memory is how long sound bears on the signal.
	Memory = 2*afcLength/standard.Seconds(envelopeRate) + 0.005
)

// apply filters x, and returns the sum of all the output before it.
func (a *afc) apply(x []float32) (sum float64) {
	const scale = afcUnit * afcLength * afcLength
	sum = float64(a.sum) / scale
	for i, v := range x {
		now := int64(v * afcUnit)
		a.mean += now - a.sound[a.index]
		a.smooth += a.mean - a.means[a.index]
		a.sound[a.index], a.means[a.index], a.index = now, a.mean, (a.index+1)%afcLength
		out := now*afcLength*afcLength - a.smooth
		x[i], a.sum = float32(out)/scale, a.sum+out
	}
	return sum
}
