package rf

import (
	"fmt"
	"math"
	"math/big"

	"github.com/cvbsgen/cvbsgen/dsp"
	"github.com/cvbsgen/cvbsgen/internal/chain/sound"
	"github.com/cvbsgen/cvbsgen/internal/samples"
	"github.com/cvbsgen/cvbsgen/standard"
)

// Tuning places a system's channel in the I/Q band.
type Tuning struct {
	System *System
	// Offset is the vision carrier's distance from the centre of the band.
	Offset standard.Hertz
}

const (
	// sidebandLoss is reached half a megahertz below the vestige, and at the sound
	// carrier. The most that any system asks for is 42 dB.
	sidebandLoss = 48
	// soundSidebands is how far they reach either side of their carrier.
	soundSidebands = 150 * kHz
)

func (s *System) transition() standard.Hertz { return min(s.Sound.Spacing-s.Main, 0.5*megahertz) }

// LeastRate returns the lowest sample rate that holds the video, and the channel at its offset.
func (t Tuning) LeastRate() standard.Hertz {
	s := t.System
	return 2 * max(s.Main+s.transition(), s.Vestige+s.transition()-t.Offset, s.Sound.Spacing+soundSidebands+t.Offset)
}

// Check reports a standard or a rate that does not suit the tuning.
func (t Tuning) Check(std standard.Standard, rate standard.Rate) error {
	const roundTo = 100 * kHz
	if least := t.LeastRate(); !(rate.Hertz() >= least) {
		least = standard.Hertz(math.Ceil(float64(least/roundTo))) * roundTo
		return fmt.Errorf("%v cannot hold system %s with its vision carrier at %v; raise the rate to %v",
			rate.Hertz(), t.System, t.Offset, least)
	}
	return t.System.Carries(std)
}

// Modulator is a stage that takes composite video, in volts, to I and Q, where the
// vision carrier has a peak amplitude of 1. That carrier's phase is 0 at sample 0.
type Modulator struct {
	blanking, perVolt float32
	sideband          *dsp.Sideband
	vision, sound     samples.Ratio // the carriers' cycles in a sample
	soundCarrier      *soundCarrier // nil for vision alone
}

// NewModulator returns a modulator. With a nil source there is no sound carrier.
func NewModulator(t Tuning, std standard.Standard, rate standard.Rate, source sound.Source) (m *Modulator, err error) {
	if err := t.Check(std, rate); err != nil {
		return nil, err
	}
	s := t.System
	perSample := func(f standard.Hertz) float64 { return float64(f / rate.Hertz()) }
	cycles := func(f standard.Hertz) samples.Ratio {
		return samples.NewRatio(new(big.Rat).SetFloat64(float64(f)), rate.Rat())
	}
	blanking, perVolt := s.Envelope(std.Levels)
	m = &Modulator{
		blanking: float32(blanking), perVolt: float32(perVolt),
		vision: cycles(t.Offset), sound: cycles(t.Offset + s.Sound.Spacing),
	}
	m.sideband, err = dsp.NewSideband(perSample(-s.Vestige), perSample(s.Main), perSample(s.transition()), sidebandLoss)
	if err != nil {
		return nil, err
	}
	if source != nil {
		m.soundCarrier, err = newSoundCarrier(s.Sound, source, rate)
	}
	return m, err
}

// Channels implements samples.Stage.
func (*Modulator) Channels() int { return 2 }

// Reach implements samples.Stage.
func (m *Modulator) Reach() (before, after int) { return m.sideband.Reach(), m.sideband.Reach() }

// Prepare implements samples.Stage.
func (m *Modulator) Prepare(from, to int64) error {
	if m.soundCarrier == nil {
		return nil
	}
	return m.soundCarrier.prepare(from, to)
}

// NewWorker implements samples.Stage.
func (m *Modulator) NewWorker() samples.Worker { return (&worker{Modulator: m}).work }

type worker struct {
	*Modulator
	visionMixer, soundMixer dsp.Mixer
	envelope                []float32
	sum, part               [2][]float32 // I and Q
}

// work takes short stretches, which stay in the fastest cache from one step to the next.
func (w *worker) work(dst, video []float32, at int64) {
	const stretch = 1024
	overlap := 2 * w.sideband.Reach()
	if w.envelope == nil {
		w.envelope = make([]float32, stretch+overlap)
		for k := range w.sum {
			w.sum[k], w.part[k] = make([]float32, stretch), make([]float32, stretch)
		}
	}
	for ; len(dst) > 0; at += stretch {
		n := min(stretch, len(dst)/2)
		w.modulate(dst[:2*n], video[:n+overlap], at)
		dst, video = dst[2*n:], video[n:]
	}
}

func (w *worker) modulate(dst, video []float32, at int64) {
	dsp.Scale(w.envelope, video, w.perVolt, w.blanking)
	if w.vision == (samples.Ratio{}) {
		w.sideband.Split(w.sum[0], w.sum[1], w.envelope[:len(video)])
	} else {
		w.sideband.Split(w.part[0], w.part[1], w.envelope[:len(video)])
		clear(w.sum[0])
		clear(w.sum[1])
		w.addPart(&w.visionMixer, w.vision, at)
	}
	if n := len(dst) / 2; w.soundCarrier != nil {
		w.soundCarrier.read(w.part[0][:n], w.part[1][:n], at)
		w.addPart(&w.soundMixer, w.sound, at)
	}
	dsp.Interleave(dst, w.sum[0], w.sum[1])
}

// addPart adds the part, times a complex carrier, to the sum.
func (w *worker) addPart(mixer *dsp.Mixer, cycles samples.Ratio, at int64) {
	_, phase := cycles.Times(at)
	mixer.Modulate(w.sum[0], w.part[0], w.part[1], dsp.Tone{Phase: phase + 0.25, Frequency: cycles.Float()})
	mixer.Modulate(w.sum[1], w.part[0], w.part[1], dsp.Tone{Phase: phase, Frequency: cycles.Float()})
}
