package picture

import (
	"math"

	"github.com/cvbsgen/cvbsgen/dsp"
	"github.com/cvbsgen/cvbsgen/standard"
)

// axis says where the samples of a source plane lie on the grid, in one
// direction: sample i at first + i·pitch.
type axis struct {
	samples      int
	first, pitch float64
	extent       extent
}

func newAxis(samples int, e extent) axis {
	pitch := e.size() / float64(samples)
	return axis{samples, e.from + pitch/2, pitch, e}
}

// subsampled returns the axis of a plane with one sample for every factor of
// a's, the first of them offset samples in.
func (a axis) subsampled(factor int, offset float64) axis {
	return axis{(a.samples + factor - 1) / factor, a.first + offset*a.pitch, a.pitch * float64(factor), a.extent}
}

// sample returns the position among the samples of a point on the grid.
func (a axis) sample(x float64) float64 { return (x - a.first) / a.pitch }

func nearlyWhole(x float64) bool { return math.Abs(x-math.Round(x)) < 1e-6 }

// rowScaler scales a row of one plane to the grid.
type rowScaler struct {
	filter *dsp.Resampler // nil where the samples are on the grid already
	source dsp.Timebase   // of the output, in source samples
	grid   dsp.Timebase   // of the output, in pixels
	border dsp.Edge       // between the picture and black side bars
	shown  extent
}

// newRowScaler returns the scaler to a plane with a sample every spacing pixels.
func newRowScaler(a axis, spacing float64, r standard.Raster) rowScaler {
	const (
		lobes       = 6
		borderRise  = 2 // samples
		placedWidth = 0.98
	)
	s := rowScaler{
		source: dsp.Timebase{Start: a.sample(0), Step: spacing / a.pitch},
		grid:   dsp.Timebase{Step: spacing},
		border: dsp.SineSquaredEdge(borderRise * spacing),
		shown:  a.extent,
	}
	if math.Abs(s.source.Step-1) > 1e-9 || !nearlyWhole(s.source.Start) {
		s.filter = dsp.NewInterpolator(lobes, s.source.Step)
	}
	// A picture that reaches blanking gets its edges from that.
	if a.extent.size() >= screen(r).x.size()*placedWidth {
		s.shown = extent{math.Inf(-1), math.Inf(1)}
	}
	return s
}

// rowPadding is the room at each end of a source row, which scale fills with its
// end samples. That keeps the filter off its slow path there.
const rowPadding = 16

// copies reports whether a row would come through unchanged.
func (s *rowScaler) copies(from, to int) bool {
	return s.filter == nil && from == to && math.Round(s.source.Start) == 0 && math.IsInf(s.shown.to, 1)
}

func (s *rowScaler) scale(dst, padded []float32) {
	dsp.Pad(padded, rowPadding)
	source := dsp.Timebase{Start: s.source.Start + rowPadding, Step: s.source.Step}
	switch {
	case s.filter == nil:
		dsp.Extend(dst, padded, int(math.Round(source.Start)))
	case math.IsInf(s.shown.to, 1):
		s.filter.Resample(dst, padded, source)
		return
	default:
		first, end := s.border.Span(s.grid, len(dst), s.shown.from, s.shown.to)
		s.filter.Resample(dst[first:end], padded, source.From(first))
	}
	s.border.Gate(dst, s.grid, s.shown.from, s.shown.to)
}

// tap is the weight of one source row in a row of the grid.
type tap struct {
	row    int
	weight float32
}

// rowSet is the source rows first, first+stride and so on: a frame or a field.
type rowSet struct{ first, stride int }

var (
	allRows   = rowSet{0, 1}
	fieldRows = [2]rowSet{{0, 2}, {1, 2}}
)

// verticalTaps returns, for each row of the grid, the rows of a set that make it.
func verticalTaps(a axis, set rowSet, rows int) [][]tap {
	if a.samples < set.stride {
		set = allRows
	}
	count := (a.samples - set.first + set.stride - 1) / set.stride
	taps := make([][]tap, rows)
	for y := range taps {
		// Along the edge of a letterbox, a row is only partly covered.
		covered := min(float64(y)+0.5, a.extent.to) - max(float64(y)-0.5, a.extent.from)
		if covered < 1e-6 {
			continue
		}
		centre := (a.sample(float64(y)) - float64(set.first)) / float64(set.stride)
		taps[y] = lanczos(centre, max(1, 1/a.pitch), covered)
		for i, t := range taps[y] {
			taps[y][i].row = set.first + min(max(t.row, 0), count-1)*set.stride
		}
	}
	return taps
}

// lanczos returns the taps of a three-lobed kernel, adding up to gain.
func lanczos(centre, stretch, gain float64) []tap {
	const lobes = 3
	var taps []tap
	var sum float64
	for row := int(math.Ceil(centre - lobes*stretch)); float64(row) < centre+lobes*stretch; row++ {
		x := (float64(row) - centre) / stretch
		if w := dsp.Sinc(x) * dsp.Sinc(x/lobes); math.Abs(w) > 1e-6 {
			taps = append(taps, tap{row, float32(w)})
			sum += w
		}
	}
	for i := range taps {
		taps[i].weight *= float32(gain / sum)
	}
	return taps
}
