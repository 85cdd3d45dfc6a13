package picture_test

import (
	"bytes"
	"image"
	"image/color"
	"image/gif"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cvbsgen/cvbsgen/internal/testkit"
	"github.com/cvbsgen/cvbsgen/picture"
)

// fadingGIF has three greys, for 40, 80 and 40 ms.
func fadingGIF(t *testing.T, loopCount int) []byte {
	g := &gif.GIF{Delay: []int{4, 8, 4}, LoopCount: loopCount}
	for _, level := range []uint8{0, 85, 255} {
		g.Image = append(g.Image, image.NewPaletted(image.Rect(0, 0, 4, 3), color.Palette{color.Gray{level}}))
	}
	var b bytes.Buffer
	require.NoError(t, gif.EncodeAll(&b, g))
	return b.Bytes()
}

var fade = []int{0, 0, 73, 73, 73, 73, 219, 219}

func TestAnAnimationMovesWithoutFFmpeg(t *testing.T) {
	t.Setenv("PATH", "")
	endless, grey := testkit.File(t, "a.gif", fadingGIF(t, 0)), greyFile(t, 170)
	alone := open(t, pal, picture.Options{}, endless)
	assert.EqualValues(t, 4, alone.Hold())
	assert.Equal(t, slices.Repeat(fade, 3), codes(t, alone, 0, 24))
	assert.Equal(t, fade, codes(t, alone, 8e6, 8))
	assert.Equal(t, fade, codes(t, open(t, pal, picture.Options{Stdin: bytes.NewReader(fadingGIF(t, 0))}, "-"), 8, 8))

	twice := testkit.File(t, "a.gif", fadingGIF(t, 1))
	assert.Equal(t, slices.Concat(fade, fade, []int{219, 219}), codes(t, open(t, pal, picture.Options{}, twice), 0, 18))

	assert.Equal(t, append(fade, 146), codes(t, open(t, pal, picture.Options{}, endless, grey), 0, 9))
	held := open(t, pal, picture.Options{Hold: 320 * time.Millisecond}, endless, grey)
	assert.Equal(t, slices.Concat(fade, fade, []int{146}), codes(t, held, 0, 17))
	many := open(t, pal, picture.Options{Loop: true}, slices.Repeat([]string{endless}, 10)...)
	assert.Equal(t, slices.Repeat(fade, 12), codes(t, many, 0, 96))
}

func TestFFmpegMakesAnimationsThatMove(t *testing.T) {
	source := film(t, 8, "25:2")
	for name, coding := range map[string]string{
		"a.gif": "-vf format=gray", "a.png": "-f apng", "lossy.webp": "-c:v libwebp_anim -quality 100",
		"lossless.webp": "-c:v libwebp_anim -lossless 1 -pix_fmt bgra", "plain.webp": "-c:v libwebp -quality 100",
	} {
		list := open(t, pal, picture.Options{}, made(t, name, "-i %s %s", source, coding))
		assert.EqualValues(t, 16, list.Hold(), name)
		for n, got := range codes(t, list, 0, 32) {
			assert.InDelta(t, 5*(n/4), got, 1, "%s, field %d", name, n)
		}
	}
}
