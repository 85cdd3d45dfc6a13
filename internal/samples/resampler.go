package samples

import (
	"math"
	"slices"

	"github.com/cvbsgen/cvbsgen/dsp"
)

// Resampler changes the sample rate of a long signal, with no delay: output 0 falls
// on input 0. It holds no signal, so goroutines may share one. The caller fetches the
// input that [Resampler.Input] names, or lets a [Stream] keep it.
type Resampler struct {
	filter *dsp.Resampler
	step   Step
}

// NewResampler returns a resampler. The filter must remove what the new rate cannot hold.
func NewResampler(filter *dsp.Resampler, step Step) Resampler { return Resampler{filter, step} }

// margin is the filter's reach, with room for an output that lies between two inputs
// and whose position is rounded up to the next.
func (r Resampler) margin() int64 { return int64(r.filter.Reach() + 2) }

// Input returns the range of input that the outputs from first to last, inclusive,
// depend on. It excludes to, and near the start of the signal from is negative.
func (r Resampler) Input(first, last int64) (from, to int64) {
	index := func(n int64) int64 { return int64(math.Floor(r.step.Position(n, 0))) }
	return index(first) - r.margin(), index(last) + r.margin()
}

// Fill sets dst to the outputs from index at on. src holds the input from index
// origin on; beyond its ends the input is taken to stay at its first and last values.
func (r Resampler) Fill(dst []float32, at int64, src []float32, origin int64) {
	r.filter.Resample(dst, src, dsp.Timebase{Start: r.step.Position(at, origin), Step: r.step.Float()})
}

// NewStream returns a stream at the start of a signal.
func (r Resampler) NewStream() *Stream { return &Stream{resampler: r} }

// Stream resamples one channel that arrives in pieces.
type Stream struct {
	resampler     Resampler
	input, output []float32
	origin        int64 // the index of input[0]
	made          int64 // the number of outputs so far
}

// Push adds a piece of input and returns the outputs that can now be made, which are
// valid until the next call. With the last piece it returns all that fall before the end.
func (s *Stream) Push(piece []float32, last bool) []float32 {
	r := s.resampler
	s.input = append(s.input, piece...)
	end := s.origin + int64(len(s.input))
	if !last {
		end -= r.margin() - 1
	}
	n := int(max(r.step.Count(end)-s.made, 0))
	s.output = slices.Grow(s.output[:0], n)[:n]
	r.Fill(s.output, s.made, s.input, s.origin)
	s.made += int64(n)

	needed, _ := r.Input(s.made, s.made)
	spent := min(max(needed-s.origin, 0), int64(len(s.input)))
	s.input = slices.Delete(s.input, 0, int(spent))
	s.origin += spent
	return s.output
}
