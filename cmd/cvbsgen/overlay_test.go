package main

import (
	"bytes"
	"image"
	"image/color"
	"image/draw"
	"image/png"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func writeFlatPNG(t *testing.T, path string, width, height int, c color.Color) {
	img := image.NewNRGBA(image.Rect(0, 0, width, height))
	draw.Draw(img, img.Rect, image.NewUniform(c), image.Point{}, draw.Src)
	var file bytes.Buffer
	require.NoError(t, png.Encode(&file, img))
	write(t, path, file.Bytes())
}

// received returns the first frame of a PAL signal. Its picture runs from pixel 9.75 to 711.75.
func received(t *testing.T, flags string) image.Image {
	must(t, "generate -n 1 -r 13.5M -o a.wav "+flags)
	must(t, "decode a.wav -m adaptive -o a.png")
	img, err := png.Decode(bytes.NewReader(read(t, "a.png")))
	require.NoError(t, err)
	return img
}

func assertPixel(t *testing.T, img image.Image, x, y int, want ...float64) {
	t.Helper()
	r, g, b, _ := img.At(x, y).RGBA()
	got := []float64{float64(r) / 0xffff, float64(g) / 0xffff, float64(b) / 0xffff}
	assert.InDeltaSlice(t, want, got, 0.03, "%d, %d", x, y)
}

func TestALogoLiesOverPatternsAndPicturesAlike(t *testing.T) {
	inTempDir(t)
	writeFlatPNG(t, "logo.png", 70, 60, color.NRGBA{R: 255, A: 128})
	writeFlatPNG(t, "blue.png", 40, 30, color.NRGBA{B: 255, A: 255})
	// 6 % from the sides is pixel 670 and row 35. 70 square pixels are 64 of the grid's.
	for _, under := range []string{"-p flat:blue", "blue.png"} {
		img := received(t, "--logo logo.png "+under)
		for _, inside := range [][2]int{{615, 44}, {657, 90}} {
			assertPixel(t, img, inside[0], inside[1], 0.5, 0, 0.5)
		}
		for _, outside := range [][2]int{{592, 60}, {680, 60}, {640, 30}, {640, 104}} {
			assertPixel(t, img, outside[0], outside[1], 0, 0, 1)
		}
	}
	// Away from the logo, a pattern's samples are as they were.
	plain := must(t, "generate -n 1 -r 13.5M -p multiburst --container raw -o -")
	marked := must(t, "generate -n 1 -r 13.5M -p multiburst --container raw -o - --logo logo.png")
	const line = 2 * 864
	assert.True(t, bytes.Equal(plain[100*line:320*line], marked[100*line:320*line]))
	assert.False(t, bytes.Equal(plain[50*line:51*line], marked[50*line:51*line]))
}

func TestOverscanLeavesABorder(t *testing.T) {
	inTempDir(t)
	writeFlatPNG(t, "white.png", 720, 576, color.White)
	img := received(t, "white.png --overscan 10")
	// BT.601's 720 pixels become 576, about the centre of the analogue picture.
	for _, p := range [][3]int{
		{68, 300, 0}, {77, 300, 1}, {644, 300, 1}, {653, 300, 0}, {300, 54, 0}, {300, 61, 1}, {300, 521, 0},
	} {
		assertPixel(t, img, p[0], p[1], float64(p[2]), float64(p[2]), float64(p[2]))
	}
}

func TestTheClockRunsWithTheSignal(t *testing.T) {
	inTempDir(t)
	frame := func(flags string) []byte {
		return must(t, "generate -n 1 -s mono-625 -r 4M -p black --container raw -o - "+flags)
	}
	assert.True(t, bytes.Equal(frame("--clock=23:59:59"), frame("--clock=23:59:59 --start-frame 24")))
	assert.True(t, bytes.Equal(frame("--clock"), frame("--clock=23:59:59 --start-frame 25")))
	assert.False(t, bytes.Equal(frame("--clock"), frame("--clock=00:00:01")))
	write(t, "text.png", []byte("no picture"))
	checkRefusals(t, []refusal{
		{"generate -o a.wav --clock=25:00", 2, "such as 18:30:00"},
		{"generate -o a.wav --clock -s nbtv", 2, "too few lines"},
		{"generate -o a.wav --overscan 50", 2, "0 to 20"},
		{"generate -o a.wav --overscan 5 --fit rows", 2, "another fit"},
		{"generate -o a.wav --logo text.png", 1, "give a PNG"},
		{"generate -o a.wav --logo gone.png", 1, "check its name"},
		{"generate -o a.wav --clock --font text.png", 1, "is not a font"},
		{"generate -o a.wav -p testcard:日本", 2, "--font"},
	})
}
