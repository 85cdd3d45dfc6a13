package decoder_test

import (
	"fmt"
	"math"
	"math/cmplx"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cvbsgen/cvbsgen/decoder"
	"github.com/cvbsgen/cvbsgen/dsp"
	"github.com/cvbsgen/cvbsgen/internal/testkit"
	"github.com/cvbsgen/cvbsgen/picture"
)

func TestOurBarsComeBack(t *testing.T) {
	for _, std := range broadcast() {
		for _, method := range decoder.Methods(std) {
			for _, rate := range []int{12_000_000, 13_500_000, 14_318_182, 16_000_000, 20_000_000} {
				t.Run(fmt.Sprint(std.Name, " ", method, " ", rate), func(t *testing.T) {
					t.Parallel()
					x := generate(t, std.Name, "bars", rate, 1)
					got := decode(t, x, rate, decoder.Options{Method: method, Standard: mustBeNamed(std)})
					assert.Equal(t, std.Name, got.standard)
					require.Len(t, got.frames, 1)
					assertBars(t, got.frames[0], 12, barLimit(std.Name))
				})
			}
		}
	}
}

func TestHackTVsBarsComeBack(t *testing.T) {
	for name, rates := range map[string][]int{
		"pal":   {13.5e6, 16e6, 20e6},
		"secam": {13.5e6, 16e6, 20e6},
		"ntsc":  {13.5e6, 14318182},
	} {
		for _, rate := range rates {
			t.Run(fmt.Sprint(name, " ", rate), func(t *testing.T) {
				t.Parallel()
				got := decode(t, testkit.HackTV(t, name, rate), rate, decoder.Options{})
				assert.Equal(t, name, got.standard)
				assert.Empty(t, got.gaps)
				assertBars(t, got.last(), 60, barLimit(name))
			})
		}
	}
}

func TestTextbookBarsComeBack(t *testing.T) {
	for _, b := range []testkit.Textbook{testkit.TextbookPAL(), testkit.TextbookNTSC()} {
		b.SCH = 77 // the burst alone says where the axes are
		assertBars(t, decode(t, b.Samples(17e6, 1), 17e6, decoder.Options{}).last(), 4, 1)
	}
}

func TestAPhaseErrorOfTwentyDegrees(t *testing.T) {
	b := testkit.TextbookPAL()
	b.ChromaPhase = 20
	x := b.Samples(16e6, 1)
	// Red is 0.47418 at 103.46°. Rows 100 and 102 are successive lines.
	red := func(method decoder.Method, row int) (saturation, hueError float64) {
		c := barColour(decode(t, x, 16e6, decoder.Options{Method: method}).last(), 5, row, row+1, 1)
		size, phase := cmplx.Polar(complex(c.U, c.V))
		return size / 0.47418, phase*180/math.Pi - 103.46
	}
	for row, hanover := range map[int]float64{100: +20, 102: -20} {
		for _, method := range []decoder.Method{decoder.DelayLine, decoder.Adaptive} {
			saturation, hueError := red(method, row)
			assert.InDelta(t, 0.93969, saturation, 0.003, method)
			assert.InDelta(t, 0, hueError, 0.2, method)
		}
		saturation, hueError := red(decoder.Simple, row)
		assert.InDelta(t, 1, saturation, 0.003)
		assert.InDelta(t, hanover, hueError, 0.2)
	}
}

func TestTheColourKiller(t *testing.T) {
	b := testkit.TextbookPAL()
	b.Burst = 0
	x := testkit.Noisy(b.Samples(16e6, 1), 0.02)
	assert.Equal(t, "mono-625", decode(t, x, 16e6, decoder.Options{}).standard)
	for _, name := range []string{"pal", "secam"} {
		f := decode(t, x, 16e6, decoder.Options{Standard: new(lookup(t, name))}).last()
		assert.Zero(t, testkit.Trace{Samples: slices.Concat(f.U, f.V)}.Peak(), name)
	}
}

func TestColourFollowsTheBurstThroughRollOff(t *testing.T) {
	b := testkit.TextbookNTSC()
	b.Burst, b.ChromaGain = b.Burst/2, 0.5
	assertBars(t, decode(t, b.Samples(16e6, 1), 16e6, decoder.Options{}).last(), 4, 1)
}

// psnr compares a frame with the pattern that it came from, on the rows of the
// first field and clear of blanking.
func psnr(t *testing.T, f *picture.Frame, name, spec string) (luma, chroma float64) {
	truth, err := patternFor(t, name, spec).Field(0)
	require.NoError(t, err)
	want := picture.NewRow(720)
	var n float64
	for y := 10 + lookup(t, name).Raster.Fields[0].TopRow; y < f.Height-10; y += 2 {
		truth.Row(want, y)
		got := f.Slice(y)
		for x := 30; x < 690; x++ {
			dy, du, dv := float64(got.Y[x]-want.Y[x]), float64(got.U[x/2]-want.U[x/2]), float64(got.V[x/2]-want.V[x/2])
			luma, chroma, n = luma+dy*dy, chroma+(du*du+dv*dv)/2, n+1
		}
	}
	return -10 * math.Log10(luma/n), -10 * math.Log10(chroma/n)
}

func TestCombsBeatNotches(t *testing.T) {
	for name, methods := range map[string][2]decoder.Method{
		"pal": {decoder.DelayLine, decoder.Adaptive}, "pal-60": {decoder.DelayLine, decoder.Adaptive},
		"ntsc": {decoder.Notch, decoder.Comb}, "ntsc-443": {decoder.Notch, decoder.Comb},
	} {
		for spec, least := range map[string]float64{"testcard": 4, "multiburst": 10} {
			x := generate(t, name, spec, 18e6, 1)
			notch := decode(t, x, 18e6, decoder.Options{Method: methods[0]}).last()
			comb := decode(t, x, 18e6, decoder.Options{Method: methods[1]}).last()
			notchLuma, notchChroma := psnr(t, notch, name, spec)
			combLuma, combChroma := psnr(t, comb, name, spec)
			t.Logf("PSNR of %s %s: luma %.1f to %.1f dB, chroma %.1f to %.1f dB",
				name, spec, notchLuma, combLuma, notchChroma, combChroma)
			assert.Greater(t, combLuma, notchLuma+least, "%s %s", name, spec)
			assert.Greater(t, combChroma, notchChroma+least, "%s %s", name, spec)
		}
	}
}

func TestGeometryAndCoincidence(t *testing.T) {
	for name, b := range map[string]testkit.Textbook{"pal": testkit.TextbookPAL(), "ntsc": testkit.TextbookNTSC()} {
		f := decode(t, b.Samples(100e6, 1), 100e6, decoder.Options{}).last()
		origin := map[string]float64{"pal": 132, "ntsc": 122}[name]
		row := f.Slice(200)
		luma := testkit.Trace{Samples: row.Y, Rate: 13.5e6, Start: origin / 13.5e6}
		halfWhite := (b.White/2 - b.Black) / (b.White - b.Black)
		assert.InDelta(t, b.PictureStart, luma.Crossing(halfWhite, luma.Start+1e-9, 12e-6), 5e-9, name)
		// From green to magenta, V changes sign in the middle of the picture.
		v := testkit.Trace{Samples: make([]float32, 360), Rate: 6.75e6, Start: luma.Start}
		for y := 200; y < 208; y++ { // every phase of the subcarrier
			dsp.AddScaled(v.Samples, f.Slice(y).V, 1)
		}
		assert.InDelta(t, (b.PictureStart+1/b.LineRate-b.FrontPorch)/2, v.Crossing(0, 33e-6, 39e-6), 15e-9, name)

		// The top row has only its right half, and the bottom one its left.
		assert.Zero(t, f.Slice(0).Y[50], name)
		assert.InDelta(t, 0.224, f.Slice(0).Y[500], 0.02, name)
		assert.InDelta(t, 1, f.Slice(f.Height - 1).Y[50], 0.01, name)
		assert.Zero(t, f.Slice(f.Height - 1).Y[400], name)
	}
}
