package encoder_test

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cvbsgen/cvbsgen/encoder"
	"github.com/cvbsgen/cvbsgen/internal/testkit"
	"github.com/cvbsgen/cvbsgen/oscillator"
	"github.com/cvbsgen/cvbsgen/picture"
	"github.com/cvbsgen/cvbsgen/standard"
	tvsync "github.com/cvbsgen/cvbsgen/sync"
)

func TestTheLoopsFaultsReachTheBurst(t *testing.T) {
	run := func(tuning oscillator.Tuning) capture {
		return record(t, pal, "16M", patternFor(t, "pal", "black"), encoder.Options{StartFrame: 8, Oscillator: tuning})
	}
	assert.InDelta(t, 18, run(oscillator.Tuning{TrainDetune: 0.01}).burstError(100), 0.05)

	// One line rate away, the burst has the right phase on every line but the wrong frequency.
	c := run(oscillator.Tuning{PullRange: 5000, CrystalError: 3500, ColdStart: true})
	assert.InDelta(t, 0, c.frequencyError(600), 0.05)
	assert.InDelta(t, 4433618.75+15625, c.line(100).Window(6*us, 7.5*us).Frequency(4.3e6, 4.6e6), 200)
}

func TestANonStandardSubcarrier(t *testing.T) {
	for _, cycles := range [][2]int64{{284, 1}, {567, 2}, {1135, 4}, {801, 4}} {
		f := pal
		f.cyclesPerLine = cycles
		std, err := lookup(t, "pal").WithSubcarrier(cycles[0], cycles[1])
		require.NoError(t, err)
		std, err = std.WithoutOffset()
		require.NoError(t, err)
		samples := readStandard(t, std, patternFor(t, "pal", "bars"), encoder.Options{Frames: 1})
		c := capture{figures: f, trace: testkit.Trace{Samples: samples, Rate: 17734475}}
		assert.InDelta(t, 0, c.frequencyError(600), 0.05)
		checkBars(t, c, 0.75)
	}
}

func TestThePatentsPulseWidths(t *testing.T) {
	const h = 286 / 4.5e6
	for _, want := range []struct {
		figures
		delay, sync, equalising, serration, blanking, frontPorch float64
		equaliser, broad                                         int
	}{
		{mono625, 70 * ns, 4.73 * us, 2.33 * us, 4.80 * us, 12.00 * us, 1.60 * us, 4, 2},
		{mono625, 20 * ns, 4.78 * us, 2.38 * us, 4.80 * us, 12.00 * us, 1.60 * us, 4, 2},
		{mono525, 0.001 * h, 0.074 * h, 0.0365 * h, 0.075 * h, 0.175 * h, 0.025 * h, 2, 5},
	} {
		opts := encoder.Options{Clock80: &tvsync.Clock80{Delay: standard.Seconds(want.delay)}}
		c := record(t, want.figures, "27M", patternFor(t, want.name, "white"), opts)
		rising := func(line int) float64 { return c.line(line).Crossing(c.sync/2, us, c.period()/2-us) }
		ends, begins := c.line(100).Crossing(c.white/2, -3*us, 0), c.line(100).Crossing(c.white/2, 0, 15*us)
		assert.InDeltaSlice(t,
			[]float64{0, want.sync, want.equalising, want.serration, want.blanking, want.frontPorch},
			[]float64{
				c.line(100).Crossing(c.sync/2, -us, us), rising(100), rising(want.equaliser),
				c.period()/2 - rising(want.broad), begins - ends, -ends,
			}, 0.5*ns)

		for half := 1; half < 2*c.lines; half++ {
			pulse := c.trace.From(float64(half) * c.period() / 2)
			width := pulse.Crossing(c.sync/2, 0.5*us, c.period()/2-us)
			if math.IsNaN(width) {
				width = 0
			}
			assert.InDelta(t, c.pulseWidth(1+float64(half)/2), width, 0.15*us, "half line %d", half)
		}
	}
}

func TestThePatentsBurstGates(t *testing.T) {
	const h = 286 / 4.5e6
	palM := quadratures[1]
	for _, want := range []struct {
		figures
		start, width float64
	}{{pal, 5.6 * us, 2.26 * us}, {ntsc, 0.0855 * h, 0.0375 * h}, {palM, 0.0875 * h, 0.0355 * h}} {
		want.burstStart, want.burstCycles = want.start, want.width*want.fsc()
		clock := tvsync.PatentClock80(lookup(t, want.name).Raster)
		black := patternFor(t, want.name, "black")
		checkBurstEnvelope(t, record(t, want.figures, "100M", black, encoder.Options{Clock80: &clock}))

		// The window that the PAL switch times is Bruch's sequence.
		bars := patternFor(t, want.name, "bars")
		c := record(t, want.figures, "13.5M", bars, encoder.Options{Clock80: &clock, Frames: 4})
		for line := 1; line <= 4*c.lines; line++ {
			require.Equal(t, c.hasBurst(line), c.burstOn(line).Amplitude > 0.1, "%s line %d", c.name, line)
			if c.hasBurst(line) {
				require.InDelta(t, 0, c.burstError(line), 0.5)
			}
		}
		checkBars(t, c, 0.75)
	}
}

// hacktv's NTSC at 16 MHz has 1017 samples a line, 109 ppm too many, and its
// line sync falls between the last sample of a line and the first.
func TestGenlockToHackTV(t *testing.T) {
	reference := testkit.HackTV(t, "ntsc", 16e6)[9*1017+300:]
	for pullRange, want := range map[oscillator.PPM]oscillator.State{100: oscillator.Unlocked, 200: oscillator.Locked} {
		var log []encoder.Status
		enc, err := encoder.New(lookup(t, "ntsc"), patternFor(t, "ntsc", "bars"), encoder.Options{
			Rate: standard.NewRate(16e6, 1), Oscillator: oscillator.Tuning{PullRange: pullRange},
			Genlock:  &tvsync.Genlock{Reference: testkit.Reader(reference), Rate: standard.NewRate(16e6, 1)},
			OnStatus: func(s encoder.Status) { log = append(log, s) },
		})
		require.NoError(t, err)
		ours := make([]float32, len(reference)-20000)
		_, err = enc.Read(ours)
		require.NoError(t, err)

		assert.Equal(t, encoder.Status{Subcarrier: oscillator.Locked, Genlock: tvsync.Pulling}, log[0])
		assert.Equal(t, oscillator.Unlocked, log[1].Subcarrier)
		last := log[len(log)-1]
		assert.Equal(t, tvsync.InStep, last.Genlock)
		assert.Equal(t, want, last.Subcarrier)

		a, b := testkit.Trace{Samples: ours, Rate: 16e6}, testkit.Trace{Samples: reference, Rate: 16e6}
		for line := 8 * 525; line < 8*525+300; line++ {
			zeroH := float64((line-9)*1017-300) / 16e6
			require.InDelta(t, b.Crossing(-20*ire, zeroH-us, zeroH+us), a.Crossing(-20*ire, zeroH-us, zeroH+us), 10*ns)
			theirPorch := b.Window(zeroH+5*us, zeroH+9*us).Mean()
			require.InDelta(t, theirPorch, a.Window(zeroH+5*us, zeroH+9*us).Mean(), 0.02, "the same pulses")
		}
		if zeroH := float64((8*525+100-9)*1017-300) / 16e6; want == oscillator.Locked {
			burst := func(line float64) float64 {
				return a.From(zeroH+line*1017/16e6).Window(5.7*us, 7.5*us).Fit(3579545).Phase
			}
			assert.InDelta(t, 0, testkit.Wrap(burst(100)-burst(0)), 1, "227.5 cycles in each of those lines")
		}
	}
}

func TestSumAndDifferenceSignals(t *testing.T) {
	f := secam
	f.name = "secam-sumdiff"
	other, err := lookup(t, f.name).WithSumDifference(1.2, 0.4)
	require.NoError(t, err)
	for weights, std := range map[[2]float64]standard.Standard{{1.498, 0.749}: lookup(t, f.name), {1.2, 0.4}: other} {
		samples := readStandard(t, std, patternFor(t, f.name, "bars"), encoder.Options{Frames: 1})
		c := capture{figures: f, trace: testkit.Trace{Samples: samples, Rate: 17734475}}
		for i, rgb := range barColours(0.75) {
			_, blue, red := differences(rgb)
			for line, want := range map[int]float64{
				101: 4406250 + 280e3*(weights[0]*red+weights[1]*blue),
				102: 4250000 + 230e3*(weights[0]*red-weights[1]*blue),
			} {
				found, _ := carrierNear(c.line(line).From(c.across(float64(i)/8)).Window(3.8*us, 5.5*us), want)
				assert.InDelta(t, want, found, 3000)
			}
		}
	}
}

func TestLineSequentialColour(t *testing.T) {
	const red, green, blue = 0.8, 0.5, 0.2
	for _, c := range []struct {
		figures
		name  string
		reset int
		// Line 1 shows no picture, so its colour is read 3n lines later or earlier.
		want map[int]float64
	}{
		{mono525, "lineseq-525", 0, map[int]float64{
			1 + 30: red, 263: green, 525: blue, 525 + 31: red, 525 + 525: blue,
		}},
		{mono625, "lineseq-625", 0, map[int]float64{1 + 30: red, 625 - 30: red, 625 + 31: red, 32: green, 33: blue}},
		{mono625, "lineseq-625", 1, map[int]float64{
			313 + 30: red, 344: green, 625 + 32: blue, 31: green, 625 + 31: green,
		}},
	} {
		std := lookup(t, c.name)
		std.Sequential.ResetField = c.reset
		flat := paint(t, c.figures, func(float64, int) picture.Colour { return picture.RGB(red, green, blue) })
		for _, source := range []picture.Source{flat, patternFor(t, c.name, "flat:80,50,20")} {
			samples := readStandard(t, std, source, encoder.Options{Frames: 2})
			got := capture{figures: c.figures, trace: testkit.Trace{Samples: samples, Rate: 13.5e6}}
			for line, level := range c.want {
				low, high := got.line(line).Window(12*us, 28*us).Range()
				extremes := []float64{(low - c.black) / (c.white - c.black), (high - c.black) / (c.white - c.black)}
				assert.InDeltaSlice(t, []float64{level, level}, extremes, 1e-4, "%s line %d", c.name, line)
				assert.Zero(t, got.line(line).Window(5*us, 9*us).Peak(), "no burst and no marker")
			}
		}
	}
}
