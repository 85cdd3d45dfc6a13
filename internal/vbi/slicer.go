package vbi

import (
	"sync"

	"github.com/cvbsgen/cvbsgen/dsp"
	"github.com/cvbsgen/cvbsgen/internal/receiver"
	"github.com/cvbsgen/cvbsgen/standard"
)

var sinc = sync.OnceValue(func() *dsp.Resampler { return dsp.NewInterpolator(8, 1) })

// points is how many times each symbol is looked at.
const points = 8

// slicer finds a waveform's symbols on a line.
type slicer struct {
	*waveform
	raster standard.Raster
	// The symbols may begin so much early or late, and last so much longer in
	// proportion. aperture is the number of points in the middle of each that count.
	slack     standard.Seconds
	stretches []float64
	aperture  int

	x      []float32
	levels []float32
}

// reading is the levels of a line's symbols, on the way to being sliced.
type reading struct {
	levels    []float32
	threshold float32
}

// read returns the levels, where the known symbols fit best, unless too few of them are right.
func (s *slicer) read(l *receiver.Line) (r reading, ok bool) {
	const faintest = 0.3 // of the nominal level
	best := float32(faintest * s.high)
	for _, stretch := range s.stretches {
		speed := float64(l.Period / s.raster.LineRate.Period())
		step := speed * (1 + stretch) * float64(s.period) / points
		shifts := int(2 * float64(s.slack) / step)
		s.x = append(s.x[:0], make([]float32, s.symbols*points+shifts)...)
		start := speed*float64(s.start-s.slack) + float64(l.Jitter) + step*(points-float64(s.aperture-1))/2
		t := dsp.Timebase{Start: start, Step: step}
		sinc().Resample(s.x, l.Samples, t.Within(l.Time))
		for shift := range shifts {
			if low, high := s.knownLevels(s.x[shift:]); high-low > best {
				best, ok, r.threshold, s.levels = high-low, true, (low+high)/2, s.levels[:0]
				for i := range s.symbols {
					s.levels = append(s.levels, s.level(s.x[shift:], i))
				}
			}
		}
	}
	r.levels = s.levels
	return r, ok && s.agrees(r)
}

func (s *slicer) level(x []float32, symbol int) (sum float32) {
	for _, v := range x[symbol*points:][:s.aperture] {
		sum += v
	}
	return sum / float32(s.aperture)
}

func (s *slicer) knownLevels(x []float32) (low, high float32) {
	var sums, counts [2]float32
	for i, c := range []byte(s.known) {
		if c == '0' || c == '1' {
			sums[c-'0'], counts[c-'0'] = sums[c-'0']+s.level(x, i), counts[c-'0']+1
		}
	}
	return sums[0] / counts[0], sums[1] / counts[1]
}

// agrees allows one wrong symbol in sixteen.
func (s *slicer) agrees(r reading) bool {
	known, wrong := 0, 0
	for i, c := range []byte(s.known) {
		if c == '0' || c == '1' {
			known++
			if r.levels[i] > r.threshold != (c == '1') {
				wrong++
			}
		}
	}
	return wrong <= known/16
}

// word slices the symbols from first on, in groups of a size.
func (r reading) word(first, group int) (w word) {
	for ; first+group <= len(r.levels); first += group {
		var sum float32
		for _, level := range r.levels[first:][:group] {
			sum += level - r.threshold
		}
		w = append(w, sum > 0)
	}
	return w
}
