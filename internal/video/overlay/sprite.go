package overlay

import (
	"image"

	"github.com/cvbsgen/cvbsgen/dsp"
	"github.com/cvbsgen/cvbsgen/picture"
)

// sprite is a picture with transparency, on the pixel grid. Its width is even.
type sprite struct {
	width, height int
	// levels holds Y, U and V, multiplied by the opacity, and through is the share of
	// the picture that shows. All have every pixel.
	levels  [3][]float32
	through []float32
}

func newSprite(img *image.RGBA64) *sprite {
	const full = 0xffff
	s := &sprite{width: img.Rect.Dx(), height: img.Rect.Dy()}
	for i := range s.width * s.height {
		p := img.RGBA64At(i%s.width, i/s.width)
		c := picture.RGB(float64(p.R)/full, float64(p.G)/full, float64(p.B)/full)
		for k, level := range [...]float64{c.Y, c.U, c.V} {
			s.levels[k] = append(s.levels[k], float32(level))
		}
		s.through = append(s.through, 1-float32(p.A)/full)
	}
	return s
}

// placed is a sprite with its top left corner at an even pixel.
type placed struct {
	*sprite
	at image.Point
}

// row returns where the sprite's samples for a row of the picture begin; ok is false if it has none.
func (p placed) row(y int) (first int, ok bool) {
	return (y - p.at.Y) * p.width, p.at.Y <= y && y < p.at.Y+p.height
}

func (p placed) drawOn(dst *picture.Row, y int) {
	first, ok := p.row(y)
	if !ok {
		return
	}
	through, luma := p.through[first:][:p.width], dst.Y[p.at.X:][:p.width]
	for x, level := range p.levels[0][first:][:p.width] {
		luma[x] = luma[x]*through[x] + level
	}
	u, v, spriteU, spriteV := dst.U[p.at.X/2:], dst.V[p.at.X/2:], p.levels[1][first:], p.levels[2][first:]
	for x := 0; x < p.width; x += 2 {
		u[x/2], v[x/2] = u[x/2]*through[x]+spriteU[x], v[x/2]*through[x]+spriteV[x]
	}
}

// traceOn lays the sprite over a signal whose samples lie at any pixels, with straight lines between its own.
func (p placed) traceOn(dst []float32, signal picture.Mix, y int, pixels dsp.Timebase) {
	first, ok := p.row(y)
	if !ok {
		return
	}
	dst, pixels = pixels.Window(dst, float64(p.at.X), float64(p.at.X+p.width-1))
	for i := range dst {
		at := max(pixels.At(i)-float64(p.at.X), 0)
		x, beyond := first+min(int(at), p.width-2), at-float64(min(int(at), p.width-2))
		between := func(s []float32) float64 { return float64(s[x]) + beyond*float64(s[x+1]-s[x]) }
		c := picture.Colour{Y: between(p.levels[0]), U: between(p.levels[1]), V: between(p.levels[2])}
		dst[i] = float32(float64(dst[i])*between(p.through) + signal.Of(c))
	}
}
