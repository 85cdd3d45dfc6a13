package pattern

import (
	"image"

	"golang.org/x/image/draw"

	"github.com/cvbsgen/cvbsgen/internal/video/lettering"
)

// letter returns text centred in a rectangle of pixels of the given size, as
// high as fits, and narrowed if it would be too wide.
func (c *canvas) letter(text string, font *lettering.Font, size image.Point) (*image.Gray, error) {
	natural := lettering.Height * float64(size.X) * c.xs.Step / (float64(size.Y) * c.ys.Step)
	large, err := font.Draw(text, int(natural))
	if err != nil {
		return nil, err
	}
	small := image.NewGray(image.Rectangle{Max: size})
	lettering.Soft.Scale(small, small.Rect, large, large.Rect, draw.Src, nil)
	return small, nil
}
