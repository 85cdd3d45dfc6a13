package playback

import (
	"math"
	"math/big"
	"slices"

	"github.com/cvbsgen/cvbsgen/dsp"
	"github.com/cvbsgen/cvbsgen/standard"
)

const (
	// PassBand is the fraction of the lower rate up to which resampling is flat.
	// From half that rate up nothing passes.
	PassBand = 0.42
	// lobes gives a transition as narrow as that.
	lobes = 24

	// maxDecimation keeps the filter's table small.
	maxDecimation = 32
)

// resampler changes the rate of a stream. It keeps the instant of each output as
// an exact fraction, so that it cannot drift.
type resampler struct {
	filter *dsp.Resampler
	// step is the input samples for each output, and next is where the next output falls in held.
	step, next *big.Rat
	held       [][]float32 // the input of each channel that is still needed
	channel    []float32
	output     []float32
}

func newResampler(from, to standard.Rate, channels int) *resampler {
	const cutOff = (PassBand + 0.5) / 2
	stretch := max(float64(from.Hertz()/to.Hertz()), 1) * 0.5 / cutOff
	return &resampler{
		filter: dsp.NewInterpolator(lobes, stretch), step: new(big.Rat).Quo(from.Rat(), to.Rat()), next: new(big.Rat),
		held: make([][]float32, channels),
	}
}

// push takes interleaved samples, and returns those that can now be made.
func (r *resampler) push(input []float32, last bool) []float32 {
	channels := len(r.held)
	for c := range r.held {
		for i := c; i < len(input); i += channels {
			r.held[c] = append(r.held[c], input[i])
		}
	}
	end, margin := len(r.held[0]), r.filter.Reach()+1
	if !last {
		end -= margin
	}
	n := r.outputsBefore(end)
	r.channel, r.output = slices.Grow(r.channel[:0], n)[:n], slices.Grow(r.output[:0], n*channels)[:n*channels]
	for c, held := range r.held {
		r.filter.Resample(r.channel, held, dsp.Timebase{Start: float(r.next), Step: float(r.step)})
		for i, x := range r.channel {
			r.output[i*channels+c] = x
		}
	}

	r.next.Add(r.next, new(big.Rat).Mul(r.step, whole(n)))
	spent := min(max(int(float(r.next))-margin, 0), len(r.held[0]))
	r.next.Sub(r.next, whole(spent))
	for c := range r.held {
		r.held[c] = slices.Delete(r.held[c], 0, spent)
	}
	return r.output
}

// outputsBefore counts the outputs that fall before an input sample.
func (r *resampler) outputsBefore(sample int) int {
	span := new(big.Rat).Sub(whole(sample), r.next)
	return max(int(math.Ceil(float(span.Quo(span, r.step)))), 0)
}

func whole(n int) *big.Rat { return big.NewRat(int64(n), 1) }

func float(r *big.Rat) float64 {
	x, _ := r.Float64()
	return x
}
