package pattern

import (
	"fmt"
	"image"
	"math"

	"golang.org/x/image/draw"
	"golang.org/x/image/font"
	"golang.org/x/image/font/opentype"
	fixedpoint "golang.org/x/image/math/fixed"
)

// softKernel shrinks lettering to the grid with edges like a canvas's.
var softKernel = &draw.Kernel{Support: 1.5, At: func(t float64) float64 { return 1 + math.Cos(math.Pi*t/1.5) }}

// letter returns text centred in a rectangle of pixels of the given size, as
// high as fits, and narrowed if it would be too wide.
func (c *canvas) letter(text string, ttf []byte, size image.Point) (*image.Gray, error) {
	const (
		height   = 192 // at which the text is first drawn
		em       = 0.85 * height
		baseline = 0.79 * height
	)
	typeface, err := opentype.Parse(ttf)
	if err != nil {
		return nil, err
	}
	face, err := opentype.NewFace(typeface, &opentype.FaceOptions{Size: em, DPI: 72})
	if err != nil {
		return nil, err
	}
	for _, r := range text {
		if _, ok := face.GlyphAdvance(r); !ok {
			return nil, fmt.Errorf("the test card's font has no %q; keep to Latin, Greek and Cyrillic letters", r)
		}
	}
	advance := font.MeasureString(face, text).Ceil()
	natural := height * float64(size.X) * c.xs.Step / (float64(size.Y) * c.ys.Step)
	large := image.NewGray(image.Rect(0, 0, max(advance, int(natural)), height))
	dot := fixedpoint.P((large.Rect.Dx()-advance)/2, int(math.Round(baseline)))
	(&font.Drawer{Dst: large, Src: image.White, Face: face, Dot: dot}).DrawString(text)

	small := image.NewGray(image.Rectangle{Max: size})
	softKernel.Scale(small, small.Rect, large, large.Rect, draw.Src, nil)
	return small, nil
}
