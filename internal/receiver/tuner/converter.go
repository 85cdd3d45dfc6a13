package tuner

import (
	"math"
	"slices"

	"github.com/cvbsgen/cvbsgen/dsp"
	"github.com/cvbsgen/cvbsgen/standard"
)

// converter filters a signal that comes in pieces, and changes its rate, with no delay.
type converter struct {
	filter *dsp.Resampler
	step   float64

	input, output []float32
	first, made   int64 // the place of input[0], and the number of outputs so far
}

// newConverter loses 6 dB at cut. The transition band is about 4/lobes of that wide.
func newConverter(from, to, cut standard.Hertz, lobes int) *converter {
	return &converter{filter: dsp.NewInterpolator(lobes, float64(from/(2*cut))), step: float64(from / to)}
}

// twin returns a new converter of the same design.
func (c *converter) twin() *converter { return &converter{filter: c.filter, step: c.step} }

// push returns samples that are valid until the next call.
func (c *converter) push(x []float32, last bool) []float32 {
	c.input = append(c.input, x...)
	reach, end := int64(c.filter.Reach()+1), c.first+int64(len(c.input))
	if !last {
		end -= reach
	}
	n := int(max(int64(math.Ceil(float64(end)/c.step))-c.made, 0))
	c.output = slices.Grow(c.output[:0], n)[:n]
	c.filter.Resample(c.output, c.input, dsp.Timebase{Start: float64(c.made)*c.step - float64(c.first), Step: c.step})
	c.made += int64(n)
	used := min(max(int64(float64(c.made)*c.step)-reach-c.first, 0), int64(len(c.input)))
	c.input, c.first = slices.Delete(c.input, 0, int(used)), c.first+used
	return c.output
}

// chain is converters one after another.
type chain []*converter

func (c chain) push(x []float32, last bool) []float32 {
	for _, each := range c {
		x = each.push(x, last)
	}
	return x
}
