package qualify

import (
	"image"
	"math"
	"slices"
	"sync"
	"testing"

	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/floats"

	"github.com/cvbsgen/cvbsgen/internal/video/y4m"
	"github.com/cvbsgen/cvbsgen/standard"
)

// grid is where a perfect decoder takes its samples. It has its own arithmetic and its own interpolation,
// which owe nothing to the decoder, to package dsp or to the warp.
type grid struct {
	standard      string
	width, height int
	rate          float64               // hertz
	start         func(row int) float64 // of a row's first sample, in samples after 0H
	// trueRow returns the true row, or the position between two, that a row shows. nil is the same row.
	trueRow func(row int) float64
}

// BT.601 has its first pixel 132 clocks after 0H on 625 lines, and 122 on 525.
const clock601 = 13.5e6

var firstPixel = map[string]float64{"pal": 132, "ntsc": 122, "pal-288p": 132}

const (
	pal4fsc  = 4 * 4433618.75
	ntsc4fsc = 4 * 315e6 / 88
)

func from(sample float64) func(int) float64 { return func(int) float64 { return sample } }

func below(rows float64) func(int) float64 {
	return func(row int) float64 { return float64(row) - rows }
}

// palStored is the start of a row when the frame's samples are cut into lines of 1135, as in a TBC file.
// Lines 23 and 336 are the first two rows. A decoder may move the second field left to make up for it.
func palStored(first, secondFieldLeft float64) func(int) float64 {
	return func(row int) float64 {
		linesBefore := float64(22 + row/2 + 313*(row%2))
		return first + linesBefore*(1135-pal4fsc/15625) + secondFieldLeft*float64(row%2)
	}
}

var subcarrierLocked = grid{"pal", 928, 576, pal4fsc, palStored(183.5, 2), nil}

const oracleTaps, oraclePhases = 32, 4096

// oracleKernel is a sinc in a Hann window, for each offset between two samples.
var oracleKernel = sync.OnceValue(func() *[oraclePhases][oracleTaps]float64 {
	var kernel [oraclePhases][oracleTaps]float64
	for phase := range kernel {
		for k := range kernel[phase] {
			t := math.Pi * (float64(k-oracleTaps/2+1) - float64(phase)/oraclePhases + 1e-9)
			kernel[phase][k] = math.Sin(t) / t * (1 + math.Cos(t/(oracleTaps/2))) / 2
		}
	}
	return &kernel
})

// between returns a function that reads samples at any position. Beyond them it gives a level.
func between(samples []float32, beyond float64) func(x float64) float32 {
	padded := make([]float64, len(samples)+2*oracleTaps)
	for i, v := range samples {
		padded[oracleTaps+i] = float64(v) - beyond
	}
	kernel := oracleKernel()
	return func(x float64) float32 {
		place := int(math.Round((x + oracleTaps/2 + 1) * oraclePhases))
		first := place / oraclePhases
		if place < 0 || first+oracleTaps > len(padded) {
			return float32(beyond)
		}
		return float32(beyond + floats.Dot(kernel[place%oraclePhases][:], padded[first:][:oracleTaps]))
	}
}

// decode returns what a perfect decoder would write for a true picture, as 8-bit 4:4:4.
func (g grid) decode(truth *frame) *frame {
	out := &frame{chroma: y4m.Chroma{Across: 1, Down: 1}, order: y4m.Progressive}
	for i, p := range truth.planes {
		if slices.Min(p.codes) == slices.Max(p.codes) { // a scene without colour
			out.planes[i] = plane{1, 1, p.codes[:1]}
			continue
		}
		p, out.planes[i] = g.rowsOf(p, zeroCode[i]), newPlane(g.width, g.height)
		clocks := float64(truth.planes[0].width / p.width) // to a true sample
		for y := range g.height {
			read, start, row := between(p.row(y), zeroCode[i]), g.start(y), out.planes[i].row(y)
			for x := range row {
				pixel := (start+float64(x))*clock601/g.rate - firstPixel[g.standard]
				row[x] = min(max(float32(math.Round(float64(read(pixel/clocks)))), 0), 255)
			}
		}
	}
	return out
}

func (g grid) rowsOf(p plane, blank float64) plane {
	if g.trueRow == nil {
		return p
	}
	out, column := newPlane(p.width, g.height), make([]float32, p.height)
	for x := range p.width {
		for y := range column {
			column[y] = p.codes[y*p.width+x]
		}
		read := between(column, blank)
		for y := range g.height {
			out.codes[y*p.width+x] = read(g.trueRow(y))
		}
	}
	return out
}

// asRGB converts a 4:4:4 picture by the equations of BT.601, and clips it to 8 bits.
func asRGB(f *frame) image.Image {
	img := image.NewRGBA(image.Rect(0, 0, f.planes[0].width, f.planes[0].height))
	for i, code := range f.planes[0].codes {
		difference := func(p plane) float32 { return (p.codes[i%len(p.codes)] - 128) / 224 }
		y := (code - 16) / 219
		r, b := y+1.402*difference(f.planes[2]), y+1.772*difference(f.planes[1])
		for j, level := range [...]float32{r, (y - 0.299*r - 0.114*b) / 0.587, b, 1} {
			img.Pix[4*i+j] = uint8(min(max(255*level+0.5, 0), 255))
		}
	}
	return img
}

var testStages sync.Map

// rendererOf returns a renderer that the tests share.
func rendererOf(t *testing.T, standardName, sceneName string) *renderer {
	build, _ := testStages.LoadOrStore(standardName+sceneName, sync.OnceValues(func() (*renderer, error) {
		std, err := standard.Lookup(standardName)
		for _, sc := range scenes {
			if err == nil && sc.name == sceneName {
				return newRenderer(sc, std)
			}
		}
		return nil, err
	}))
	s, err := build.(func() (*renderer, error))()
	require.NoError(t, err)
	return s
}

// scored judges a decoder that makes its picture n of a signal of some frames.
func scored(t *testing.T, s *renderer, frames, pictures int, decode func(n int) *frame) (*Score, []string) {
	judged := &scoring{renderer: s, limits: s.limits, frames: frames, pictures: pictures}
	read := func(n int) (*frame, error) { return decode(n), nil }
	require.NoError(t, judged.score(&sequence{count: pictures, read: read}))
	return judged.result(), judged.faults()
}

// trueFrame returns a frame of a scene that the caller may change.
func trueFrame(t *testing.T, s *renderer, n int) *frame {
	shown, err := s.frameAt(int64(n))
	require.NoError(t, err)
	return frameOf(shown, s.std.Raster.Grid)
}

// scoredOn judges a decoder that is perfect on a grid, but for a change to the true picture.
func scoredOn(t *testing.T, g grid, sceneName string, spoil func(*frame)) (*Score, []string) {
	s := rendererOf(t, g.standard, sceneName)
	return scored(t, s, FewestFrames, FewestFrames, func(n int) *frame {
		f := trueFrame(t, s, n)
		spoil(f)
		return g.decode(f)
	})
}

func flawless(*frame) {}
