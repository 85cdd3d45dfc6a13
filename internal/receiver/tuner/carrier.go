package tuner

import (
	"math"
	"math/cmplx"
	"slices"

	"github.com/cvbsgen/cvbsgen/dsp"
	"github.com/cvbsgen/cvbsgen/standard"
)

// follower brings the vision carrier to 0 Hz and 0°.
//
// An oscillator takes off its frequency. What is left of its phase is read from the
// mean of each half line, smoothed over those before and after, so that nothing lags
// and there is no time to lock. That is done before the Nyquist slope: near the
// carrier both sidebands are there, and the picture cannot pull the phase.
type follower struct {
	rate       standard.Hertz
	chunk      int // samples
	swapped    bool
	oscillator dsp.Tone
	mixer      dsp.Mixer

	split, held, locked pair
	// means holds the mean of each chunk in held, and of some before them.
	means []complex128
	past  int

	phase           complex128 // of the latest chunk given
	cycles, samples float64    // of the carrier so far
}

const (
	chunkLength   = 32 * standard.Microsecond
	chunksInBlock = 64
	// smoothing is the reach in chunks, which follows phase noise up to 2 kHz.
	smoothing = 4
	// maxPull, for one block, is 10 kHz a second. It keeps the oscillator from
	// wandering off while there is no signal.
	maxPull standard.Hertz = 20
)

func newFollower(s *Survey, rate standard.Hertz) *follower {
	return &follower{
		rate: rate, chunk: int(float64(chunkLength)*float64(rate)+7) &^ 7, swapped: s.Swapped,
		oscillator: dsp.Tone{Frequency: float64(s.Carrier / rate)},
	}
}

func (f *follower) block() int { return chunksInBlock * f.chunk }

// push takes a block of interleaved I and Q, or less at the end. What it
// returns is valid until the next call.
func (f *follower) push(iq []float32, last bool) pair {
	f.mix(iq)
	chunks := len(f.means) - f.past
	if !last {
		chunks -= smoothing
	}
	n := min(chunks*f.chunk, len(f.held[0]))
	f.locked.resize(n)
	var slip float64 // cycles
	for k := range chunks {
		phase := f.phaseOf(f.past + k)
		if f.phase != 0 {
			slip += cmplx.Phase(phase/f.phase) / (2 * math.Pi)
		}
		from, to := k*f.chunk, min((k+1)*f.chunk, n)
		turnBack(f.locked.part(from, to), f.held.part(from, to), complex64(phase))
		f.phase = phase
	}
	f.held.drop(n)
	stale := max(f.past+chunks-smoothing, 0)
	f.means, f.past = slices.Delete(f.means, 0, stale), f.past+chunks-stale

	f.cycles, f.samples = f.cycles+slip+f.oscillator.Frequency*float64(n), f.samples+float64(n)
	limit := float64(maxPull / f.rate)
	f.oscillator.Frequency += min(max(slip/float64(2*f.block()), -limit), limit)
	return f.locked
}

func (f *follower) mix(iq []float32) {
	f.split.resize(f.chunk)
	for part := range slices.Chunk(iq, 2*f.chunk) {
		n, start := len(part)/2, len(f.held[0])
		i, q := f.split[0][:n], f.split[1][:n]
		for k := range i {
			i[k], q[k] = part[2*k], part[2*k+1]
		}
		if f.swapped {
			i, q = q, i
		}
		for k := range f.held {
			f.held[k] = append(f.held[k], make([]float32, n)...)
		}
		mixed := f.held.part(start, start+n)
		mixDown(&f.mixer, mixed, pair{i, q}, f.oscillator)
		f.oscillator = f.oscillator.From(n)
		f.means = append(f.means, complex(sum(mixed[0]), sum(mixed[1])))
	}
	f.oscillator.Phase -= math.Floor(f.oscillator.Phase)
}

// phaseOf returns the carrier's phase in a chunk, as a number of size 1.
func (f *follower) phaseOf(chunk int) complex128 {
	var z complex128
	for k := max(chunk-smoothing, 0); k <= min(chunk+smoothing, len(f.means)-1); k++ {
		z += f.means[k] * complex(float64(smoothing+1-max(k-chunk, chunk-k)), 0)
	}
	if size := cmplx.Abs(z); size > 0 {
		return z / complex(size, 0)
	}
	return 1
}

func (f *follower) meanFrequency() standard.Hertz { return f.rate * standard.Hertz(f.cycles/f.samples) }

func turnBack(dst, src pair, phase complex64) {
	dsp.Scale(dst[0], src[0], real(phase), 0)
	dsp.AddScaled(dst[0], src[1], imag(phase))
	dsp.Scale(dst[1], src[1], real(phase), 0)
	dsp.AddScaled(dst[1], src[0], -imag(phase))
}

func sum(x []float32) float64 {
	var a, b, c, d float32
	for ; len(x) >= 4; x = x[4:] {
		a, b, c, d = a+x[0], b+x[1], c+x[2], d+x[3]
	}
	for _, v := range x {
		a += v
	}
	return float64(a + b + c + d)
}
