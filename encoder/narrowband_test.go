package encoder_test

import (
	"image"
	"image/color"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cvbsgen/cvbsgen/encoder"
	"github.com/cvbsgen/cvbsgen/internal/testkit"
	"github.com/cvbsgen/cvbsgen/picture"
	"github.com/cvbsgen/cvbsgen/standard"
	tvsync "github.com/cvbsgen/cvbsgen/sync"
)

const ms = 1e-3

func narrowTrace(t *testing.T, name string, source picture.Source, rate, start int64) testkit.Trace {
	x := readAll(t, name, source, encoder.Options{Rate: standard.NewRate(rate, 1), StartFrame: start, Frames: 2})
	require.Len(t, x, int(rate*16/100), "12.5 frames a second")
	return testkit.Trace{Samples: x, Rate: float64(rate)}
}

func TestTheClubsPulsesAtEverySoundCardsRate(t *testing.T) {
	for _, rate := range []int64{32000, 44100, 48000, 96000, 192000} {
		x, w := narrowTrace(t, "nbtv", patternFor(t, "nbtv", "white"), rate, aDayIn), newWorst(t)
		for line := 1; line < 63; line++ {
			l := x.From(float64(line) * 2.5 * ms)
			w.add("white, mV", (l.Window(0.5*ms, 2*ms).Mean()-0.7)/mV)
			if line == 32 {
				assert.Zero(t, l.Window(20*us, 120*us).Peak(), "line 1 has no pulse")
				continue
			}
			w.add("edge, µs", l.Crossing(-0.15, -50*us, 50*us)/us)
			w.add("edge, µs", l.Crossing(-0.15, 100*us, 200*us)/us-150)
			w.add("sync, mV", (l.Window(58*us, 92*us).Mean()+0.3)/mV)
		}
		w.below("edge, µs", 0.4)
		w.below("sync, mV", 0.1)
		w.below("white, mV", 0.1)
	}
}

func TestBairdHasOnlyADarkStrip(t *testing.T) {
	x := narrowTrace(t, "baird", patternFor(t, "baird", "white"), 44100, 0)
	assert.Zero(t, slices.Min(x.Samples))
	for line := 1; line < 60; line++ {
		l := x.From(float64(line) / 375)
		assert.InDelta(t, -100*us, l.Crossing(0.35, -ms, 0), us)
		assert.InDelta(t, +100*us, l.Crossing(0.35, 0, ms), us)
	}
}

func TestTheScanStartsAtTheBottomRight(t *testing.T) {
	for name, want := range map[string]struct {
		lines, height int
		fH            float64
	}{"nbtv": {32, 450, 400}, "baird": {30, 700, 375}} {
		// A picture of the screen's shape, white in its bottom right quarter.
		img := image.NewGray(image.Rect(0, 0, 300, want.height))
		for i := range 150 * want.height / 2 {
			img.SetGray(150+i%150, want.height/2+i/150, color.Gray{255})
		}
		frame, err := picture.FromImage(img, lookup(t, name).Raster, picture.Contain)
		require.NoError(t, err)
		x := narrowTrace(t, name, frame, 48000, 0)
		for _, line := range []int{0, want.lines/2 - 3, want.lines/2 + 2, want.lines - 1} {
			l := x.From(float64(line) / want.fH)
			level := map[bool]float64{true: 0.7}[line < want.lines/2]
			assert.InDelta(t, level, l.Window(0.3*ms, 1.1*ms).Mean(), 2*mV, "%s %d", name, line)
			assert.InDelta(t, 0, l.Window(1.55*ms, 2.3*ms).Mean(), 2*mV, "%s %d", name, line)
		}
	}
}

func TestCircuitsThatNarrowbandCannotHave(t *testing.T) {
	for _, name := range []string{"nbtv", "baird"} {
		assert.ErrorContains(t, encoder.Options{Genlock: new(tvsync.Genlock)}.Check(lookup(t, name)), "field pulses")
		assert.ErrorContains(t, encoder.Options{Clock80: new(tvsync.Clock80)}.Check(lookup(t, name)), "525 or 625")
		slow := encoder.Options{Rate: standard.NewRate(22050, 1)}
		assert.ErrorContains(t, slow.Check(lookup(t, name)), "at least 32 kHz")
	}
}
