package pattern

import (
	"math"

	"github.com/cvbsgen/cvbsgen/picture"
)

// gridCell returns the side of a cell of the grids, in heights of the picture.
func (b bench) gridCell() float64 {
	const fewestRows = 6
	return max(cell, fewestRows/float64(b.Raster.Grid.Rows))
}

// gridLines returns where the lines of a grid lie along a side of some length, as fractions of it.
// One lies so many cells beyond the centre.
func (b bench) gridLines(length, shift float64) (places []float64) {
	side := b.gridCell() / length
	first := 0.5 + shift*side
	for at := first - math.Floor(first/side)*side; at < 1; at += side {
		places = append(places, at)
	}
	return places
}

// verticals returns a 2T pulse at each of some fractions of the width.
func (b bench) verticals(places ...float64) (pulses []element) {
	for _, x := range places {
		pulses = append(pulses, b.pulse2T(b.across(x)))
	}
	return pulses
}

// horizontal replaces the rows at a fraction of the height. That is one row of each field, so that it does not flicker.
func (b bench) horizontal(c *chart, y float64, elements ...element) {
	thickness := len(b.Raster.Fields)
	top := int(math.Round(y*float64(c.Rows()) - float64(thickness)/2))
	for row := max(top, 0); row < min(top+thickness, c.Rows()); row++ {
		c.rows[row] = elements
	}
}

// grid has a line each way, so many cells to the right of the centre and below it.
func (b bench) grid(shift float64) *chart {
	c := b.chart(b.verticals(b.gridLines(b.Raster.Aspect, shift)...)...)
	for _, y := range b.gridLines(1, shift) {
		b.horizontal(c, y, b.block(0, 1, grey(1)))
	}
	return c
}

func (b bench) crosshatch() picture.Source { return b.grid(0) }

func (b bench) dots() picture.Source {
	c := b.chart()
	for _, y := range b.gridLines(1, 0) {
		b.horizontal(c, y, b.verticals(b.gridLines(b.Raster.Aspect, 0)...)...)
	}
	return c
}

// scroller is a grid that moves right and down by a cell in a number of fields.
type scroller []*chart

// scroll moves by one line of a field in each field, so that interlace does not make it judder.
func (b bench) scroll() picture.Source {
	fields := math.Round(b.gridCell() * float64(b.Raster.Grid.Rows) / float64(len(b.Raster.Fields)))
	s := make(scroller, int(fields))
	for n := range s {
		s[n] = b.grid(float64(n) / fields)
	}
	return s
}

func (s scroller) Field(n int64) (picture.Picture, error) { return s[n%int64(len(s))], nil }

// checkerboard has squares two cells across, which meet at the centre.
func (b bench) checkerboard() picture.Source {
	c, height := b.chart(), 2*b.gridCell()
	width := height / b.Raster.Aspect
	for row := math.Floor(-0.5 / height); row*height < 0.5; row++ {
		for column := math.Floor(-0.5 / width); column*width < 0.5; column++ {
			if math.Mod(row+column, 2) == 0 {
				c.put(0.5+row*height, 0.5+(row+1)*height, b.block(0.5+column*width, 0.5+(column+1)*width, grey(1)))
			}
		}
	}
	return c
}

// safeArea has a grey border outside the safe area for action, which is 90 % of each side, and a white line
// around the one for titles, which is 80 % (SMPTE RP 218). A tube that shows no grey hides over 5 % at that side.
func (b bench) safeArea() picture.Source {
	const action, title, arm = 0.05, 0.1, 0.04
	border := grey(0.4)
	sides := []element{b.block(0, action, border), b.block(1-action, 1, border)}
	with := func(elements ...element) []element { return append(elements, sides...) }
	c := b.chart().put(0, action, b.block(0, 1, border)).put(1-action, 1, b.block(0, 1, border))
	c.put(action, 1-action, sides...).put(title, 1-title, b.verticals(title, 1-title)...)
	c.put(0.5-arm, 0.5+arm, b.verticals(0.5)...)
	b.horizontal(c, title, with(b.block(title, 1-title, grey(1)))...)
	b.horizontal(c, 1-title, with(b.block(title, 1-title, grey(1)))...)
	across := arm / b.Raster.Aspect
	b.horizontal(c, 0.5, with(append(b.verticals(title, 1-title), b.block(0.5-across, 0.5+across, grey(1)))...)...)
	return c
}
