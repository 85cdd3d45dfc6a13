package decoder_test

import (
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/cvbsgen/cvbsgen/decoder"
	"github.com/cvbsgen/cvbsgen/internal/testkit"
)

// The figures here are from accuracy.md, decode.md and narrowband.md in docs/reference.

// Each standard is tried at the rate where TestOurBarsComeBack logs its worst error.
func TestTheStatedAccuracyOfOurBars(t *testing.T) {
	for _, std := range broadcast() {
		rate, limit := 13_500_000, 0.09
		switch std.Name {
		case "secam":
			rate, limit = 20_000_000, 0.13
		case "secam-sumdiff":
			rate, limit = 12_000_000, 0.3
		}
		t.Run(std.Name, func(t *testing.T) {
			t.Parallel()
			x := generate(t, std.Name, "bars", rate, 1)
			for _, method := range decoder.Methods(std) {
				assertBars(t, decode(t, x, rate, decoder.Options{Method: method, Standard: &std}).last(), 12, limit)
			}
		})
	}
}

func TestTheStatedAccuracyOfHackTVsBars(t *testing.T) {
	for name, c := range map[string]struct {
		rate  int
		limit float64
	}{"pal": {20_000_000, 0.14}, "ntsc": {14_318_182, 0.14}, "secam": {20_000_000, 1.5}} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			assertBars(t, decode(t, testkit.HackTV(t, name, c.rate), c.rate, decoder.Options{}).last(), 60, c.limit)
		})
	}
}

// Colour gain follows the burst from a quarter to twice its size, and below a tenth there is no colour.
func TestTheRangeOfColourGain(t *testing.T) {
	const rate, red = 12_000_000, 0.47418
	for burst, want := range map[float64]float64{0.09: 0, 0.11: 0.11 / 0.25, 0.26: 1, 2.2: 2.2 / 2} {
		b := testkit.TextbookNTSC()
		b.Burst, b.ChromaGain, b.Colours = burst*b.Burst, burst/4, testkit.Bars[5:6]
		f := decode(t, b.Samples(rate, 1), rate, decoder.Options{Standard: new(lookup(t, "ntsc"))}).last()
		c := barColour(f, 4, 100, 104, 1)
		assert.InDelta(t, want, 4*math.Hypot(c.U, c.V)/red, 0.005, "a burst of %g", burst)
	}
}

// A quarter of the picture is 144 rows, and the flywheel runs through the first 24 lines of a loss.
func TestAFrameThatLosesAQuarterIsSkipped(t *testing.T) {
	const rate, line = 4_000_000, 256
	whole := generate(t, "mono-625", "bars", rate, 3)
	for lost, skipped := range map[int]int{24 + 144: 0, 24 + 145: 1} {
		x := slices.Clone(whole)
		clear(x[(625+50)*line-5:][:lost*line])
		assert.Equal(t, skipped, decode(t, x, rate, decoder.Options{}).skipped, "%d lines lost", lost)
	}
}

func TestNarrowbandFollowsASpeedFivePercentOff(t *testing.T) {
	x := generate(t, "nbtv", "bars", 48000, 6)
	for _, rate := range []int{48000 * 0.953, 48000 * 1.047} {
		got := decode(t, x, rate, decoder.Options{})
		assert.Equal(t, "nbtv", got.standard)
		assert.GreaterOrEqual(t, len(got.frames), 5)
	}
}
