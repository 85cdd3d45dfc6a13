package qualify

import (
	"encoding/binary"
	"image"
	"math"

	"github.com/cvbsgen/cvbsgen/internal/video/y4m"
	"github.com/cvbsgen/cvbsgen/picture"
	"github.com/cvbsgen/cvbsgen/standard"
)

// Pictures are compared as Y′, Cb and Cr, in the 8-bit codes of BT.601.
var (
	zeroCode     = [3]float64{16, 128, 128}
	codeSpan     = [3]float64{219, 224, 224}
	codesPerUnit = [3]float64{
		219,
		224 / (2 * (1 - standard.LumaB) * standard.WeightU),
		224 / (2 * (1 - standard.LumaR) * standard.WeightV),
	}
)

// plane is one component of a picture.
type plane struct {
	width, height int
	codes         []float32
}

func newPlane(width, height int) plane { return plane{width, height, make([]float32, width*height)} }

// row returns row y, or the nearest row if y is outside the plane.
func (p plane) row(y int) []float32 { return p.codes[min(max(y, 0), p.height-1)*p.width:][:p.width] }

// mean returns the mean of a part of a row.
func (p plane) mean(y int, left, right float64) (sum float64) {
	first := min(max(int(math.Ceil(left)), 0), p.width-1)
	part := p.row(y)[first : min(max(int(right), first), p.width-1)+1]
	for _, v := range part {
		sum += float64(v)
	}
	return sum / float64(len(part))
}

// frame is a picture of any size and sampling.
type frame struct {
	planes [3]plane
	chroma y4m.Chroma
	order  y4m.Interlace
}

var cosited422 = y4m.Chroma{Across: 2, Down: 1}

// frameOf returns the rows that digital video has of a true picture.
func frameOf(f *picture.Frame, g standard.Grid) *frame {
	out := &frame{chroma: cosited422}
	for i, samples := range [][]float32{f.Y, f.U, f.V} {
		p := newPlane(len(samples)/f.Height, g.DigitalRows)
		for j, v := range samples[g.DigitalTop*p.width:][:len(p.codes)] {
			p.codes[j] = float32(math.Round(zeroCode[i] + codesPerUnit[i]*float64(v)))
		}
		out.planes[i] = p
	}
	return out
}

// picture undoes frameOf, but for the rows that it left out.
func (f *frame) picture() (*picture.Frame, standard.Grid) {
	g := standard.Grid{Width: f.planes[0].width, Rows: f.planes[0].height, DigitalRows: f.planes[0].height}
	out := picture.NewFrame(g)
	for i, samples := range [][]float32{out.Y, out.U, out.V} {
		for j, code := range f.planes[i].codes {
			samples[j] = float32((float64(code) - zeroCode[i]) / codesPerUnit[i])
		}
	}
	return out, g
}

func frameOfY4M(r *y4m.Reader) *frame {
	h := r.Header
	f := &frame{chroma: h.Chroma, order: h.Interlace}
	for i := range f.planes {
		p, levels := newPlane(h.Width, h.Height), h.LumaLevels()
		switch c := h.Chroma; {
		case i > 0 && c.Mono():
			f.chroma, f.planes[i] = cosited422, plane{1, 1, []float32{float32(zeroCode[i])}}
			continue
		case i > 0:
			p, levels = newPlane((h.Width+c.Across-1)/c.Across, (h.Height+c.Down-1)/c.Down), h.ChromaLevels()
		}
		stored, gain := r.Plane(i), codeSpan[i]/levels.Span
		for j := range p.codes {
			code := uint16(stored[j])
			if h.Depth > 8 {
				code = binary.LittleEndian.Uint16(stored[2*j:])
			}
			p.codes[j] = float32(zeroCode[i] + gain*(float64(code)-levels.Zero))
		}
		f.planes[i] = p
	}
	return f
}

func frameOfImage(img image.Image) *frame {
	b := img.Bounds()
	f := &frame{chroma: y4m.Chroma{Across: 1, Down: 1}, order: y4m.Progressive}
	for i := range f.planes {
		f.planes[i] = newPlane(b.Dx(), b.Dy())
	}
	for j := range f.planes[0].codes {
		red, green, blue, _ := img.At(b.Min.X+j%b.Dx(), b.Min.Y+j/b.Dx()).RGBA()
		c := picture.RGB(float64(red)/0xFFFF, float64(green)/0xFFFF, float64(blue)/0xFFFF)
		for i, v := range [...]float64{c.Y, c.U, c.V} {
			f.planes[i].codes[j] = float32(zeroCode[i] + codesPerUnit[i]*v)
		}
	}
	return f
}
