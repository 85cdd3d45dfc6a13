package decoder_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cvbsgen/cvbsgen/decoder"
	"github.com/cvbsgen/cvbsgen/internal/testkit"
	"github.com/cvbsgen/cvbsgen/picture"
	tvsync "github.com/cvbsgen/cvbsgen/sync"
)

// mechanical is a narrowband signal in closed form, independent of the encoder.
type mechanical struct {
	name            string
	lines           int
	fH              float64
	pulse, from, to float64 // ms; the picture lies between from and to
	broad           float64 // ms; the pulse of line 1, which has no picture, or 0 for none
}

var (
	club      = mechanical{"nbtv", 32, 400, 0.1, 0.1, 2.5, 0} // no porches
	clubWide  = mechanical{"nbtv", 32, 400, 0.25, 0.3, 2.45, 0}
	televisor = mechanical{"baird", 30, 375, 0, 0.1, 2.567, 0}
	clubBroad = mechanical{"nbtv", 32, 400, 0.3, 0.31, 2.425, 1.25}
)

// scene has a different level in each half of each third of the lines, the first of them white.
func scene(line int, late bool) float64 {
	return map[bool][]float64{false: {1, 0.2, 0.6, 0.6}, true: {0.8, 0.5, 0.1, 0.1}}[late][line/10]
}

// samples returns a number of frames, from a start that is given in lines.
func (m mechanical) samples(rate, speed, start, frames float64) []float32 {
	step := func(ms float64) float64 { return 0.5 + 0.5*math.Sin(math.Pi*min(max(ms/0.06, -0.5), 0.5)) }
	return testkit.Mapped(make([]float32, int(frames*0.08*rate/speed)), func(i int, _ float64) (v float64) {
		at := start + float64(i)/rate*speed*m.fH
		for k := max(int(at)-1, 0); k <= int(at)+1; k++ {
			ms, line := (at-float64(k))/m.fH*1e3, k%m.lines
			early, late := step(ms-m.from)-step(ms-1.3), step(ms-1.3)-step(ms-m.to)
			if line == 0 && m.broad > 0 {
				v -= 0.3 * (step(ms) - step(ms-m.broad))
				continue
			}
			v += 0.7 * (scene(line, false)*early + scene(line, true)*late)
			if line > 0 {
				v -= 0.3 * (step(ms) - step(ms-m.pulse))
			}
		}
		return v
	})
}

// highPassed is x through a capacitor.
func highPassed(x []float32, corner, rate float64) []float32 {
	var charge float64
	return testkit.Mapped(x, func(_ int, v float64) float64 {
		charge += (v - charge) * 2 * math.Pi * corner / rate
		return v - charge
	})
}

// sceneError returns the worst error of a level in percent, at both ends of each half line.
func sceneError(f *picture.Frame) (worst float64) {
	for line := range f.Height {
		for _, x := range []int{12, 42, 64, 94} {
			level := testkit.Trace{Samples: f.Slice(line).Y[x:][:8]}.Mean()
			worst = max(worst, 100*math.Abs(level-scene(line, x > 50)))
		}
	}
	return worst
}

func TestNarrowbandThroughASoundChannel(t *testing.T) {
	for _, m := range []mechanical{club, clubWide, televisor} {
		for _, c := range []struct{ rate, speed, gain, corner float64 }{
			{48000, 1, 1, 0}, {44100, 1.03, -0.01, 10}, {44100, 0.97, 30, 10}, {192000, 1.016, -1, 20},
		} {
			t.Run(fmt.Sprint(m, c), func(t *testing.T) {
				x := highPassed(m.samples(c.rate, c.speed, 0, 4), c.corner, c.rate)
				x = testkit.Mapped(x, func(_ int, v float64) float64 { return c.gain * (v + 0.4) })
				got := decode(t, x, int(c.rate), decoder.Options{})
				assert.Equal(t, m.name, got.standard)
				assert.Empty(t, got.gaps)
				require.Len(t, got.frames, 4)
				for _, f := range got.frames {
					assert.Less(t, sceneError(f), 2.0)
				}
			})
		}
	}
}

func TestTheMissingPulseFramesTheClubsPicture(t *testing.T) {
	for _, start := range []float64{0.5, 1.02, 17.3, 31.5} {
		x := testkit.Noisy(highPassed(club.samples(44100, 1, start, 4), 10, 44100), 0.007)
		got := decode(t, x, 44100, decoder.Options{})
		assert.Empty(t, got.gaps)
		require.Len(t, got.frames, 3, start)
		assert.Less(t, sceneError(got.frames[0]), 8.0, "from line %g; a line out of place is 30", start)
	}
}

func TestBairdIsFramedByHand(t *testing.T) {
	// The strip gives the start of each line, and the first that is found counts as line 1.
	x := highPassed(televisor.samples(48000, 0.99, 11.7, 4), 10, 48000)
	assert.Greater(t, sceneError(decode(t, x, 48000, decoder.Options{}).last()), 30.0)
	assert.Less(t, sceneError(decode(t, x, 48000, decoder.Options{Shift: 18}).last()), 2.0)

	half := decode(t, x, 48000, decoder.Options{Shift: 18.5}).last().Slice(15).Y
	levels := []float32{half[30], half[62], half[90]}
	assert.InDeltaSlice(t, []float32{0.5, 0, 0.2}, levels, 0.02, "the strip is in the middle")
	negative := decode(t, x, 48000, decoder.Options{Shift: 18, Invert: true}).last()
	assert.Less(t, negative.Slice(5).Y[30], negative.Slice(15).Y[30])

	_, err := decoder.New(testkit.Reader(club.samples(48000, 1, 0, 2)), hertz(48000), decoder.Options{Shift: 1})
	assert.ErrorContains(t, err, "it has sync")
}

func TestNarrowbandAfterSilenceADropoutAndASplice(t *testing.T) {
	const rate, frame = 48000, 3840
	x := slices.Concat(make([]float32, 3*frame), club.samples(rate, 1, 0, 6), club.samples(rate, 1, 9.4, 5))
	clear(x[6*frame+1200:][:360])
	got := decode(t, x, rate, decoder.Options{})
	require.Len(t, got.gaps, 3)
	assert.InDelta(t, 0.24, float64(got.gaps[0].To), 1e-4)
	assert.InDelta(t, 0.505, float64(got.gaps[1].From), 1e-4)
	assert.InDelta(t, 0.5125, float64(got.gaps[1].To), 1e-4)
	assert.InDelta(t, 0.72, float64(got.gaps[2].From), 3e-3)
	assert.GreaterOrEqual(t, len(got.frames), 10)
	assert.Less(t, sceneError(got.last()), 2.0)

	x = slices.Concat(televisor.samples(rate, 1, 0, 3), televisor.samples(rate, 1, 0.4, 6))
	assert.Less(t, sceneError(decode(t, x, rate, decoder.Options{}).last()), 2.0, "the disc finds the strip again")
}

func TestNarrowbandFollowsWow(t *testing.T) {
	for _, m := range []mechanical{club, televisor} {
		// ±0.2 % at 0.55 Hz, as from a record that is off centre.
		steady := testkit.Trace{Samples: m.samples(48000, 1, 0, 26), Rate: 48000}
		x := testkit.Mapped(make([]float32, 96000), func(i int, _ float64) float64 {
			const omega = 2 * math.Pi * 0.55
			return steady.At(float64(i)/48000 + 0.002/omega*(1-math.Cos(omega*float64(i)/48000)))
		})
		got := decode(t, x, 48000, decoder.Options{})
		require.GreaterOrEqual(t, len(got.frames), 24, m.name)
		for _, f := range got.frames {
			assert.Less(t, sceneError(f), 2.0, m.name)
		}
	}
}

func TestSoundIsNotTelevision(t *testing.T) {
	silence := make([]float32, 24000)
	sounds := map[string][]float32{"silence": silence, "noise": testkit.Noisy(silence, 0.1)}
	for _, f := range []float64{375, 400, 440, 1000, 1500, 6000} {
		sounds[fmt.Sprint(f)] = testkit.Mapped(silence, func(i int, _ float64) float64 {
			return math.Sin(2 * math.Pi * f * float64(i) / 48000)
		})
	}
	for name, x := range sounds {
		_, err := decoder.New(testkit.Reader(x), hertz(48000), decoder.Options{})
		assert.ErrorIs(t, err, tvsync.ErrNoSignal, name)
	}
}

func TestOurNarrowbandCardComesBack(t *testing.T) {
	for _, name := range []string{"nbtv", "baird"} {
		got := decode(t, generate(t, name, "testcard", 44100, 3), 44100, decoder.Options{})
		require.Len(t, got.frames, 3)
		sent, err := patternFor(t, name, "testcard").Field(2)
		require.NoError(t, err)
		row := picture.NewRow(got.last().Width)
		for y := range sent.Rows() {
			sent.Row(row, y)
			require.InDeltaSlice(t, row.Y[8:104], got.last().Slice(y).Y[8:104], 0.03, "%s line %d", name, y+1)
		}
	}
}

func TestNarrowbandAtARadiosRate(t *testing.T) {
	got := decode(t, club.samples(1.2e6, 1, 0, 1), 1.2e6, decoder.Options{Standard: new(lookup(t, "nbtv"))})
	assert.Less(t, sceneError(got.last()), 2.0)
}

func TestHackTVsNarrowband(t *testing.T) {
	for mode, want := range map[string]struct {
		name         string
		line, origin int // samples
		black        float32
	}{"nbtv": {"nbtv", 120, 8, 0.3}, "30": {"baird", 128, 2, -1}} {
		x := testkit.HackTV(t, mode, 48000)
		got := decode(t, x, 48000, decoder.Options{})
		assert.Equal(t, want.name, got.standard)
		assert.Empty(t, got.gaps)
		require.Len(t, got.frames, 3)
		// At 48 kHz the pixels are hacktv's samples. Its bars follow each other along the line.
		row, sent := got.last().Slice(10).Y, x[2*3840+10*want.line+want.origin:]
		for bar := range 8 {
			at := len(row) * (2*bar + 1) / 16
			assert.InDelta(t, (sent[at]-want.black)/(1-want.black), row[at], 0.02, "%s bar %d", mode, bar)
		}
		assert.Greater(t, math.Abs(float64(row[8]-row[100])), 0.8)
	}
}

func TestABroadPulseFramesThePictureToo(t *testing.T) {
	for _, c := range []struct{ speed, gain, corner, start float64 }{
		{1, 1, 0, 0}, {1.03, -0.01, 10, 5.4}, {0.97, 30, 10, 31.5}, {1, -1, 20, 17},
	} {
		x := testkit.Noisy(highPassed(clubBroad.samples(44100, c.speed, c.start, 4), c.corner, 44100), 0.002)
		got := decode(t, testkit.Mapped(x, func(_ int, v float64) float64 { return c.gain * v }),
			44100, decoder.Options{})
		assert.Equal(t, "nbtv", got.standard)
		assert.Empty(t, got.gaps)
		require.GreaterOrEqual(t, len(got.frames), 3, c)
		for _, f := range got.frames {
			copy(f.Slice(0).Y, f.Slice(1).Y) // it has no picture
			assert.Less(t, sceneError(f), 5.0, c)
		}
	}
}

func TestOtherLineRatesAreNotTakenForBairds(t *testing.T) {
	for _, lines := range []float64{24, 48, 60, 90, 120} {
		x := clubBroad.samples(48000*32/lines, 1, 0, 8*lines/32)
		_, err := decoder.New(testkit.Reader(x), hertz(48000), decoder.Options{})
		require.ErrorIs(t, err, tvsync.ErrNoSignal, "%g lines", lines)
	}
}
