package decoder_test

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cvbsgen/cvbsgen/decoder"
	"github.com/cvbsgen/cvbsgen/internal/testkit"
	"github.com/cvbsgen/cvbsgen/picture"
)

// assertGreyBars looks at the middle of each bar, near the top and the bottom.
func assertGreyBars(t *testing.T, f *picture.Frame, name string) {
	t.Helper()
	for _, y := range []int{24, 25, f.Height - 26, f.Height - 25} {
		for bar, c := range testkit.Bars {
			got := testkit.Trace{Samples: f.Slice(y).Y[f.Width*(2*bar+1)/16-4:][:8]}.Mean()
			assert.InDelta(t, 0.299*c[0]+0.587*c[1]+0.114*c[2], got, 0.015, "%s row %d bar %d", name, y, bar)
		}
	}
}

func TestTheOtherRastersFromAnyField(t *testing.T) {
	const rate = 12_000_000
	for name, book := range testkit.OtherRasters() {
		x := book.Samples(rate, 3)
		for _, start := range []int{0, len(x) / 12, len(x) / 4} {
			got := decode(t, x[start:], rate, decoder.Options{})
			assert.Equal(t, name, got.standard)
			assert.Empty(t, got.gaps, name)
			require.Len(t, got.frames, 3-min(start, 1), name)
			assertGreyBars(t, got.frames[0], name)
		}
	}
}

func TestGamesConsoles(t *testing.T) {
	const rate = 12_000_000
	for _, c := range []struct {
		name  string
		book  testkit.Textbook
		lines int
	}{
		{"ntsc-240p", testkit.Textbook240p(), 262},
		{"ntsc-240p", testkit.Textbook240p(), 263},
		{"pal-288p", testkit.Textbook288p(), 313},
		{"pal-288p", testkit.Textbook288p(), 314},
	} {
		// No equalising pulses, and three lines of field sync.
		b := c.book
		b.Lines, b.Equalising, b.Broad = c.lines, nil, [][2]float64{{b.Broad[0][0], b.Broad[0][0] + 2.5}}
		got := decode(t, b.Samples(rate, 3), rate, decoder.Options{})
		assert.Equal(t, c.name, got.standard)
		assert.Empty(t, got.gaps, c.lines)
		require.Len(t, got.frames, 3, c.lines)
		assertGreyBars(t, got.last(), c.name)
		yellow := barColour(got.last(), 1, 100, 110, 1)
		assert.InDeltaSlice(t, []float64{-0.327, 0.075}, []float64{yellow.U, yellow.V}, 0.01, c.lines)
	}
}

func TestOneFrameWithoutInterlaceNeedsItsName(t *testing.T) {
	x := generate(t, "pal-288p", "bars", 12e6, 1)
	assertGreyBars(t, decode(t, x, 12e6, decoder.Options{Standard: new(lookup(t, "pal-288p"))}).last(), "pal-288p")
}

func TestARateTooLowForAConsolesColour(t *testing.T) {
	b := testkit.Textbook240p()
	b.CyclesPerLine = 0
	assertGreyBars(t, decode(t, b.Samples(5e6, 2), 5e6, decoder.Options{}).last(), "ntsc-240p")
}

func TestASinglePulseOfFieldSyncRestoresTheCount(t *testing.T) {
	const rate, line = 8_190_000, 400
	x := testkit.Textbook819().Samples(rate, 5)
	x = slices.Delete(x, 1000*line, 1100*line)
	assertGreyBars(t, decode(t, x, rate, decoder.Options{}).last(), "819")
}

func TestHackTVsOtherRasters(t *testing.T) {
	for name, rate := range map[string]int{"405": 4_050_000, "819": 8_190_000} {
		got := decode(t, testkit.HackTV(t, name, rate), rate, decoder.Options{})
		assert.Equal(t, name, got.standard)
		assert.Empty(t, got.gaps)
		assert.GreaterOrEqual(t, len(got.frames), 6)
		assertGreyBars(t, got.last(), name)
	}
}
