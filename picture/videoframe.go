package picture

import (
	"encoding/binary"

	"github.com/cvbsgen/cvbsgen/dsp"
	"github.com/cvbsgen/cvbsgen/internal/y4m"
	"github.com/cvbsgen/cvbsgen/standard"
)

// videoFrame shows a frame of video, or one field of it. Rows are converted and
// scaled as they are asked for: by the encoder's goroutines, while in the cache,
// and only those that the field needs.
type videoFrame struct {
	video     *y4m.Reader
	planes    []videoPlane
	converter converter
	rows      int
}

type videoPlane struct {
	width  int
	across rowScaler
	down   [][]tap
	levels y4m.Levels
}

func newVideoFrame(video *y4m.Reader, p placement, set rowSet, r standard.Raster, m Matrix) *videoFrame {
	h := video.Header
	f := &videoFrame{video: video, converter: newConverter(m), rows: r.Grid.Rows}
	x, y := newAxis(h.Width, p.x), newAxis(h.Height, p.y)
	f.planes = []videoPlane{{x.samples, newRowScaler(x, 1, r), verticalTaps(y, set, f.rows), h.LumaLevels()}}
	if c := h.Chroma; !c.Mono() {
		x, y = x.subsampled(c.Across, c.OffsetX), y.subsampled(c.Down, c.OffsetY)
		chroma := videoPlane{x.samples, newRowScaler(x, 2, r), verticalTaps(y, set, f.rows), h.ChromaLevels()}
		f.planes = append(f.planes, chroma, chroma)
	}
	return f
}

func (f *videoFrame) Rows() int { return f.rows }

func (f *videoFrame) Row(dst *Row, y int) {
	for i, out := range dst.planes() {
		if i >= len(f.planes) || len(f.planes[i].down[y]) == 0 {
			clear(out)
			continue
		}
		p := &f.planes[i]
		blended := dst.borrow(p.width)
		p.blend(blended, f.video.Plane(i), p.down[y], f.video.Header.Depth > 8)
		p.across.scale(out, blended)
	}
	f.converter.convert(dst)
}

// blend sets dst to the weighted sum of some rows of codes, on a scale of 1.
func (p *videoPlane) blend(dst []float32, codes []byte, taps []tap, deep bool) {
	gain := float32(1 / p.levels.Span)
	var sum float32
	for _, t := range taps {
		sum += t.weight
	}
	dsp.Fill(dst, -float32(p.levels.Zero)*gain*sum)
	for _, t := range taps {
		if deep {
			addWords(dst, codes[2*t.row*p.width:], t.weight*gain)
		} else {
			dsp.AddScaled(dst, codes[t.row*p.width:], t.weight*gain)
		}
	}
}

func addWords(dst []float32, words []byte, gain float32) {
	for i := range dst {
		dst[i] += gain * float32(binary.LittleEndian.Uint16(words[2*i:]))
	}
}
