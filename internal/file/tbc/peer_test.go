package tbc_test

import (
	"math"
	"os/exec"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cvbsgen/cvbsgen/dsp"
	"github.com/cvbsgen/cvbsgen/encoder"
	"github.com/cvbsgen/cvbsgen/internal/testkit"
	"github.com/cvbsgen/cvbsgen/picture"
	"github.com/cvbsgen/cvbsgen/standard"
)

const peer = "ld-chroma-decoder"

// Debian does not package the program, so this test may always skip.
func TestLDChromaDecoder(t *testing.T) {
	if _, err := exec.LookPath(peer); err != nil {
		t.Skip(peer + " is not on PATH")
	}
	for _, name := range []string{"pal", "ntsc", "ntsc-j", "pal-m"} {
		t.Run("bars/"+name, func(t *testing.T) { checkBars(t, lookup(t, name)) })
	}
}

func checkBars(t *testing.T, std standard.Standard) {
	// Both phases of NTSC's colour frame, from the odd one.
	path, _ := generate(t, std, patternOf(t, "bars", std), encoder.Options{StartFrame: 1, Frames: 2}, nil)
	width, height := 760, 488
	if std.Raster.Lines == 625 {
		width, height = 928, 576
	}
	rgb, yuv := words(testkit.Run(t, peer, path, "-")), words(testkit.Run(t, peer, "-p", "yuv", path, "-"))
	require.Len(t, rgb, 2*3*width*height)
	var worst float64
	for row := range 2 * height {
		for bar, want := range testkit.Bars {
			frame, y, x := row/height, row%height, width*(2*bar+1)/16-8
			if y < 20 || y >= height-20 {
				continue
			}
			var got [3]float64
			for i, v := range rgb[3*(row*width+x):][:3*16] {
				got[i%3] += float64(v) / 65535 / 16
			}
			if std.Name == "pal-m" && bar == 0 {
				// Its PAL filter leaves a ripple at this rate, which RGB clips on white.
				mean := func(plane int) float64 {
					m, _ := dsp.Moments(yuv[((3*frame+plane)*height+y)*width+x:][:16])
					return m / 256
				}
				got[0], got[1], got[2] = colourOf(mean(0), mean(1), mean(2)).RGB()
			}
			worst = max(worst, math.Abs(got[0]-want[0]), math.Abs(got[1]-want[1]), math.Abs(got[2]-want[2]))
		}
	}
	t.Logf("worst: %.2f %%", 100*worst)
	assert.Less(t, worst, 0.01)
}

// The steps of Cb and Cr in a unit of U and V (BT.601).
const cbPerU, crPerV = 224 / (1.772 * 0.492111), 224 / (1.402 * 0.877283)

func colourOf(y, cb, cr float64) picture.Colour {
	return picture.Colour{Y: (y - 16) / 219, U: (cb - 128) / cbPerU, V: (cr - 128) / crPerV}
}
