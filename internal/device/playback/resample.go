package playback

import (
	"slices"

	"github.com/cvbsgen/cvbsgen/dsp"
	"github.com/cvbsgen/cvbsgen/internal/samples"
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

// resampler changes the rate of interleaved channels.
type resampler struct {
	streams         []*samples.Stream
	channel, output []float32
}

func newResampler(from, to standard.Rate, channels int) *resampler {
	const cutOff = (PassBand + 0.5) / 2
	stretch := max(float64(from.Hertz()/to.Hertz()), 1) * 0.5 / cutOff
	shared := samples.NewResampler(dsp.NewInterpolator(lobes, stretch), samples.NewExactStep(from.Rat(), to.Rat()))
	r := new(resampler)
	for range channels {
		r.streams = append(r.streams, shared.NewStream())
	}
	return r
}

// push takes interleaved samples, and returns those that can now be made.
func (r *resampler) push(input []float32, last bool) []float32 {
	channels := len(r.streams)
	for c, stream := range r.streams {
		r.channel = r.channel[:0]
		for i := c; i < len(input); i += channels {
			r.channel = append(r.channel, input[i])
		}
		made := stream.Push(r.channel, last)
		if c == 0 {
			size := len(made) * channels
			r.output = slices.Grow(r.output[:0], size)[:size]
		}
		for i, x := range made {
			r.output[i*channels+c] = x
		}
	}
	return r.output
}
