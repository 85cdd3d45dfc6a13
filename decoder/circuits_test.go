package decoder_test

import (
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cvbsgen/cvbsgen/decoder"
	"github.com/cvbsgen/cvbsgen/dsp"
	"github.com/cvbsgen/cvbsgen/internal/testkit"
	"github.com/cvbsgen/cvbsgen/picture"
	"github.com/cvbsgen/cvbsgen/standard"
)

func TestBothSECAMReceiversGiveTheSamePicture(t *testing.T) {
	x := generate(t, "secam", "testcard", rate, 1)
	usual := decode(t, x, rate, decoder.Options{}).last()
	patented := decode(t, x, rate, decoder.Options{Method: decoder.SumDifference}).last()
	difference := slices.Concat(usual.Y, usual.U, usual.V)
	dsp.AddScaled(difference, slices.Concat(patented.Y, patented.U, patented.V), -1)
	assert.Less(t, testkit.Trace{Samples: difference}.Peak(), 1e-6)
}

func TestOtherWeightsOfSumAndDifference(t *testing.T) {
	std, err := lookup(t, "secam-sumdiff").WithSumDifference(1.2, 0.4)
	require.NoError(t, err)
	x := generateStandard(t, std, "bars", rate, 1)
	assertBars(t, decode(t, x, rate, decoder.Options{Standard: &std}).last(), 12, 2)
}

// colourNoise returns the rms of R − Y and B − Y on grey, at 30 dB of signal to noise.
func colourNoise(t *testing.T, std standard.Standard) (red, blue float64) {
	x := testkit.Noisy(generateStandard(t, std, "flat:50%", rate, 2), 0.7/math.Pow(10, 1.5)*math.Sqrt(8.0/5))
	var u, v []float32
	for _, f := range decode(t, x, rate, decoder.Options{Standard: &std}).frames {
		for y := 10; y < 566; y++ {
			u, v = append(u, f.Slice(y).U[60:330]...), append(v, f.Slice(y).V[60:330]...)
		}
	}
	_, blue = dsp.Moments(u)
	_, red = dsp.Moments(v)
	return math.Sqrt(red) / 0.877283, math.Sqrt(blue) / 0.492111
}

func TestNoiseOfSumAndDifference(t *testing.T) {
	red, blue := colourNoise(t, lookup(t, "secam"))
	t.Logf("secam: R-Y %.2f %%, B-Y %.2f %%", 100*red, 100*blue)
	// The noise of each line's signal, which is the same whatever that carries.
	both := math.Hypot(1.902*red, 1.505*blue)
	for _, w := range [][2]float64{{1.498, 0.749}, {1.7, 0.567}, {1.1, 1.1}} {
		std, err := lookup(t, "secam-sumdiff").WithSumDifference(w[0], w[1])
		require.NoError(t, err)
		r, b := colourNoise(t, std)
		t.Logf("a %g, b %g: R-Y %.2f %% (%+.1f dB), B-Y %.2f %% (%+.1f dB)",
			w[0], w[1], 100*r, testkit.Decibels(r/red), 100*b, testkit.Decibels(b/blue))
		assert.InEpsilon(t, both/2/w[0], r, 0.02)
		assert.InEpsilon(t, both/2/w[1], b, 0.02)
	}
}

func TestLineSequentialColourComesBack(t *testing.T) {
	for _, name := range []string{"lineseq-525", "lineseq-625"} {
		for field := range 2 {
			std := lookup(t, name)
			std.Sequential.ResetField = field
			x := generateStandard(t, std, "bars", rate, 3)
			noisy := testkit.Noisy(x[14*1024:], 0.01)
			for _, f := range decode(t, noisy, rate, decoder.Options{Standard: &std}).frames {
				assertBars(t, f, 24, 1)
			}
		}
	}
}

func TestTheRingCounterIsRightAgainWithinAFrame(t *testing.T) {
	const line, frame = 1024, 640000
	for field := range 2 {
		std := lookup(t, "lineseq-625")
		std.Sequential.ResetField = field
		x := generateStandard(t, std, "bars", rate, 3)
		red := func(f *picture.Frame, row int) float64 { return barColour(f, 5, row, row+1, 1).V }

		// Line 101 is lost whole. The even field's pulse comes at 313.5, and the odd one's a frame on.
		spliced := slices.Concat(x[:frame+100*line], x[frame+101*line:])
		frames := decode(t, spliced, rate, decoder.Options{Standard: &std}).frames
		require.Len(t, frames, 3)
		assert.InDelta(t, 0.461, red(frames[1], 100), 0.005)
		assert.Less(t, red(frames[1], 300), 0.0, "the colours have slipped")
		assert.Equal(t, field == 1, red(frames[1], 301) > 0.45)
		assertBars(t, frames[2], 4, 1)

		// A missing pulse alone is made up by the line oscillator.
		clear(x[frame+100*line-10:][:100])
		assertBars(t, decode(t, x, rate, decoder.Options{Standard: &std}).frames[1], 4, 1)
	}
}
