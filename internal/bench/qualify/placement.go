package qualify

import "math"

// axis says where the samples of a true picture lie in a decoded one.
type axis struct{ origin, pitch float64 }

func (a axis) at(x float64) float64 { return a.origin + a.pitch*x }

// whole reports whether the axis is a plain shift by whole samples.
func (a axis) whole() bool { return a.pitch == 1 && a == a.rounded() }

// rounded returns an axis that falls on samples, as near as can be.
func (a axis) rounded() axis { return axis{math.Round(a.origin), max(math.Round(a.pitch), 1)} }

// snapped returns a plain shift by whole samples, if that is within a distance at both ends.
func (a axis) snapped(length int, within float64) axis {
	end := float64(length)
	whole := axis{math.Round(a.at(end/2) - end/2), 1}
	if math.Abs(a.at(0)-whole.at(0)) < within && math.Abs(a.at(end)-whole.at(end)) < within {
		return whole
	}
	return a
}

// lattice is an axis for each row. A decoder whose clock is not locked to the lines begins each
// line a little later than the last: 4fsc PAL has 1135.0064 samples a line, and is stored as 1135.
type lattice struct {
	axis
	slant   float64 // how much further right each row lies than the row above
	stagger float64 // how much further right the odd rows lie than the even rows
}

func (l lattice) row(y int) axis {
	return axis{l.origin + l.slant*float64(y) + l.stagger*float64(y%2), l.pitch}
}

// placement says where a true picture lies in a decoded one, in the decoded one's pixels.
type placement struct {
	x lattice
	y axis
	// fieldDrop is how many rows lower the odd rows lie than y says. It is 0 unless y is whole.
	fieldDrop int
}

// stretched lays the whole of one picture on the whole of another.
func stretched(truth, decoded plane) placement {
	return placement{
		x: lattice{axis: axis{0, float64(decoded.width) / float64(truth.width)}},
		y: axis{0, float64(decoded.height) / float64(truth.height)},
	}
}

// chroma returns the placement of the 4:2:2 chroma of a true picture in the chroma of a decoded one.
func (p placement) chroma(decoded *frame) placement {
	c := decoded.chroma
	across, down := float64(c.Across), float64(c.Down)
	x := axis{(p.x.origin - c.OffsetX) / across, 2 * p.x.pitch / across}
	return placement{
		x:         lattice{x, p.x.slant / across, p.x.stagger / across},
		y:         axis{(p.y.origin - c.OffsetY) / down, p.y.pitch / down},
		fieldDrop: p.fieldDrop,
	}
}
