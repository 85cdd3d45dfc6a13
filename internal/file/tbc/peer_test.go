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

// contest is one of our decoders against theirs for the same standard.
type contest struct {
	standard string
	ours     decoder.Method
	// theirs begins with their comb of lines, and ends with a 3-D method.
	theirs []rival
	// Their picture, unpadded: its size, its first sample, and our row for its top one.
	width, height, left, top int
	// lead returns the samples by which a row's stored line begins after 0H.
	lead func(row int) float64
}

// rival is one of their methods, with the sets of options to try beside its defaults.
type rival struct {
	method  string
	options []string
}

// The options are the same as in scripts/compare-decoders.
const plain = "--luma-nr 0"

var ntscOptions = []string{plain, plain + " --ntsc-phase-comp"}

func transformOptions() (options []string) {
	for _, threshold := range []string{"0.2", "0.4", "0.6", "0.8"} {
		set := plain + " --transform-threshold " + threshold
		options = append(options, set, set+" --simple-pal")
	}
	return options
}

var contests = []contest{
	{
		standard: "pal", ours: decoder.Adaptive, width: 922, height: 576, left: 186,
		theirs: []rival{
			{"pal2d", []string{plain}}, {"transform2d", transformOptions()}, {"transform3d", transformOptions()},
		},
		// A line is 0.0064 samples longer than it is stored, and they move the second field by two.
		lead: func(row int) float64 { return 0.5 - 0.0064*float64(22+row/2+313*(row%2)) + 2*float64(row%2) },
	},
	{
		standard: "ntsc", ours: decoder.Comb, width: 760, height: 485, left: 134, top: 1,
		theirs: []rival{{"ntsc2d", ntscOptions}, {"ntsc3d", ntscOptions}, {"ntsc3dnoadapt", ntscOptions}},
		lead:   func(int) float64 { return 57.0 / 90 },
	},
}

// The third frame of seven is scored, since transform3d looks two frames behind and four ahead.
const scoredFrame, contestFrames = 3, 7

func (c contest) run(t *testing.T) {
	std := lookup(t, c.standard)
	files := strings.FieldsFunc(*stills, func(r rune) bool { return r == ',' })
	for _, name := range append([]string{"testcard", "zoneplate", "stripes"}, files...) {
		truth := still(t, name, std)
		path, _ := generate(t, std, truth, encoder.Options{Frames: contestFrames}, nil)
		ours := psnr(truth, c.decode(t, path))
		var theirs []score
		row := fmt.Sprintf("| %s | %v |", filepath.Base(name), ours)
		for i, r := range c.theirs {
			theirs = append(theirs, c.best(t, r, path, truth))
			row += fmt.Sprintf(" %v |", theirs[i])
		}
		t.Log(row)
		if name == "stripes" {
			assert.Greater(t, theirs[0].luma, ours.luma, "the manual says that their comb of lines wins here")
			continue
		}
		assert.GreaterOrEqual(t, ours.luma, theirs[0].luma, "luma of %s", name)
		assert.GreaterOrEqual(t, ours.chroma, theirs[0].chroma, "chroma of %s", name)
		assert.Greater(t, theirs[len(theirs)-1].luma, ours.luma, "the manual says that 3-D wins on %s", name)
	}
}

// best returns the best luma and the best chroma that any options give a method.
func (c contest) best(t *testing.T, r rival, path string, truth *picture.Frame) (best score) {
	for _, options := range append([]string{""}, r.options...) {
		s := psnr(truth, c.peerDecode(t, path, "-f "+r.method+" "+options))
		best = score{max(best.luma, s.luma), max(best.chroma, s.chroma)}
	}
	return best
}

// still returns an image file, or the first field of a pattern, as pixels.
func still(t *testing.T, name string, std standard.Standard) *picture.Frame {
	if name == "stripes" {
		return stripes(std.Raster.Grid)
	}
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

// stripes changes to the opposite hue every four rows, with no change of luma to tell a comb of it.
func stripes(grid standard.Grid) *picture.Frame {
	frame := picture.NewFrame(grid)
	for y := range frame.Height {
		row := frame.Slice(y)
		sin, cos := math.Sincos(0.8 + math.Pi*float64(y/4))
		for x := range row.Y {
			row.Y[x], row.U[x/2], row.V[x/2] = 0.5, float32(0.2*cos), float32(0.2*sin)
		}
	}
	return frame
}

func (c contest) decode(t *testing.T, path string) *picture.Frame {
	signal, err := capture.Open(capture.Options{Input: container.Input{Path: path}})
	require.NoError(t, err)
	defer func() { assert.NoError(t, signal.Close()) }()
	d, err := decoder.New(signal, signal.Rate, decoder.Options{Method: c.ours, Standard: new(lookup(t, c.standard))})
	require.NoError(t, err)
	var frame *picture.Frame
	for range scoredFrame {
		frame, err = d.Next()
		require.NoError(t, err)
	}
	return frame
}

// peerDecode brings their picture from 4fsc to the pixels of BT.601.
func (c contest) peerDecode(t *testing.T, path, options string) *picture.Frame {
	args := strings.Fields(fmt.Sprintf("%s -s %d -l 1 -p yuv --pad 1", options, scoredFrame))
	planes, std := words(testkit.Run(t, peer, append(args, path, "-")...)), lookup(t, c.standard)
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

func (s score) String() string { return fmt.Sprintf("%.1f, %.1f", s.luma, s.chroma) }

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
	const perfect = 100 // stands for no error, as in qualify
	decibels := func(squares float64) float64 { return min(10*math.Log10(255*255*n/squares), perfect) }
	return score{decibels(luma), decibels(chroma)}
}
