package export

import (
	"github.com/cvbsgen/cvbsgen/dsp"
	"github.com/cvbsgen/cvbsgen/picture"
	"github.com/cvbsgen/cvbsgen/standard"
)

// Upright returns a decoded frame as the viewer sees it, on the grid of
// [standard.Raster.Upright]. That is f itself unless the lines are vertical.
func Upright(f *picture.Frame, r standard.Raster) *picture.Frame {
	const lobes = 2 // any more would ring over several lines
	if !r.Vertical {
		return f
	}
	upright, filter := picture.NewFrame(r.Upright().Grid), dsp.NewInterpolator(lobes, 1)
	start, end := r.Grid.Pixel(r.PictureStart), r.Grid.Pixel(r.PictureEnd())
	pixel, line := (end-start)/float64(upright.Height), float64(f.Height)/float64(upright.Width)
	lines := make([]float32, f.Height) // from left to right
	for y := range upright.Height {
		for i := range lines {
			lines[i] = float32(filter.At(f.Slice(f.Height-1-i).Y, end-(float64(y)+0.5)*pixel))
		}
		filter.Resample(upright.Slice(y).Y, lines, dsp.Timebase{Start: line/2 - 0.5, Step: line})
	}
	return upright
}
