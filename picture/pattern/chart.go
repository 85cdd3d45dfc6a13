package pattern

import (
	"math"

	"github.com/cvbsgen/cvbsgen/dsp"
	"github.com/cvbsgen/cvbsgen/picture"
	"github.com/cvbsgen/cvbsgen/standard"
)

// chart is a pattern that stands still: the elements of each row.
type chart struct {
	grid standard.Grid
	rows [][]element
}

func (c *chart) Field(int64) (picture.Picture, error) { return c, nil }

func (c *chart) Rows() int { return len(c.rows) }

func (c *chart) Row(dst *picture.Row, y int) { sample(dst, c, c.grid, y) }

func (c *chart) Trace(dst []float32, signal picture.Mix, y int, from, step standard.Seconds) {
	clear(dst)
	for _, e := range c.rows[y] {
		e.add(dst, signal, dsp.Timebase{Start: float64(from), Step: float64(step)})
	}
}

// sample evaluates a row of a waveform on the pixel grid.
func sample(dst *picture.Row, w picture.Waveform, g standard.Grid, y int) {
	start, pixel := g.Time(0), g.Clock.Period()
	dst.ChromaShift = 0
	w.Trace(dst.Y, picture.Mix{Y: 1}, y, start, pixel)
	w.Trace(dst.U, picture.Mix{U: 1}, y, start, 2*pixel)
	w.Trace(dst.V, picture.Mix{V: 1}, y, start, 2*pixel)
}

// put adds elements to the rows between two fractions of the picture's height.
func (c *chart) put(top, bottom float64, elements ...element) *chart {
	height := float64(len(c.rows))
	return c.putRows(int(math.Round(top*height)), int(math.Round(bottom*height)), elements...)
}

func (c *chart) putRows(first, end int, elements ...element) *chart {
	for y := max(first, 0); y < min(end, len(c.rows)); y++ {
		c.rows[y] = append(c.rows[y], elements...)
	}
	return c
}

// bench lays patterns out for one standard.
type bench struct {
	standard.Standard
	frameRate standard.Rate
	fontPath  string
	luma      dsp.Edge // a 2T step
	chroma    dsp.Edge // a step through the standard's chroma filter
}

func newBench(std standard.Standard) bench {
	const risePerDuration = 0.96438
	b := bench{Standard: std, frameRate: std.Raster.FrameRate()}
	b.luma = dsp.SineSquaredEdge(risePerDuration * float64(2*std.Raster.T))
	b.chroma = b.luma
	if mask, ok := std.ChromaFilter(); ok {
		const settled = 1.3 // cycles of the pass band's edge
		gain := func(f float64) float64 { return mask.Gain(standard.Hertz(f)) }
		b.chroma = dsp.FilteredEdge(gain, settled/float64(mask.Pass))
	}
	return b
}

// chart returns a chart with the same elements on every row.
func (b bench) chart(elements ...element) *chart {
	c := &chart{b.Raster.Grid, make([][]element, b.Raster.Grid.Rows)}
	return c.put(0, 1, elements...)
}

// across returns the time at a fraction of the picture's width.
func (b bench) across(x float64) standard.Seconds {
	return b.Raster.PictureStart + standard.Seconds(x)*(b.Raster.PictureEnd()-b.Raster.PictureStart)
}

// j63 returns the fraction of the width at a time in ITU-T J.63's test lines,
// whose layout serves for every raster.
func j63(microseconds float64) float64 { return (microseconds - 10.5) / 52 }

// between returns the span between two fractions of the width. One that
// reaches a side of the picture runs on, so that only blanking shapes it.
func (b bench) between(left, right float64) span {
	const rounding = 1e-9
	if left < rounding {
		left = -1
	}
	if right > 1-rounding {
		right = 2
	}
	return span{b.across(left), b.across(right)}
}

func (b bench) block(left, right float64, c picture.Colour) element {
	return block{b.between(left, right), c, b.luma, b.chroma}
}

// strip shares the space between left and right equally among colours.
func (b bench) strip(left, right float64, colours ...picture.Colour) []element {
	width := (right - left) / float64(len(colours))
	blocks := make([]element, len(colours))
	for i, c := range colours {
		blocks[i] = b.block(left+float64(i)*width, left+float64(i+1)*width, c)
	}
	return blocks
}

// percent returns a difference of level given in percent of white above
// blanking, which is IRE on 525 lines, on the scale from black to white.
func (b bench) percent(p float64) float64 {
	return p / 100 * float64(b.Levels.White/(b.Levels.White-b.Levels.Black))
}
