package picture

import (
	"math"

	"github.com/cvbsgen/cvbsgen/internal/video/y4m"
)

// FieldOrder says which field of a video's frames is the earlier.
type FieldOrder int

// The field orders.
const (
	AutoOrder   FieldOrder = iota // as each frame says; progressive where it does not
	TopFirst                      // the field with the top row
	BottomFirst                   // the other
	Progressive                   // both are of one instant
)

// videoFormat is all that may change from one frame of a video to the next.
type videoFormat struct {
	y4m.Header       // of the planes
	shape      shape // of the picture, which may have been scaled down into them
	matrix     Matrix
}

// layout shows frames of one format on a raster.
type layout struct {
	// views are the frame, or its two fields in the order of time.
	views  []*videoFrame
	aspect float64
	// onLines is true if the rows of the earlier field fall exactly on the lines of one
	// field of the raster, the one in firstField. Sending it in that field keeps every row.
	onLines    bool
	firstField int
}

func (f fitter) newLayout(format videoFormat) *layout {
	p, sets := f.place(format.shape), f.opts.FieldOrder.rowSets(format.Interlace)
	l := &layout{aspect: p.aspect}
	for _, set := range sets {
		l.views = append(l.views, newVideoFrame(format.Header, p, set, f.raster, format.matrix))
	}
	down := newAxis(format.Height, p.y)
	if len(sets) > 1 && len(f.raster.Fields) > 1 && math.Abs(down.pitch-1) < 1e-9 && nearlyWhole(down.first) {
		row := int(math.Round(down.first)) + sets[0].first
		l.onLines, l.firstField = true, (row-f.raster.Fields[0].TopRow)&1
	}
	return l
}

// rowSets returns the parts of a frame in the order of time, given the frame's own order.
func (o FieldOrder) rowSets(own y4m.Interlace) []rowSet {
	switch {
	case o == TopFirst, o == AutoOrder && own == y4m.TopFirst:
		return []rowSet{fieldRows[0], fieldRows[1]}
	case o == BottomFirst, o == AutoOrder && own == y4m.BottomFirst:
		return []rowSet{fieldRows[1], fieldRows[0]}
	}
	return []rowSet{allRows}
}
