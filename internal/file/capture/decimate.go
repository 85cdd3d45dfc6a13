package capture

import (
	"errors"
	"io"
	"math"

	"github.com/cvbsgen/cvbsgen/dsp"
	"github.com/cvbsgen/cvbsgen/internal/samples"
	"github.com/cvbsgen/cvbsgen/standard"
)

// decimator filters down a signal that is too fast for the receiver.
type decimator struct {
	factor int
	stream *samples.Stream
	input  []float32
	unread []float32
	err    error
}

// decimation returns the factor that brings a rate to between 50 and 100 MHz, or 1 if it is within the limit.
func decimation(rate standard.Rate) int {
	if rate.Hertz() <= standard.MaxRate {
		return 1
	}
	return int(math.Ceil(float64(2 * rate.Hertz() / standard.MaxRate)))
}

func newDecimator(factor int) *decimator {
	const lobes = 4 // which are flat to a fifth of the new rate, and let nothing fold below that
	filter := dsp.NewInterpolator(lobes, float64(factor))
	return &decimator{factor: factor, stream: samples.NewResampler(filter, samples.FloatStep(factor)).NewStream()}
}

// read gives the samples of fast, at a rate that is lower by the factor.
func (d *decimator) read(p []float32, fast func([]float32) (int, error)) (int, error) {
	for len(d.unread) == 0 {
		if d.err != nil {
			return 0, d.err
		}
		if d.input == nil {
			d.input = make([]float32, 1<<17)
		}
		var n int
		n, d.err = fast(d.input)
		d.unread = d.stream.Push(d.input[:n], errors.Is(d.err, io.EOF))
	}
	n := copy(p, d.unread)
	d.unread = d.unread[n:]
	return n, nil
}
