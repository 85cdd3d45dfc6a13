package sync_test

import (
	"errors"
	"io"
	"math"
	"slices"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cvbsgen/cvbsgen/internal/testkit"
	"github.com/cvbsgen/cvbsgen/standard"
	tvsync "github.com/cvbsgen/cvbsgen/sync"
)

// slowRate has 192 samples in a line of 625, which keeps these tests quick.
const slowRate = samplesInLine * 15625

// grey is a closed-form signal whose edges are slow enough for that rate.
func grey() testkit.Textbook {
	b := testkit.TextbookPAL()
	b.CyclesPerLine, b.Colours, b.SyncRise = 0, [][3]float64{{0.5, 0.5, 0.5}}, 600e-9
	return b
}

var greyFrame = sync.OnceValue(func() []float32 { return grey().Samples(slowRate, 1) })

func greyFrames(n int) []float32 { return slices.Repeat(greyFrame(), n) }

// before returns the sample in the front porch before a line, which counts from 0.
func before(index int) int { return index*samplesInLine - 3 }

func newSeparator(x []float32, rate int64) (*tvsync.Separator, error) {
	return tvsync.NewSeparator(testkit.Reader(x), standard.NewRate(rate, 1), standard.Rasters(standard.All())...)
}

func separate(t *testing.T, x []float32, rate int64) (lines []tvsync.Received) {
	s, err := newSeparator(x, rate)
	require.NoError(t, err)
	for {
		line, err := s.Next()
		if errors.Is(err, io.EOF) {
			return lines
		}
		require.NoError(t, err)
		lines = append(lines, line)
	}
}

func searches(lines []tvsync.Received) (n int) {
	for _, l := range lines {
		if l.Fresh {
			n++
		}
	}
	return n
}

// lateness returns the samples by which a line's 0H follows the nominal 0H of a line index.
func lateness(l tvsync.Received, index int) float64 {
	return l.Start.Since(tvsync.Instant{Sample: int64(index * samplesInLine)})
}

func TestTheSeparatorFindsEveryLineAtAnyLevel(t *testing.T) {
	for _, gain := range []float64{1, -40, 0.001} {
		const skipped = 200
		late := greyFrames(2)[before(skipped)-50:]
		x := testkit.Mapped(late, func(_ int, v float64) float64 { return gain * (v + 2) })
		lines := separate(t, x, slowRate)
		require.Len(t, lines, 2*625-skipped)
		assert.Equal(t, 1, searches(lines))
		raster := standard.All()[0].Raster
		for i, l := range lines {
			number := (skipped+i)%625 + 1
			at := standard.Position(number)
			require.Equal(t, number, l.Number)
			require.Equal(t, [2]standard.Pulse{raster.PulseAt(at), raster.PulseAt(at + 0.5)}, l.Pulses)
			require.InDelta(t, 53, lateness(l, i), 0.01)
			require.InDelta(t, 64e-6, float64(l.Period), 1e-10)
			require.InDelta(t, 0, l.Time.At(-int(l.Time.Start/l.Time.Step-0.5)), 0.51/slowRate)
			require.InDeltaSlice(t, []float64{2, 0.3}, []float64{l.Blanking / gain, l.Depth / gain}, 1e-3)
		}
	}
}

func TestTheFlywheelRunsThroughTwentyFourLines(t *testing.T) {
	const first = 700
	for lost, wantSearches := range map[int]int{23: 1, 24: 2, 100: 2} {
		x := greyFrames(3)
		clear(x[before(first):before(first+lost)])
		lines := separate(t, x, slowRate)
		assert.Equal(t, wantSearches, searches(lines), "%d lines lost", lost)
		coasted := min(lost, 24)
		for i := first; i < first+coasted; i++ {
			require.Equal(t, standard.NoPulse, lines[i].Pulses[0])
			require.Equal(t, i%625+1, lines[i].Number)
			require.InDelta(t, 0, lateness(lines[i], i), 0.01)
		}
		next := lines[first+coasted]
		assert.Equal(t, standard.LineSync, next.Pulses[0])
		assert.InDelta(t, 0, lateness(next, first+lost), 0.01, "no line with a pulse is passed over")
	}
}

func TestScatteredLossesDoNotAddUp(t *testing.T) {
	x := greyFrames(3)
	for index := 700; index < 900; index += 2 {
		clear(x[before(index):before(index+1)])
	}
	assert.Equal(t, 1, searches(separate(t, x, slowRate)))
}

func TestFieldSyncInTheWrongPlaceStartsASearch(t *testing.T) {
	x := greyFrames(4)
	lines := separate(t, slices.Delete(x, before(700), before(800)), slowRate)
	assert.Equal(t, 2, searches(lines))
	// Field sync now begins at index 837, in line 313. The count is right from the blank lines before it.
	assert.True(t, lines[835].Fresh)
	assert.Equal(t, 311, lines[835].Number)
}

func TestLineRatesUpToTwoPercentOff(t *testing.T) {
	for percent, follows := range map[float64]bool{-2.6: false, -1.8: true, 1.8: true, 2.6: false} {
		// The same samples at another rate are a signal of another speed.
		rate := int64(slowRate * (1 + percent/100))
		raster := standard.All()[0].Raster
		_, err := tvsync.NewSeparator(testkit.Reader(greyFrames(1)), standard.NewRate(rate, 1), raster)
		require.Equal(t, follows, err == nil, "%g %%: %v", percent, err)
		if follows {
			lines := separate(t, greyFrames(2), rate)
			assert.InEpsilon(t, samplesInLine/float64(rate), float64(lines[1000].Period), 1e-5)
		}
	}
}

func TestTheFirstSearchGoesTenSeconds(t *testing.T) {
	// A raster a fifteenth as fast needs a fifteenth of the samples.
	const rate = 130_000
	r := standard.All()[0].Raster
	r.LineRate = r.LineRate.Times(1, 15)
	for _, time := range []*standard.Seconds{&r.SyncWidth, &r.EqualisingWidth, &r.BroadWidth, &r.PictureStart} {
		*time *= 15
	}
	_, err := tvsync.NewSeparator(testkit.Reader(make([]float32, 12*rate)), standard.NewRate(rate, 1), r)
	assert.Regexp(t, `in 10(\.1)? s, only silence`, err, "reading runs a little ahead of the search")
}

func TestTheErrorSaysWhatWasSeen(t *testing.T) {
	for says, x := range map[string][]float32{
		"at least two lines":       make([]float32, 100),
		"no field sync":            slices.Repeat(greyFrame()[before(20):before(300)], 2),
		"no pulses at a line rate": testkit.Noisy(make([]float32, 50_000), 0.1),
	} {
		_, err := newSeparator(x, slowRate)
		assert.ErrorIs(t, err, tvsync.ErrNoSignal)
		assert.ErrorContains(t, err, says)
	}
}

func TestTheFlywheelAveragesNoiseAndFollowsJitter(t *testing.T) {
	rms := func(lines []tvsync.Received, of func(l tvsync.Received, index int) float64) float64 {
		var sum float64
		for i := 300; i < len(lines); i++ {
			sum += math.Pow(of(lines[i], i), 2)
		}
		return math.Sqrt(sum / float64(len(lines)-300))
	}
	jitter := func(l tvsync.Received, _ int) float64 { return float64(l.Jitter) * slowRate }

	noisy := separate(t, testkit.Noisy(greyFrames(2), 0.01), slowRate)
	assert.Less(t, rms(noisy, lateness), rms(noisy, jitter)/2)
	assert.InEpsilon(t, 0.01, rms(noisy, func(l tvsync.Received, _ int) float64 { return l.Noise }), 0.1)
	// The porch has 14 samples under a Hann window, so one line alone would be 0.01·√(1.5/14) out.
	assert.Less(t, rms(noisy, func(l tvsync.Received, _ int) float64 { return l.Blanking }), 0.0033/2)

	b := grey()
	b.Jitter = 50e-9
	moving := separate(t, b.Samples(slowRate, 2), slowRate)
	assert.InEpsilon(t, 50e-9*slowRate, rms(moving, lateness), 0.1)
	assert.Less(t, rms(moving, jitter), 0.01)
}

func TestTheClampFollowsHum(t *testing.T) {
	hum := func(i int) float64 { return 0.1 * math.Sin(2*math.Pi*50*float64(i)/slowRate) }
	x := testkit.Mapped(greyFrames(2), func(i int, v float64) float64 { return v + hum(i) })
	lines := separate(t, x, slowRate)
	for i := 10; i < len(lines); i++ {
		require.InDelta(t, hum(i*samplesInLine+23), lines[i].Blanking, 0.001, "line index %d", i)
	}
}

// The gain control has a time constant of 32 lines, and takes no more than 30 % from one line.
func TestTheGainControlsTimeConstant(t *testing.T) {
	const step = 700
	for gain, want := range map[float64]float64{
		1.2: 1.2 - 0.2*math.Pow(31.0/32, 32), 1.9: math.Pow(1+0.3/32, 32),
	} {
		x := greyFrames(2)
		for i := before(step); i < len(x); i++ {
			x[i] *= float32(gain)
		}
		assert.InDelta(t, want, separate(t, x, slowRate)[step+31].Depth/0.3, 0.001)
	}
}

func TestConsolesMayHaveTwoMoreLines(t *testing.T) {
	for _, lines := range []int{312, 313, 314} {
		b := testkit.Textbook288p()
		b.CyclesPerLine, b.SyncRise, b.Equalising, b.Lines = 0, 600e-9, nil, lines
		s, err := newSeparator(b.Samples(slowRate, 3), slowRate)
		require.NoError(t, err)
		assert.Equal(t, lines, s.Raster().Lines)
	}
}

func TestAPulseThatFieldSyncLacksDoesNotMoveTheLines(t *testing.T) {
	for _, lost := range [][]int{{2}, {3}, {4}, {314}, {315}, {316}, {3, 314}, {626, 628}, {2, 315, 626}} {
		x := greyFrames(3)
		for _, line := range lost {
			clear(x[before(line-1):][:samplesInLine/2])
		}
		lines := separate(t, x, slowRate)
		assert.Equal(t, 1, searches(lines), lost)
		for _, l := range lines {
			require.Equal(t, int(math.Round(lateness(l, 0)/samplesInLine))%625+1, l.Number, lost)
		}
	}
}
