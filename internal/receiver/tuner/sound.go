package tuner

import (
	"fmt"
	"math"
	"math/cmplx"

	"github.com/cvbsgen/cvbsgen/dsp"
	"github.com/cvbsgen/cvbsgen/internal/chain/rf"
	"github.com/cvbsgen/cvbsgen/internal/samples"
	"github.com/cvbsgen/cvbsgen/standard"
)

// The sound carrier comes down in two steps, and is detected at the second.
const (
	wideRate   = 32 * SoundRate
	narrowRate = 8 * SoundRate
)

// soundDetector is an intercarrier receiver: it takes the sound carrier after the
// vision carrier has been locked, so that a tuner's drift and phase noise cancel.
type soundDetector struct {
	rf.Sound
	oscillator dsp.Tone
	mixer      dsp.Mixer
	mixed      pair
	channel    [2]cascade
	audio      *samples.Stream
	previous   complex128
	detected   []float32

	held  []float32 // until there is enough to find its mean
	mean  float64   // of the detector's output: mistuning in FM, the carrier in AM
	ready bool
	// in and out are the memory of the de-emphasis.
	in, out float64
	given   int64
	samples []float32

	meter soundMeter
	track *Track
}

// Listen turns the sound detector on, before the first Read. If there is a track, the sound
// goes to it, with full deviation or full modulation at ±1.
func (t *Tuner) Listen(track *Track) error {
	sound, rate := t.System.Sound, t.carrier.rate
	if !t.HasSound() {
		return fmt.Errorf("it has no sound carrier %v above the vision carrier; "+
			"check the system, and that the band reaches so far", sound.Spacing)
	}
	// Flat to 90 kHz, and shut before NICAM or a second carrier.
	wide := newResampler(rate, wideRate, wideRate/2, 4)
	narrow := newResampler(wideRate, narrowRate, 135*kHz, 7)
	t.sound = &soundDetector{
		Sound: sound, oscillator: dsp.Tone{Frequency: float64(sound.Spacing / rate)}, track: track,
		channel: [2]cascade{{wide.NewStream(), narrow.NewStream()}, {wide.NewStream(), narrow.NewStream()}},
		audio:   newResampler(narrowRate, narrowRate, 18*kHz, 16).NewStream(),
	}
	if track != nil {
		track.first = int64(math.Round(float64(t.at/2) * float64(SoundRate/rate)))
	}
	return nil
}

// HasSound reports whether the system's sound carrier is there.
func (t *Tuner) HasSound() bool { return t.hasSound(t.System.Sound.Spacing) }

func (d *soundDetector) push(locked pair, last bool) {
	n := len(locked[0])
	d.mixed.resize(n)
	clear(d.mixed[0])
	clear(d.mixed[1])
	mixDown(&d.mixer, d.mixed, locked, d.oscillator)
	d.oscillator = d.oscillator.From(n)
	d.oscillator.Phase -= math.Floor(d.oscillator.Phase)

	d.detect(d.channel[0].push(d.mixed[0], last), d.channel[1].push(d.mixed[1], last))
	d.held = append(d.held, d.audio.Push(d.detected, last)...)
	const enough = int(narrowRate / 25)
	if !d.ready && len(d.held) < enough && !last {
		return
	}
	if !d.ready {
		d.mean, d.ready = taperedMean(d.held), true
	}
	d.finish(d.held, last)
	d.held = d.held[:0]
}

// detect gives fractions of full deviation, or the envelope.
func (d *soundDetector) detect(i, q []float32) {
	d.detected = d.detected[:0]
	for k := range i {
		z := complex(float64(i[k]), float64(q[k]))
		size, step := cmplx.Abs(z), cmplx.Phase(z*cmplx.Conj(d.previous))/(2*math.Pi)
		d.meter.addCarrier(size, step)
		d.previous = z
		if d.Deviation > 0 {
			size = step * float64(narrowRate/d.Deviation)
		}
		d.detected = append(d.detected, float32(size))
	}
}

// taperedMean needs no whole number of cycles of what is in x.
func taperedMean(x []float32) float64 {
	var total, weights float64
	for i, v := range x {
		w := 1 - math.Cos(2*math.Pi*(float64(i)+0.5)/float64(len(x)))
		total, weights = total+w*float64(v), weights+w
	}
	return total / weights
}

// finish takes off the mean, de-emphasises, and lowers the rate.
func (d *soundDetector) finish(x []float32, last bool) {
	const settling = 2 * math.Pi * float64(2/narrowRate) // a high-pass at 2 Hz
	k := 2 * float64(d.Emphasis) * float64(narrowRate)   // of the bilinear transform
	d.samples = d.samples[:0]
	for i, v := range x {
		sound := float64(v) - d.mean
		d.mean += settling * sound
		if d.Deviation == 0 {
			sound /= max(d.mean, math.SmallestNonzeroFloat32)
		}
		if d.given > settled && (!last || len(x)-i > settled) {
			d.meter.peak = max(d.meter.peak, math.Abs(sound))
		}
		if k > 0 {
			d.in, d.out = sound, (sound+d.in+(k-1)*d.out)/(k+1)
			sound = d.out
		}
		if d.given%int64(narrowRate/SoundRate) == 0 {
			d.samples = append(d.samples, float32(sound))
		}
		d.given++
	}
	if d.track != nil {
		d.track.add(d.samples, last)
	}
}

// settled is the number of samples at either end in which the filters ring.
const settled = 512

// soundMeter reads the sound carrier. It fits a line to the phase, which the
// modulation disturbs far less than it does a count of cycles.
type soundMeter struct {
	n, amplitude       float64
	phase, sum, moment float64
	peak               float64
}

func (m *soundMeter) addCarrier(amplitude, step float64) {
	m.phase += step
	m.amplitude, m.sum, m.moment = m.amplitude+amplitude, m.sum+m.phase, m.moment+m.n*m.phase
	m.n++
}

// SoundReading describes the sound carrier over all that has been read.
type SoundReading struct {
	Spacing standard.Hertz
	// Amplitude is the mean, in the units of the I/Q.
	Amplitude float64
	// Peak is the greatest fraction of full deviation or of full modulation.
	Peak float64
}

// Sound returns a reading, or NaN if the sound detector is off.
func (t *Tuner) Sound() SoundReading {
	if t.sound == nil {
		return SoundReading{standard.Hertz(math.NaN()), math.NaN(), math.NaN()}
	}
	m := t.sound.meter
	slope := 12 * (m.moment - m.sum*(m.n-1)/2) / (m.n * (m.n*m.n - 1))
	return SoundReading{t.sound.Spacing + narrowRate*standard.Hertz(slope), m.amplitude / m.n, m.peak}
}
