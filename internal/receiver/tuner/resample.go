package tuner

import (
	"github.com/cvbsgen/cvbsgen/dsp"
	"github.com/cvbsgen/cvbsgen/internal/samples"
	"github.com/cvbsgen/cvbsgen/standard"
)

// newResampler loses 6 dB at cut. The transition band is about 4/lobes of that wide.
func newResampler(from, to, cut standard.Hertz, lobes int) samples.Resampler {
	filter := dsp.NewInterpolator(lobes, float64(from/(2*cut)))
	return samples.NewResampler(filter, samples.FloatStep(from/to))
}

// cascade changes a rate in several steps.
type cascade []*samples.Stream

func (c cascade) push(x []float32, last bool) []float32 {
	for _, stream := range c {
		x = stream.Push(x, last)
	}
	return x
}
