package picture

import (
	"fmt"
	"math"
	"slices"

	"github.com/cvbsgen/cvbsgen/standard"
)

// Fit says what to do with a picture that is not the shape of the screen.
type Fit int

// The ways to fit a picture.
const (
	Contain Fit = iota // show all of it, between black bars
	Cover              // fill the screen, and crop the rest
	Stretch            // fill the screen, and change its shape
	Rows               // put each row on a line, centred, and scale the width to keep the shape
)

// String returns the name of the fit in lower case.
func (f Fit) String() string {
	names := [...]string{"contain", "cover", "stretch", "rows"}
	return names[min(uint(f), uint(len(names)-1))]
}

// fitter fits the pictures of one input to a raster.
type fitter struct {
	raster standard.Raster
	opts   Options
	notes  notes
}

// shape is the size of a source picture.
type shape struct {
	width, height int
	pixelAspect   float64 // width over height of a pixel; 1 where it is not known
	video         bool
}

func (s shape) String() string { return fmt.Sprintf("%d × %d", s.width, s.height) }

func (s shape) aspect() float64 { return float64(s.width) * s.pixelAspect / float64(s.height) }

// extent is a range on the raster's grid, on which pixel i reaches from
// i − 0.5 to i + 0.5.
type extent struct{ from, to float64 }

func pixels(first, count int) extent {
	return extent{float64(first) - 0.5, float64(first+count) - 0.5}
}

func (e extent) size() float64 { return e.to - e.from }

// zoom scales the extent about its centre.
func (e extent) zoom(factor float64) extent {
	grow := e.size() * (factor - 1) / 2
	return extent{e.from - grow, e.to + grow}
}

// placement is where the edges of a source picture fall on the grid.
type placement struct {
	x, y   extent
	aspect float64 // of the picture as it should be seen
}

// screen returns the analogue picture, which is a little narrower than the grid.
func screen(r standard.Raster) placement {
	return placement{x: extent{r.Grid.Pixel(r.PictureStart), r.Grid.Pixel(r.PictureEnd())}, y: pixels(0, r.Grid.Rows)}
}

// nearShape is the change of shape that is accepted to keep rows on lines.
const nearShape = 0.03

// place positions a picture on the grid, and gives notice of the fit that it chose.
func (f fitter) place(s shape) placement {
	fit, r := f.opts.Fit, f.raster
	fits := s.height <= r.Grid.Rows
	if fit == Rows && !fits {
		fit = Contain
		f.notes.fit(fmt.Sprintf("%v has more rows than the screen's %d lines; fit: %v", s, r.Grid.Rows, fit), false)
	}
	p := scaled(s, r, fit)
	if f.opts.Overscan > 0 {
		f.notes.fit(fmt.Sprintf("%v; fit: %v, within the overscan", s, fit), true)
		return p.within(screen(r), 1-2*f.opts.Overscan/100)
	}
	// Scaling by a few percent would blur every row into its neighbours, for no gain.
	fills := s.height == r.Grid.DigitalRows || s.height == r.Grid.Rows
	near := math.Abs(p.aspect/r.Aspect-1) <= nearShape && (fills || fit == Contain && fits && p.nearlyOnLines(s))
	rows := p.onLines(s, r, fit)
	if fit == Rows {
		p = rows
	} else if near && math.Abs(rows.y.from-p.y.from)+math.Abs(rows.y.to-p.y.to) > 1e-6 {
		f.notes.fit(fmt.Sprintf("%v is placed with each row on a line; fit: %v", s, Rows), false)
		return rows
	}
	f.notes.fit(fmt.Sprintf("%v; fit: %v", s, fit), true)
	return p
}

// scaled returns the placement that a fit gives a picture, whatever that does to its rows.
func scaled(s shape, r standard.Raster, fit Fit) placement {
	p, aspect, ok := placeDigital(s, r)
	if !ok {
		p, aspect = screen(r), s.aspect()
	}
	p.aspect = aspect
	wider := aspect / r.Aspect
	switch {
	case fit == Stretch:
	case (wider > 1) != (fit == Cover):
		p.y = p.y.zoom(1 / wider)
	default:
		p.x = p.x.zoom(wider)
	}
	return p
}

// within scales a placement about the centre of the screen.
func (p placement) within(screen placement, factor float64) placement {
	about := func(e, whole extent) extent {
		centre := (whole.from + whole.to) / 2
		return extent{centre + factor*(e.from-centre), centre + factor*(e.to-centre)}
	}
	return placement{about(p.x, screen.x), about(p.y, screen.y), p.aspect}
}

func (p placement) nearlyOnLines(s shape) bool {
	return math.Abs(float64(s.height)/p.y.size()-1) <= nearShape
}

// onLines returns the nearest placement that has each row on a line. The width follows
// the height, as far as the fit allows.
func (p placement) onLines(s shape, r standard.Raster, fit Fit) placement {
	g := r.Grid
	top := int(math.Floor((p.y.from+p.y.to-float64(s.height))/2 + 0.5 + 1e-6))
	growth := float64(s.height) / p.y.size()
	if fit == Rows || fit == Contain && growth < 1 {
		p.x = p.x.zoom(growth)
	}
	p.y = pixels(min(max(top, 0), g.Rows-s.height), s.height)
	return p
}

// placeDigital recognises a BT.601 frame, whose pixels already lie on
// the grid, and returns their placement and the aspect ratio that they stand for.
// A frame of this raster's size counts as one even if it claims square
// pixels, as files so often do; and so does video of the other BT.601 size.
func placeDigital(s shape, r standard.Raster) (p placement, aspect float64, ok bool) {
	const (
		cropped    = 16 // pixels left out of a 704-wide frame
		widescreen = 16.0 / 9
	)
	g := r.Grid
	if s.width != g.Width && s.width != g.Width-cropped {
		return p, 0, false
	}
	p = placement{x: pixels((g.Width-s.width)/2, s.width), y: pixels(g.DigitalTop, g.DigitalRows)}
	if s.height == g.Rows {
		p.y = pixels(0, g.Rows)
	}
	if s.pixelAspect == 1 {
		has := func(r standard.Raster) bool { return s.height == r.Grid.Rows || s.height == r.Grid.DigitalRows }
		broadcast := func(o standard.Raster) bool { return has(o) && o.Grid.Clock == g.Clock && len(o.Fields) > 1 }
		return p, r.Aspect, has(r) || s.video && slices.ContainsFunc(standard.Rasters(standard.All()), broadcast)
	}
	// Files disagree by 2.5 % on whether the aspect is of 720 pixels or 702.
	for _, aspect := range []float64{r.Aspect, widescreen} {
		if math.Abs(s.aspect()/aspect-1) < 0.035 {
			return p, aspect, true
		}
	}
	return p, 0, false
}
