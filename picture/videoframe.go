package picture

import (
	"encoding/binary"
	"math"

	"github.com/cvbsgen/cvbsgen/dsp"
	"github.com/cvbsgen/cvbsgen/internal/video/y4m"
	"github.com/cvbsgen/cvbsgen/standard"
)

// videoFrame shows a frame of video, or one field of it. Rows are converted and
// scaled as they are asked for: by the encoder's goroutines, while in the cache,
// and only those that the field needs.
type videoFrame struct {
	frame     *y4m.Frame
	planes    []videoPlane
	converter converter
	rows      int
	shift     float64 // of chroma
}

type videoPlane struct {
	width  int
	deep   bool // two bytes a sample
	across rowScaler
	down   []blend // for each row of the grid
}

// blend makes one row out of rows of codes, and scales it from codes to levels.
type blend struct {
	rows    []int // the samples at which they begin
	weights []float32
	offset  float32
}

func newVideoFrame(h y4m.Header, p placement, set rowSet, r standard.Raster, m Matrix) *videoFrame {
	f := &videoFrame{converter: newConverter(m), rows: r.Grid.Rows}
	x, y := newAxis(h.Width, p.x), newAxis(h.Height, p.y)
	down := blends(verticalTaps(y, set, f.rows), x.samples, h.LumaLevels(), 1)
	f.planes = []videoPlane{{x.samples, h.Depth > 8, newRowScaler(x, 1, r), down}}
	if c := h.Chroma; !c.Mono() {
		x, y = x.subsampled(c.Across, c.OffsetX), y.subsampled(c.Down, c.OffsetY)
		if math.Abs(x.pitch-2) < 1e-9 {
			f.shift = math.Remainder(x.first, 2)
			x.first -= f.shift
		}
		across, taps := newRowScaler(x, 2, r), verticalTaps(y, set, f.rows)
		for _, gain := range f.converter.gains() {
			down = blends(taps, x.samples, h.ChromaLevels(), gain)
			f.planes = append(f.planes, videoPlane{x.samples, h.Depth > 8, across, down})
		}
	}
	return f
}

func blends(taps [][]tap, width int, levels y4m.Levels, gain float64) []blend {
	all := make([]blend, len(taps))
	for y, row := range taps {
		b := blend{rows: make([]int, len(row)), weights: make([]float32, len(row))}
		for i, t := range row {
			b.rows[i], b.weights[i] = t.row*width, t.weight*float32(gain/levels.Span)
			b.offset -= b.weights[i] * float32(levels.Zero)
		}
		all[y] = b
	}
	return all
}

func (f *videoFrame) Rows() int { return f.rows }

func (f *videoFrame) Row(dst *Row, y int) {
	for i, out := range dst.planes() {
		if i >= len(f.planes) || len(f.planes[i].down[y].rows) == 0 {
			clear(out)
			continue
		}
		p := &f.planes[i]
		if p.across.copies(p.width, len(out)) {
			p.blend(out, f.frame.Planes[i], y)
			continue
		}
		padded := dst.borrow(p.width + 2*rowPadding)
		p.blend(padded[rowPadding:][:p.width], f.frame.Planes[i], y)
		p.across.scale(out, padded)
	}
	dst.ChromaShift = f.shift
	f.converter.convert(dst)
}

func (p *videoPlane) blend(dst []float32, codes []byte, y int) {
	b := &p.down[y]
	if !p.deep {
		dsp.Blend(dst, codes, b.rows, b.weights, b.offset)
		return
	}
	dsp.Fill(dst, b.offset)
	for k, row := range b.rows {
		words := codes[2*row:][:2*len(dst)]
		for i := range dst {
			dst[i] += b.weights[k] * float32(binary.LittleEndian.Uint16(words[2*i:]))
		}
	}
}
