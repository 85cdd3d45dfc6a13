// Package export turns frames into the files that other programs read.
package export

import (
	"image"
	"image/color"
	"math"
	"slices"

	"golang.org/x/image/draw"

	"github.com/cvbsgen/cvbsgen/dsp"
	"github.com/cvbsgen/cvbsgen/internal/video/y4m"
	"github.com/cvbsgen/cvbsgen/picture"
	"github.com/cvbsgen/cvbsgen/standard"
)

// Depths lists the numbers of bits that a picture can be written with.
var Depths = []int{8, 10, 16}

func fieldOrder(r standard.Raster) y4m.Interlace {
	switch {
	case len(r.Fields) == 1:
		return y4m.Progressive
	case (r.Fields[0].TopRow-r.Grid.DigitalTop)%2 != 0:
		return y4m.BottomFirst
	default:
		return y4m.TopFirst
	}
}

// Y4MHeader returns the header of a raster's BT.601 video, with so many bits.
func Y4MHeader(r standard.Raster, frameRate standard.Rate, depth int) []byte {
	g, rate := r.Grid, frameRate.Rat()
	return y4m.Header422(g.Width, g.DigitalRows, depth, y4m.Ratio{Num: rate.Num().Int64(), Den: rate.Denom().Int64()},
		y4m.Ratio{Num: int64(g.PixelAspect[0]), Den: int64(g.PixelAspect[1])}, fieldOrder(r))
}

// AppendY4M appends one frame of that video.
func AppendY4M(dst []byte, f *picture.Frame, g standard.Grid, depth int) []byte {
	const chromaCodes = 224
	dst = append(dst, y4m.FrameMark...)
	finer := float64(int(1) << (depth - 8))
	for _, plane := range []struct {
		samples    []float32
		zero, gain float64
	}{
		{f.Y, 16, 219},
		{f.U, 128, chromaCodes / (2 * (1 - standard.LumaB) * standard.WeightU)},
		{f.V, 128, chromaCodes / (2 * (1 - standard.LumaR) * standard.WeightV)},
	} {
		// BT.601 reserves the codes whose first 8 bits are 0 or 255.
		q := dsp.Quantiser{
			Bytes: (depth + 7) / 8, Gain: float32(finer * plane.gain), Offset: float32(finer * plane.zero),
			Low: float32(finer), High: float32(255*finer - 1),
		}
		width := len(plane.samples) / f.Height
		rows, start := plane.samples[g.DigitalTop*width:][:g.DigitalRows*width], len(dst)
		dst = slices.Grow(dst, q.Bytes*len(rows))[:start+q.Bytes*len(rows)]
		q.Quantise(dst[start:], rows)
	}
	return dst
}

// Image returns the rows of a frame that digital video holds, in R′G′B′.
func Image(f *picture.Frame, g standard.Grid) *image.RGBA {
	code := func(level float64) uint8 { return uint8(min(max(0xff*level+0.5, 0), 0xff)) }
	img := image.NewRGBA(image.Rect(0, 0, g.Width, g.DigitalRows))
	eachPixel(f, g, func(x, y int, r, g, b float64) { img.SetRGBA(x, y, color.RGBA{code(r), code(g), code(b), 0xff}) })
	return img
}

// deepImage is Image in 16 bits.
func deepImage(f *picture.Frame, g standard.Grid) *image.RGBA64 {
	code := func(level float64) uint16 { return uint16(min(max(0xffff*level+0.5, 0), 0xffff)) }
	img := image.NewRGBA64(image.Rect(0, 0, g.Width, g.DigitalRows))
	eachPixel(f, g, func(x, y int, r, g, b float64) {
		img.SetRGBA64(x, y, color.RGBA64{code(r), code(g), code(b), 0xffff})
	})
	return img
}

func eachPixel(f *picture.Frame, g standard.Grid, set func(x, y int, r, g, b float64)) {
	for y := range g.DigitalRows {
		row := f.Slice(g.DigitalTop + y)
		for x, luma := range row.Y {
			left, right := x/2, min((x+1)/2, len(row.U)-1)
			u, v := float64(row.U[left]+row.U[right])/2, float64(row.V[left]+row.V[right])/2
			r, g, b := picture.Colour{Y: float64(luma), U: u, V: v}.RGB()
			set(x, y, r, g, b)
		}
	}
}

// squarePixels returns the analogue picture in such an image, scaled to its true
// shape. Its rows are multiplied if there are too few for the detail along them.
func squarePixels(img image.Image, r standard.Raster) image.Image {
	shown := img.Bounds()
	shown.Min.X = int(math.Ceil(r.Grid.Pixel(r.PictureStart)))
	shown.Max.X = int(math.Ceil(r.Grid.Pixel(r.PictureEnd())))
	width := r.Aspect * float64(r.Grid.Rows)
	zoom := max(math.Round(float64(shown.Dx())/width), 1)
	size := image.Rect(0, 0, int(math.Round(zoom*width)), int(zoom)*shown.Dy())
	var square draw.Image = image.NewRGBA(size)
	if img.ColorModel() == color.RGBA64Model {
		square = image.NewRGBA64(size)
	}
	draw.CatmullRom.Scale(square, size, img, shown, draw.Src, nil)
	return square
}
