package encoder

import (
	"github.com/cvbsgen/cvbsgen/dsp"
	"github.com/cvbsgen/cvbsgen/internal/circuit"
	"github.com/cvbsgen/cvbsgen/picture"
	"github.com/cvbsgen/cvbsgen/standard"
)

// sequentialCoder is line-sequential colour. It adds to luma the colour
// difference that makes it the line's primary.
type sequentialCoder struct {
	differences [3]picture.Mix // R − Y, G − Y and B − Y, in volts
	channel     channel
	difference  []float32
}

func designSequential(std standard.Standard, opts Options, luma channel) (func() coder, error) {
	gain := float64(std.Levels.White - std.Levels.Black)
	c := sequentialCoder{channel: luma}
	ur, ug, ub := picture.Colour{U: gain}.RGB()
	vr, vg, vb := picture.Colour{V: gain}.RGB()
	c.differences = [3]picture.Mix{{U: ur, V: vr}, {U: ug, V: vg}, {U: ub, V: vb}}

	// The same path as luma's, from planes of half the width.
	var err error
	clock, rate := std.Raster.Grid.Clock.Hertz()/2, opts.Rate.Hertz()
	c.channel.spacing = 2
	pass := min(flatOfPixels*clock, flatOfSamples*rate)
	c.channel.pixels, err = newFilter(clock, lumaResponse(std, opts), pass, rate/2)
	return func() coder { own := c; return &own }, err
}

func (c *sequentialCoder) addPicture(dst, _ []float32, t dsp.Timebase, p *circuit.Plan, s *scanner) {
	difference := sized(&c.difference, len(dst))
	s.scan(difference, t, &c.channel, c.differences[p.Primary], 0)
	dsp.AddScaled(dst, difference, 1)
}

// addGated adds nothing: there is no burst and no marker.
func (*sequentialCoder) addGated([]float32, dsp.Timebase, *circuit.Plan, *scanner) {}
