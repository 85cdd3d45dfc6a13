package decoder_test

import (
	"errors"
	"io"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/cvbsgen/cvbsgen/decoder"
	"github.com/cvbsgen/cvbsgen/encoder"
	"github.com/cvbsgen/cvbsgen/internal/testkit"
	"github.com/cvbsgen/cvbsgen/picture"
	"github.com/cvbsgen/cvbsgen/picture/pattern"
	"github.com/cvbsgen/cvbsgen/standard"
)

func hertz(rate int) standard.Rate { return standard.NewRate(int64(rate), 1) }

func lookup(t require.TestingT, name string) standard.Standard {
	std, err := standard.Lookup(name)
	require.NoError(t, err)
	return std
}

func patternFor(t require.TestingT, name, spec string) picture.Source {
	source, err := pattern.New(spec, lookup(t, name))
	require.NoError(t, err)
	return source
}

func generate(t require.TestingT, name, spec string, rate, frames int) []float32 {
	return generateStandard(t, lookup(t, name), spec, rate, frames)
}

func generateStandard(t require.TestingT, std standard.Standard, spec string, rate, frames int) []float32 {
	opts := encoder.Options{Rate: hertz(rate), Frames: int64(frames)}
	enc, err := encoder.New(std, patternFor(t, std.Name, spec), opts)
	require.NoError(t, err)
	x := make([]float32, enc.Len())
	_, err = enc.Read(x)
	require.NoError(t, err)
	return x
}

type decoded struct {
	standard string
	frames   []*picture.Frame
	gaps     []decoder.Gap
	skipped  int
	warnings string // a line for each
}

func (d decoded) last() *picture.Frame { return d.frames[len(d.frames)-1] }

func decode(t require.TestingT, x []float32, rate int, opts decoder.Options) (result decoded) {
	opts.OnGap = func(g decoder.Gap) { result.gaps = append(result.gaps, g) }
	opts.Warn = func(err error) { result.warnings += err.Error() + "\n" }
	d, err := decoder.New(testkit.Reader(x), hertz(rate), opts)
	require.NoError(t, err)
	for {
		f, err := d.Next()
		if errors.Is(err, io.EOF) {
			result.standard, result.skipped = d.Standard().Name, d.Skipped()
			return result
		}
		require.NoError(t, err)
		result.frames = append(result.frames, &picture.Frame{
			Width: f.Width, Height: f.Height,
			Y: slices.Clone(f.Y), U: slices.Clone(f.U), V: slices.Clone(f.V),
		})
	}
}

// barColour returns the mean over the middle 16 pixels of a bar, on some rows.
func barColour(f *picture.Frame, bar, firstRow, endRow, stride int) (c picture.Colour) {
	left, width := 9.75, 702.0
	if f.Height != 576 {
		left, width = 2.2, 713.55
	}
	middle := int(left+width*(float64(bar)+0.5)/8) / 2
	n := float64(8 * ((endRow - firstRow + stride - 1) / stride))
	for y := firstRow; y < endRow; y += stride {
		row := f.Slice(y)
		for i := middle - 4; i < middle+4; i++ {
			c.Y, c.U, c.V = c.Y+float64(row.Y[2*i]+row.Y[2*i+1])/2/n, c.U+float64(row.U[i])/n, c.V+float64(row.V[i])/n
		}
	}
	return c
}

// barError returns the largest error of R, G or B in percent, over bands of so many rows.
func barError(f *picture.Frame, band int) (worst float64) {
	for y := 8; y+band <= f.Height-8; y += band {
		for bar, want := range testkit.Bars {
			c := barColour(f, bar, y, y+band, 1)
			r, b := c.Y+c.V/0.877283, c.Y+c.U/0.492111
			g := (c.Y - 0.299*r - 0.114*b) / 0.587
			worst = max(worst, math.Abs(r-want[0]), math.Abs(g-want[1]), math.Abs(b-want[2]))
		}
	}
	return 100 * worst
}

func assertBars(t *testing.T, f *picture.Frame, band int, limit float64) {
	t.Helper()
	got := barError(f, band)
	t.Logf("worst: bars, %%: %.2f", got)
	if !(got <= limit) {
		t.Errorf("the bars are out by %.2f %%; the limit is %g", got, limit)
	}
}

func barLimit(name string) float64 {
	if strings.HasPrefix(name, "secam") {
		return 2
	}
	return 1
}

// mustBeNamed returns a standard that cannot be recognised from its samples, and nil for the others.
func mustBeNamed(std standard.Standard) *standard.Standard {
	if std.Name == "secam-sumdiff" || strings.HasPrefix(std.Name, "lineseq") {
		return &std
	}
	return nil
}

// broadcast returns the standards on BT.601's two rasters.
func broadcast() []standard.Standard {
	return slices.DeleteFunc(standard.All(), func(s standard.Standard) bool {
		return s.Raster.Lines != 525 && s.Raster.Lines != 625
	})
}
