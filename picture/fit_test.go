package picture_test

import (
	"fmt"
	"image/color"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/cvbsgen/cvbsgen/internal/testkit"
	"github.com/cvbsgen/cvbsgen/picture"
)

var (
	ntsc240p = screen{raster("ntsc-240p"), ntsc.left, ntsc.width, 240}
	pal288p  = screen{raster("pal-288p"), pal.left, pal.width, 288}
)

func TestRowsArePlacedOnLines(t *testing.T) {
	for _, c := range []struct {
		screen
		width, height int
		pixelAspect   string
		fit           picture.Fit
		top           int
		share         float64 // of the screen's width; 1 if it is filled
		says          string
	}{
		{ntsc240p, 352, 240, "200:219", picture.Contain, 0, 1, "fit: rows"}, // a Video CD
		{pal288p, 352, 288, "178:163", picture.Contain, 0, 1, "fit: rows"},
		{ntsc, 640, 480, "1:1", picture.Contain, 3, 1, "640 × 480 is placed with each row on a line; fit: rows"},
		{ntsc, 640, 480, "1:1", picture.Cover, 3, 1, "fit: rows"},
		{ntsc, 480, 480, "4:3", picture.Stretch, 3, 1, "fit: rows"},
		{pal, 760, 574, "1:1", picture.Contain, 1, 1, "fit: rows"},
		{ntsc240p, 320, 240, "1:1", picture.Contain, 0, 1, ""},
		{ntsc240p, 256, 224, "1:1", picture.Rows, 8, 256.0 / 320, ""},
		{ntsc240p, 256, 224, "8:7", picture.Rows, 8, 256.0 / 280, ""},
		{pal288p, 256, 191, "1:1", picture.Rows, 48, 256.0 / 384, ""},
		{pal, 320, 200, "1:1", picture.Rows, 188, 320.0 / 768, ""},
		{ntsc, 854, 480, "1:1", picture.Rows, 3, 1, ""},
		{ntsc, 720, 480, "10:11", picture.Rows, 5, 1, ""},
	} {
		name := fmt.Sprintf("%d × %d, %v", c.width, c.height, c.fit)
		v := testkit.Video{Width: c.width, Height: c.height, Frames: 1, Tags: "F25:1 Cmono A" + c.pixelAspect}
		v.Code = func(_, _, _, y int) int { return 235 - 219*(y%2) }
		paths := []string{videoFile(t, v)}
		if c.pixelAspect == "1:1" {
			paths = append(paths, pngFile(t, drawn(c.width, c.height, func(_, y int) color.Color {
				return color.Gray{uint8(255 - 255*(y%2))}
			})))
		}
		for _, path := range paths {
			opts, notices := noticed(picture.Options{Fit: c.fit})
			p := field(t, open(t, c.screen, opts, path), 0)
			want, got := make([]int, c.rows), make([]int, c.rows)
			for y := range c.rows {
				got[y] = code(p, y)
				if y >= c.top && y < c.top+c.height && (y-c.top)%2 == 0 {
					want[y] = 219
				}
			}
			assert.Equal(t, want, got, name)
			shown := row(p, c.top).Y[int(c.left)+1:][:int(c.screen.width)]
			assert.InDelta(t, c.share, testkit.Trace{Samples: shown}.Mean(), 0.003, name)
			assert.Contains(t, notices(), c.says, name)
			assert.Equal(t, c.says == "", notices() == "", name)
		}
	}
}

func TestOtherShapesAreStillScaled(t *testing.T) {
	for _, c := range []struct {
		width, height int
		fit           picture.Fit
		says          string
	}{
		{256, 224, picture.Contain, ""}, {352, 240, picture.Contain, ""}, {300, 225, picture.Contain, ""},
		{640, 480, picture.Rows, "640 × 480 has more rows than the screen's 240 lines; fit: contain\n"},
	} {
		opts, notices := noticed(picture.Options{Fit: c.fit})
		path := pngFile(t, disc(c.width, c.height, 1, 100))
		_, _, width, height := ntsc240p.blob(field(t, open(t, ntsc240p, opts, slices.Repeat([]string{path}, 3)...), 0))
		want := 100 / max(float64(c.height), float64(c.width)*3/4)
		assert.InDeltaSlice(t, []float64{want, want}, []float64{width, height}, 0.002, "%+v", c)
		assert.Equal(t, c.says, notices())
	}
}
