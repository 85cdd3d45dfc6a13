package encoder_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/cvbsgen/cvbsgen/encoder"
	"github.com/cvbsgen/cvbsgen/internal/testkit"
	"github.com/cvbsgen/cvbsgen/picture"
	"github.com/cvbsgen/cvbsgen/standard"
)

// The figures here are from docs/reference/signal.md.

func TestTheNotchIsSixDecibelsDownAt750kHz(t *testing.T) {
	assert.InDelta(t, -6, lumaGain(t, pal, "4fsc", 4433618.75-750e3, encoder.Options{LumaNotch: encoder.On}), 0.1)
}

// A rise of 200 ns is 1.35 samples at 6.75 MHz.
func TestAnEdgeThatIsTooFastForTheRateIsSlowed(t *testing.T) {
	for rate, rise := range map[int64]float64{6_700_000: 1.7 / 6.7e6, 6_800_000: 200 * ns} {
		book := testkit.TextbookPAL()
		book.CyclesPerLine, book.Colours, book.SyncRise = 0, [][3]float64{{}}, rise
		want := book.Samples(float64(rate), 1)[:20_000]
		opts := encoder.Options{Rate: standard.NewRate(rate, 1), Frames: 1}
		got := readAll(t, "mono-625", patternFor(t, "mono-625", "black"), opts)
		difference := testkit.Mapped(want, func(i int, v float64) float64 { return v - float64(got[i]) })
		assert.Less(t, testkit.Trace{Samples: difference}.Peak(), 0.1*mV, rate)
	}
}

// At 12 MHz, the upper sideband of a 2.2 MHz grating would fold back to 0.9 MHz above the subcarrier.
func TestChromaIsSteeperWhereItWouldFold(t *testing.T) {
	const tone = 2.2e6
	source := grating(t, pal, tone, picture.Colour{U: 0.2})
	lower := func(rate string) float64 {
		line := record(t, pal, rate, source, encoder.Options{}).line(101).Window(16*us, 56*us)
		return testkit.Decibels(2 * line.Fit(pal.fsc()-tone).Amplitude / (0.2 * 0.7))
	}
	assert.Less(t, lower("12M"), -20.0)
	assert.InDelta(t, -2.88*(tone/1.3e6)*(tone/1.3e6), lower("13.8M"), 0.5, "a plain Gaussian")
}
