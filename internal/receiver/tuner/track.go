package tuner

import (
	"math"
	"slices"
	"sync"

	"github.com/cvbsgen/cvbsgen/dsp"
	"github.com/cvbsgen/cvbsgen/standard"
)

// SoundRate is the sample rate of a track.
const SoundRate = 48 * kHz

// Track holds sound until the pictures that it belongs to have been decoded. One
// goroutine may fill it while another reads.
type Track struct {
	mutex   sync.Mutex
	samples []float32
	first   int64 // the index of samples[0]; before it there is silence
	ended   bool
}

// kept bounds the sound that waits for a picture.
const kept = int(30 * SoundRate)

func (t *Track) add(x []float32, last bool) {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	t.samples, t.ended = append(t.samples, x...), last
	if len(t.samples) > kept {
		t.drop(kept / 4)
	}
}

func (t *Track) drop(n int) { t.samples, t.first = slices.Delete(t.samples, 0, n), t.first+int64(n) }

// Feed returns a function that adds baseband sound of some rate to the track.
func (t *Track) Feed(rate standard.Hertz) func(x []float32, last bool) {
	var steps cascade
	if rate > wideRate {
		steps, rate = cascade{newResampler(rate, narrowRate, narrowRate/2, 3).NewStream()}, narrowRate
	}
	steps = append(steps, newResampler(rate, SoundRate, min(rate, SoundRate)/2, 16).NewStream())
	return func(x []float32, last bool) { t.add(steps.push(x, last), last) }
}

var sinc = sync.OnceValue(func() *dsp.Resampler { return dsp.NewInterpolator(16, 1) })

// Cut fills dst with the sound between two times, stretched to fit, and forgets what
// came before. It reports false if that has not all arrived yet.
func (t *Track) Cut(dst []float32, from, to standard.Seconds) bool {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	position := func(at standard.Seconds) float64 { return float64(at)*float64(SoundRate) - float64(t.first) }
	start, end, reach := position(from), position(to), float64(sinc().Reach()+1)
	if !t.ended && end+reach > float64(len(t.samples)) {
		return false
	}
	sinc().Resample(dst, t.samples, dsp.Timebase{Start: start, Step: (end - start) / float64(len(dst))})
	t.drop(int(min(max(math.Floor(end-2*reach), 0), float64(len(t.samples)))))
	return true
}
