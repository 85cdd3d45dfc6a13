// Package export turns frames into the files that other programs read.
package export

import (
	"image"
	"image/color"
	"math"

	"golang.org/x/image/draw"

	"github.com/cvbsgen/cvbsgen/internal/file/pcm"
	"github.com/cvbsgen/cvbsgen/internal/video/y4m"
	"github.com/cvbsgen/cvbsgen/picture"
	"github.com/cvbsgen/cvbsgen/standard"
)

// Y4MHeader returns the header of a raster's BT.601 video.
func Y4MHeader(r standard.Raster, frameRate standard.Rate) []byte {
	g, rate, order := r.Grid, frameRate.Rat(), y4m.TopFirst
	switch {
	case len(r.Fields) == 1:
		order = y4m.Progressive
	case (r.Fields[0].TopRow-g.DigitalTop)%2 != 0:
		order = y4m.BottomFirst
	}
	return y4m.Header422(g.Width, g.DigitalRows, y4m.Ratio{Num: rate.Num().Int64(), Den: rate.Denom().Int64()},
		y4m.Ratio{Num: int64(g.PixelAspect[0]), Den: int64(g.PixelAspect[1])}, order)
}

// AppendY4M appends one frame of that video.
func AppendY4M(dst []byte, f *picture.Frame, g standard.Grid) []byte {
	const chromaCodes = 224
	dst = append(dst, y4m.FrameMark...)
	for _, plane := range []struct {
		samples []float32
		scale   pcm.Scale
	}{
		{f.Y, pcm.Scale{ZeroCode: 16, CodesPerVolt: 219}},
		{f.U, pcm.Scale{ZeroCode: 128, CodesPerVolt: chromaCodes / (2 * (1 - standard.LumaB) * standard.WeightU)}},
		{f.V, pcm.Scale{ZeroCode: 128, CodesPerVolt: chromaCodes / (2 * (1 - standard.LumaR) * standard.WeightV)}},
	} {
		width := len(plane.samples) / f.Height
		// BT.601 reserves codes 0 and 255, as digital composite does.
		rows := plane.samples[g.DigitalTop*width:][:g.DigitalRows*width]
		dst = pcm.NewPacker(pcm.U8, pcm.Digital, plane.scale).Append(dst, rows)
	}
	return dst
}

// Image returns the rows of a frame that digital video holds, in R′G′B′.
func Image(f *picture.Frame, g standard.Grid) *image.RGBA {
	code := func(level float64) uint8 { return uint8(min(max(255*level+0.5, 0), 255)) }
	img := image.NewRGBA(image.Rect(0, 0, g.Width, g.DigitalRows))
	for y := range g.DigitalRows {
		row := f.Slice(g.DigitalTop + y)
		for x, luma := range row.Y {
			left, right := x/2, min((x+1)/2, len(row.U)-1)
			u, v := float64(row.U[left]+row.U[right])/2, float64(row.V[left]+row.V[right])/2
			r, g, b := picture.Colour{Y: float64(luma), U: u, V: v}.RGB()
			img.SetRGBA(x, y, color.RGBA{code(r), code(g), code(b), 255})
		}
	}
	return img
}

// SquarePixels returns the analogue picture in such an image, scaled to its true
// shape. Its rows are multiplied if there are too few for the detail along them.
func SquarePixels(img *image.RGBA, r standard.Raster) *image.RGBA {
	shown := img.Bounds()
	shown.Min.X = int(math.Ceil(r.Grid.Pixel(r.PictureStart)))
	shown.Max.X = int(math.Ceil(r.Grid.Pixel(r.PictureEnd())))
	width := r.Aspect * float64(r.Grid.Rows)
	zoom := max(math.Round(float64(shown.Dx())/width), 1)
	square := image.NewRGBA(image.Rect(0, 0, int(math.Round(zoom*width)), int(zoom)*shown.Dy()))
	draw.CatmullRom.Scale(square, square.Rect, img, shown, draw.Src, nil)
	return square
}
