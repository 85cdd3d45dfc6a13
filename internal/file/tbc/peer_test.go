package tbc_test

import (
	"flag"
	"fmt"
	"math"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cvbsgen/cvbsgen/decoder"
	"github.com/cvbsgen/cvbsgen/dsp"
	"github.com/cvbsgen/cvbsgen/encoder"
	"github.com/cvbsgen/cvbsgen/internal/file/capture"
	"github.com/cvbsgen/cvbsgen/internal/file/container"
	"github.com/cvbsgen/cvbsgen/internal/testkit"
	"github.com/cvbsgen/cvbsgen/picture"
	"github.com/cvbsgen/cvbsgen/standard"
)

var stills = flag.String("stills", "", "image files to compare the decoders on as well, with commas between")

const peer = "ld-chroma-decoder"

// Debian does not package the program, so this is the one test that may always skip.
func TestLDChromaDecoder(t *testing.T) {
	if _, err := exec.LookPath(peer); err != nil {
		t.Skip(peer + " is not on PATH")
	}
	for _, name := range []string{"pal", "ntsc", "ntsc-j", "pal-m"} {
		t.Run("bars/"+name, func(t *testing.T) { checkBars(t, lookup(t, name)) })
	}
	for _, c := range contests {
		t.Run("psnr/"+c.standard, c.run)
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

// contest is one of our decoders against one of theirs.
type contest struct {
	standard string
	ours     decoder.Method
	theirs   string
	// Their picture, unpadded: its size, its first sample, and our row for its top one.
	width, height, left, top int
	// lead returns the samples by which a row's stored line begins after 0H.
	lead func(row int) float64
}

var contests = []contest{
	{"pal", decoder.Adaptive, "pal2d", 922, 576, 186, 0, func(row int) float64 {
		// A line is 0.0064 samples longer than it is stored, and they move the second field by two.
		return 0.5 - 0.0064*float64(22+row/2+313*(row%2)) + 2*float64(row%2)
	}},
	{"ntsc", decoder.Comb, "ntsc2d", 760, 485, 134, 1, func(int) float64 { return 57.0 / 90 }},
}

func (c contest) run(t *testing.T) {
	std := lookup(t, c.standard)
	for _, name := range append([]string{"testcard", "zoneplate"}, strings.FieldsFunc(*stills, func(r rune) bool { return r == ',' })...) {
		truth := still(t, name, std)
		path, _ := generate(t, std, truth, encoder.Options{Frames: 1}, nil)
		ours := psnr(truth, c.decode(t, path))
		// The better of their default and no noise reduction.
		theirs, plain := psnr(truth, c.peerDecode(t, path, std, "1")), psnr(truth, c.peerDecode(t, path, std, "0"))
		theirs = score{max(theirs.luma, plain.luma), max(theirs.chroma, plain.chroma)}
		t.Logf("| %s | %v | %v |", filepath.Base(name), ours, theirs)
		assert.GreaterOrEqual(t, ours.luma, theirs.luma, "luma of %s", name)
		assert.GreaterOrEqual(t, ours.chroma, theirs.chroma, "chroma of %s", name)
	}
}

// still returns an image file, or the first field of a pattern, as pixels.
func still(t *testing.T, name string, std standard.Standard) *picture.Frame {
	var source picture.Source
	if filepath.Ext(name) == "" {
		source = patternOf(t, name, std)
	} else {
		list, err := picture.Open(t.Context(), std.Raster, picture.Options{Fit: picture.Cover}, name)
		require.NoError(t, err)
		defer func() { assert.NoError(t, list.Close()) }()
		source = list
	}
	shown, err := source.Field(0)
	require.NoError(t, err)
	frame := picture.NewFrame(std.Raster.Grid)
	for y := range frame.Height {
		row := frame.Slice(y)
		shown.Row(&row, y)
	}
	return frame
}

func (c contest) decode(t *testing.T, path string) *picture.Frame {
	signal, err := capture.Open(capture.Options{Input: container.Input{Path: path}})
	require.NoError(t, err)
	defer func() { assert.NoError(t, signal.Close()) }()
	d, err := decoder.New(signal, signal.Rate, decoder.Options{Method: c.ours, Standard: new(lookup(t, c.standard))})
	require.NoError(t, err)
	frame, err := d.Next()
	require.NoError(t, err)
	return frame
}

// peerDecode brings their picture from 4fsc to the pixels of BT.601.
func (c contest) peerDecode(t *testing.T, path string, std standard.Standard, noiseReduction string) *picture.Frame {
	planes := words(testkit.Run(t, peer, "-f", c.theirs, "--luma-nr", noiseReduction, "-p", "yuv", "--pad", "1", path, "-"))
	require.Len(t, planes, 3*c.width*c.height)
	grid, rate := std.Raster.Grid, 4*float64(std.Fsc.Hertz())
	frame, step := picture.NewFrame(grid), rate/13.5e6
	luma, chroma := dsp.NewInterpolator(12, step), dsp.NewInterpolator(12, 2*step)
	for y := range c.height {
		row, start := frame.Slice(c.top+y), float64(grid.Time(0))*rate-float64(c.left)-c.lead(y)
		from := func(plane int) []float32 { return planes[(plane*c.height+y)*c.width:][:c.width] }
		luma.Resample(row.Y, from(0), dsp.Timebase{Start: start, Step: step})
		chroma.Resample(row.U, from(1), dsp.Timebase{Start: start, Step: 2 * step})
		chroma.Resample(row.V, from(2), dsp.Timebase{Start: start, Step: 2 * step})
		dsp.Scale(row.Y, row.Y, 1.0/256/219, -16.0/219)
		dsp.Scale(row.U, row.U, 1.0/256/cbPerU, -128/cbPerU)
		dsp.Scale(row.V, row.V, 1.0/256/crPerV, -128/crPerV)
	}
	return frame
}

// score is in decibels, of Y and of Cb and Cr together, for a peak of 255.
type score struct{ luma, chroma float64 }

func (s score) String() string { return fmt.Sprintf("%.1f | %.1f", s.luma, s.chroma) }

// psnr leaves out the edges, where blanking cuts the picture. Theirs can hold only
// the codes from 1 to 254, and ours is held to the same.
func psnr(truth, got *picture.Frame) score {
	const side, end = 24, 8
	var luma, chroma, n float64
	miss := func(want, got float32, gain, zero float64) float64 {
		d := gain*float64(want) + zero - min(max(gain*float64(got)+zero, 1), 254.75)
		return d * d
	}
	for y := end; y < truth.Height-end; y++ {
		a, b := truth.Slice(y), got.Slice(y)
		for x := side; x < truth.Width-side; x++ {
			luma, n = luma+miss(a.Y[x], b.Y[x], 219, 16), n+1
			chroma += (miss(a.U[x/2], b.U[x/2], cbPerU, 128) + miss(a.V[x/2], b.V[x/2], crPerV, 128)) / 2
		}
	}
	return score{10 * math.Log10(255*255*n/luma), 10 * math.Log10(255*255*n/chroma)}
}
