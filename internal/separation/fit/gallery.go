package main

import (
	"fmt"
	"image"
	_ "image/jpeg"
	_ "image/png"
	"math"
	"math/rand/v2"
	"os"

	"golang.org/x/image/draw"

	"github.com/cvbsgen/cvbsgen/dsp"
	"github.com/cvbsgen/cvbsgen/picture"
)

// still is a picture's Y, U and V, each with every pixel. It is mirrored at its edges without end.
type still struct {
	width, height int
	planes        [3][]float32
	stillness     float64 // the chance that it does not move
}

func newStill(width, height int, at func(x, y int) picture.Colour) *still {
	s := &still{width: width, height: height, stillness: 0.12}
	for i := range width * height {
		c := at(i%width, i/width)
		for k, value := range [...]float64{c.Y, c.U, c.V} {
			s.planes[k] = append(s.planes[k], float32(value))
		}
	}
	return s
}

func mirrored(i, n int) int {
	i = (i%(2*n) + 2*n) % (2 * n)
	return min(i, 2*n-1-i)
}

// row sets dst to a plane from column x on, at a height that may lie between rows.
func (s *still) row(dst, scratch []float32, plane, x int, y float64) {
	const lobes = 4 // of Lanczos's kernel
	scratch = scratch[:s.width]
	clear(scratch)
	var total float64
	for i := int(math.Floor(y)) + 1 - lobes; float64(i) < y+lobes; i++ {
		weight := dsp.Sinc(float64(i)-y) * dsp.Sinc((float64(i)-y)/lobes)
		dsp.AddScaled(scratch, s.planes[plane][mirrored(i, s.height)*s.width:], float32(weight))
		total += weight
	}
	dsp.Scale(scratch, scratch, float32(1/total), 0)
	from, step := mirrored(x, s.width), 1
	if (x-from)%(2*s.width) != 0 { // in a mirror image
		step = -1
	}
	for i := range dst {
		dst[i] = scratch[from]
		if next := from + step; next < 0 || next == s.width {
			step = -step
		} else {
			from = next
		}
	}
}

// gallery holds the pictures to fit to.
type gallery struct{ photographs, graphics []*still }

// widest is the greatest width of a still.
const widest = 1100

// loadGallery takes each photograph at several sizes, upright and on its side.
func loadGallery(paths []string) (*gallery, error) {
	g := new(gallery)
	for _, path := range paths {
		img, err := loadImage(path)
		if err != nil {
			return nil, err
		}
		size := img.Bounds().Size()
		longer := max(size.X, size.Y)
		for _, longest := range []int{min(longer, 760) * 3 / 5, min(longer, 760), min(longer*9/8, widest)} {
			scaled := image.NewRGBA64(image.Rectangle{Max: size.Mul(longest).Div(longer)})
			draw.CatmullRom.Scale(scaled, scaled.Rect, img, img.Bounds(), draw.Src, nil)
			at := func(x, y int) picture.Colour {
				c := scaled.RGBA64At(x, y)
				return picture.RGB(float64(c.R)/0xffff, float64(c.G)/0xffff, float64(c.B)/0xffff)
			}
			width, height := scaled.Rect.Dx(), scaled.Rect.Dy()
			g.photographs = append(g.photographs, newStill(width, height, at),
				newStill(height, width, func(x, y int) picture.Colour { return at(y, x) }))
		}
	}
	random := rand.New(rand.NewPCG(0, 0))
	for range len(paths) {
		g.graphics = append(g.graphics, drawGraphics(random))
	}
	return g, nil
}

func loadImage(path string) (image.Image, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }()
	img, _, err := image.Decode(file)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return img, nil
}

// choose returns a photograph, or with some chance graphics.
func (g *gallery) choose(random *rand.Rand, graphics float64) *still {
	from := g.photographs
	if random.Float64() < graphics {
		from = g.graphics
	}
	return from[random.IntN(len(from))]
}
