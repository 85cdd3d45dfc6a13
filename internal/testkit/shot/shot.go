// Package shot makes moving pictures of still ones, for tests of the decoders.
package shot

import (
	"math"

	"github.com/cvbsgen/cvbsgen/dsp"
	"github.com/cvbsgen/cvbsgen/picture"
)

// Shot is a picture that moves, and may have a disc of another in front. It is a
// picture.Source, whose every field is taken at its own time.
type Shot struct {
	Background, Object *picture.Frame
	// Pan is the motion of the background, and Travel that of the object, in pixels and rows a field.
	Pan, Travel [2]float64
}

// Field implements picture.Source.
func (s Shot) Field(n int64) (picture.Picture, error) { return s.At(n), nil }

// At returns all the rows as they are at the time of a field.
func (s Shot) At(n int64) *picture.Frame {
	t := float64(n)
	f := shifted(s.Background, t*s.Pan[0], t*s.Pan[1])
	if s.Object == nil {
		return f
	}
	dx, dy, radius := t*s.Travel[0], t*s.Travel[1], float64(f.Height)/4
	object := shifted(s.Object, dx, dy)
	for y := range f.Height {
		row, front := f.Slice(y), object.Slice(y)
		for x := range row.Y {
			distance := math.Hypot(float64(x)-dx-float64(f.Width)/3, float64(y)-dy-float64(f.Height)/2)
			cover := float32(min(max((radius-distance)/2, 0), 1))
			row.Y[x] += cover * (front.Y[x] - row.Y[x])
			if x%2 == 0 {
				row.U[x/2] += cover * (front.U[x/2] - row.U[x/2])
				row.V[x/2] += cover * (front.V[x/2] - row.V[x/2])
			}
		}
	}
	return f
}

var shifter = dsp.NewInterpolator(8, 1)

// shifted moves a picture right and down. What leaves at one side comes in at the other.
func shifted(from *picture.Frame, dx, dy float64) *picture.Frame {
	const lobes = 4 // of Lanczos's kernel, down
	to := &picture.Frame{Width: from.Width, Height: from.Height}
	plane := func(src []float32, dx float64) []float32 {
		dst, width := make([]float32, len(src)), len(src)/from.Height
		thrice := make([]float32, 3*width)
		for y := range from.Height {
			clear(thrice)
			at, total := float64(y)-dy, 0.0
			for i := int(math.Floor(at)) + 1 - lobes; float64(i) < at+lobes; i++ {
				weight := dsp.Sinc(float64(i)-at) * dsp.Sinc((float64(i)-at)/lobes)
				row := (i%from.Height + from.Height) % from.Height
				dsp.AddScaled(thrice[:width], src[row*width:], float32(weight))
				total += weight
			}
			dsp.Scale(thrice[:width], thrice, float32(1/total), 0)
			copy(thrice[width:], thrice[:width])
			copy(thrice[2*width:], thrice[:width])
			start := float64(width) - math.Remainder(dx, float64(width))
			shifter.Resample(dst[y*width:][:width], thrice, dsp.Timebase{Start: start, Step: 1})
		}
		return dst
	}
	to.Y, to.U, to.V = plane(from.Y, dx), plane(from.U, dx/2), plane(from.V, dx/2)
	return to
}
