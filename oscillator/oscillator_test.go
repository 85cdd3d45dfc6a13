package oscillator_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/cvbsgen/cvbsgen/dsp"
	"github.com/cvbsgen/cvbsgen/internal/testkit"
	"github.com/cvbsgen/cvbsgen/oscillator"
	"github.com/cvbsgen/cvbsgen/standard"
)

const line = 64 * standard.Microsecond

var (
	lineRate = standard.NewRate(15625, 1)
	pal      = standard.Subcarrier{
		Frequency: standard.NewRate(443361875, 100), Offset: standard.NewRate(25, 1), Locked: true, ZeroLine: 1,
	}
)

func newLoop(t require.TestingT, sub standard.Subcarrier, tuning oscillator.Tuning) *oscillator.Loop {
	loop, err := oscillator.New(lineRate, sub, tuning)
	require.NoError(t, err)
	return loop
}

// palError returns the degrees by which a carrier leads 283.7516 cycles a line.
func palError(c oscillator.Carrier, index int64) float64 {
	return testkit.Wrap(360 * (c.Phase - float64(index*7516%10000)/10000))
}

func TestASettledLoopIsExactFromTheFirstLine(t *testing.T) {
	for _, ppm := range []oscillator.PPM{0, -99, 37.5} {
		loop := newLoop(t, pal, oscillator.Tuning{CrystalError: ppm})
		for index := range int64(6000) {
			c := loop.Next(line)
			require.InDelta(t, 0, palError(c, index), 1e-9)
			require.InDelta(t, 4433618.75, float64(c.Frequency), 1e-6)
		}
	}
}

// wiring is one of the patent's figures, and a subcarrier of num/den cycles a line.
type wiring struct {
	figure   int
	num, den int64
	offset   int64 // hertz
}

var wirings = []wiring{
	{1, 282, 1, 0}, {1, 272, 1, 0}, {1, 455, 2, 0}, {1, 1135, 4, 0}, {1, 1135, 4, 25}, {1, 850, 3, 0},
	{3, 1135, 4, 0}, {3, 909, 4, 0}, {3, 1135, 4, 25}, {4, 455, 2, 0}, {4, 567, 2, 0},
	{5, 1135, 4, 0}, {5, 909, 4, 0}, {5, 1135, 4, 25}, {5, 917, 4, 25},
}

func (w wiring) subcarrier() standard.Subcarrier {
	return standard.Subcarrier{
		Frequency: standard.NewRate(15625*w.num+w.offset*w.den, w.den),
		Offset:    standard.NewRate(w.offset, 1), Locked: true, ZeroLine: 1,
	}
}

func (w wiring) hertz() float64 { return 15625*float64(w.num)/float64(w.den) + float64(w.offset) }

func (w wiring) error(c oscillator.Carrier, index int64) float64 {
	return testkit.Wrap(360 * (c.Phase - w.hertz()*64e-6*float64(index)))
}

func TestEveryArrangementLocksFromFiftyPPMAndAnyPhase(t *testing.T) {
	for _, w := range wirings {
		testkit.Property(t, func(t *rapid.T) {
			start := rapid.OneOf(rapid.Float64Range(-180, 180), rapid.Just(180.0)).Draw(t, "phase")
			ppm := rapid.OneOf(rapid.Float64Range(-50, 50), rapid.SampledFrom([]float64{-50, 0, 50})).Draw(t, "ppm")
			loop := newLoop(t, w.subcarrier(), oscillator.Tuning{
				Figure: w.figure, CrystalError: oscillator.PPM(ppm),
				ColdStart: true, StartPhase: standard.Degrees(start),
			})
			require.InDelta(t, 0, testkit.Wrap(w.error(loop.Next(line), 0)-start), 1e-6)
			require.Equal(t, oscillator.Unlocked, loop.Probe().State)

			var worst float64
			loop.Skip(1561) // to 100 ms
			for index := int64(1562); index < 3000; index++ {
				worst = max(worst, math.Abs(w.error(loop.Next(line), index)))
			}
			require.Less(t, worst, 1.0, "%+v", w)
			loop.Skip(5000)
			require.InDelta(t, w.hertz(), float64(loop.Next(line).Frequency), 1e-4, "%+v", w)
			require.Equal(t, oscillator.Locked, loop.Probe().State)
		})
	}
}

// stepResponse is what remains of a small step of phase in a second-order loop with a damping of 0.9.
func stepResponse(naturalHertz float64, index int64) float64 {
	const damping = 0.9
	root, x := math.Sqrt(1-damping*damping), 2*math.Pi*naturalHertz*64e-6*float64(index)
	return math.Exp(-damping*x) * (math.Cos(root*x) - damping/root*math.Sin(root*x))
}

func TestTheDefaultLoopHasANaturalFrequencyOf60Hz(t *testing.T) {
	loop := newLoop(t, pal, oscillator.Tuning{ColdStart: true, StartPhase: 2})
	for index := range int64(400) {
		// The loop is sampled, at 0.024 radians a line, and so is up to that far from the continuous curve.
		require.InDelta(t, stepResponse(60, index), palError(loop.Next(line), index)/2, 0.024, "line %d", index)
	}
}

// Lock is 160 lines within 20° of the comparator's null.
func TestTheLockDetector(t *testing.T) {
	for phase, locks := range map[standard.Degrees]bool{19: true, -19: true, 21: false} {
		loop := newLoop(t, pal, oscillator.Tuning{ColdStart: true, StartPhase: phase})
		loop.Skip(159)
		assert.Equal(t, oscillator.Unlocked, loop.Probe().State)
		loop.Next(line)
		assert.Equal(t, locks, loop.Probe().State == oscillator.Locked, phase)
	}
}

func TestTheProbeShowsThePull(t *testing.T) {
	loop := newLoop(t, pal, oscillator.Tuning{CrystalError: 50, ColdStart: true, StartPhase: 30})
	loop.Next(line)
	assert.InDelta(t, -30, float64(loop.Probe().Lead), 0.1)
	assert.InDelta(t, -0.5, loop.Probe().Comparator, 0.002)
	settled(loop)
	assert.InDelta(t, -50, float64(loop.Probe().Pull), 1e-3)
}

func TestPhaseIsZeroOnTheZeroLine(t *testing.T) {
	for _, w := range wirings {
		sub := w.subcarrier()
		sub.ZeroLine = 4
		loop := newLoop(t, sub, oscillator.Tuning{Figure: w.figure})
		for index := range int64(20) {
			require.InDelta(t, 0, w.error(loop.Next(line), index-3), 1e-6, "%+v", w)
		}
	}
}

func TestACarrierAsSamplesSeeIt(t *testing.T) {
	tone := oscillator.Carrier{Phase: 0.25, Frequency: 4}.Tone(dsp.Timebase{Start: 0.125, Step: 0.5})
	assert.Equal(t, dsp.Tone{Phase: 0.75, Frequency: 2}, tone)
}

func TestHowOftenEachFigureCompares(t *testing.T) {
	for figure, every := range map[int]int{1: 4, 3: 2, 5: 1} {
		loop := newLoop(t, pal, oscillator.Tuning{Figure: figure, ColdStart: true, StartPhase: 40})
		comparisons, last := 0, 0.0
		for range 40 {
			loop.Next(line)
			if loop.Probe().Comparator != last {
				comparisons, last = comparisons+1, loop.Probe().Comparator
			}
		}
		assert.Equal(t, 40/every, comparisons)
	}
}

// settled runs a loop for a second, and returns its last carrier.
func settled(loop *oscillator.Loop) oscillator.Carrier {
	loop.Skip(15625)
	return loop.Next(line)
}

func TestBeyondThePullRangeThereIsNoLock(t *testing.T) {
	for _, c := range []struct {
		ppm, pullRange oscillator.PPM
		locks          bool
	}{{99, 0, true}, {101, 0, false}, {-150, 0, false}, {-150, 160, true}, {30, 25, false}} {
		loop := newLoop(t, pal, oscillator.Tuning{CrystalError: c.ppm, PullRange: c.pullRange})
		for range 20000 {
			loop.Next(line)
			require.Equal(t, c.locks, loop.Probe().State == oscillator.Locked, "%+v", c)
		}
	}
}

func TestADetunedTrainLeavesAPhaseError(t *testing.T) {
	for want, tuning := range map[float64]oscillator.Tuning{
		18:  {TrainDetune: 0.01},
		-18: {TrainDetune: -0.01, ColdStart: true},
		36:  {TrainDetune: 0.01, TrainCycles: 20, ColdStart: true, Figure: 3},
	} {
		c := settled(newLoop(t, pal, tuning))
		assert.InDelta(t, want, palError(c, 15625), 0.001)
		assert.InDelta(t, 4433618.75, float64(c.Frequency), 1e-4)
	}
}

func TestAWidePullingCrystalFindsAFalseLock(t *testing.T) {
	for figure, trainRate := range map[int]float64{5: 15625, 3: 7812.5, 1: 3906.25} {
		loop := newLoop(t, pal, oscillator.Tuning{
			Figure: figure, PullRange: 5000,
			CrystalError: oscillator.PPM(trainRate/4.43361875 - 40), ColdStart: true,
		})
		assert.InDelta(t, 4433618.75+trainRate, float64(settled(loop).Frequency), 1e-3)
		assert.Equal(t, oscillator.FalseLock, loop.Probe().State)
	}
}

// A second-order loop trails a steady drift by asin(2π·drift/ωn²).
func TestDriftAndBandwidth(t *testing.T) {
	for _, bandwidth := range []float64{20, 60} {
		loop := newLoop(t, pal, oscillator.Tuning{Drift: 80, Bandwidth: standard.Hertz(bandwidth)})
		want := math.Asin(80*4.43361875/(2*math.Pi*bandwidth*bandwidth)) * 180 / math.Pi
		assert.InEpsilon(t, want, palError(settled(loop), 15625), 0.01)
		settled(loop)
		assert.Equal(t, oscillator.Unlocked, loop.Probe().State, "it has drifted out of range")
	}
}

// Against a random walk of σ a line it keeps a variance of σ²·fH/(4ζωn).
func TestPhaseNoise(t *testing.T) {
	rms := func(seed uint64) float64 {
		loop, squares := newLoop(t, pal, oscillator.Tuning{PhaseNoise: 0.5, Seed: seed}), 0.0
		for index := range int64(200_000) {
			e := palError(loop.Next(line), index)
			squares += e * e
		}
		return math.Sqrt(squares / 200_000)
	}
	assert.InEpsilon(t, 0.5*math.Sqrt(15625/(4*0.9*2*math.Pi*60)), rms(1), 0.04)
	assert.Equal(t, rms(1), rms(1))
	assert.NotEqual(t, rms(1), rms(2))
}

func TestTheSubcarrierFollowsTheLineDrive(t *testing.T) {
	loop := newLoop(t, pal, oscillator.Tuning{})
	var c oscillator.Carrier
	for range 5000 {
		c = loop.Next(line / (1 + 20e-6))
	}
	assert.InDelta(t, 4433618.75*(1+20e-6), float64(c.Frequency), 0.01)
}

func TestSkipIsNextToTheLastBit(t *testing.T) {
	testkit.Property(t, func(t *rapid.T) {
		sub := pal
		sub.Locked = rapid.Bool().Draw(t, "locked")
		tuning := oscillator.Tuning{
			CrystalError: oscillator.PPM(rapid.Float64Range(-130, 130).Draw(t, "ppm")),
			ColdStart:    rapid.Bool().Draw(t, "cold"), StartPhase: 120,
		}
		tuning.Figure = rapid.SampledFrom([]int{1, 3, 5}).Draw(t, "figure")
		tuning.PhaseNoise = rapid.SampledFrom([]standard.Degrees{0, 0, 1}).Draw(t, "noise")
		lines := rapid.Int64Range(0, 60_000).Draw(t, "lines")
		skipped, run := newLoop(t, sub, tuning), newLoop(t, sub, tuning)
		skipped.Skip(lines)
		for range lines {
			run.Next(line)
		}
		require.Equal(t, run.Next(line), skipped.Next(line))
	})
}

// Were the lines run one by one, this would take days.
func TestALoopThatLocksSkipsYears(t *testing.T) {
	const lines = 5_000_000_000_123
	testkit.Property(t, func(t *rapid.T) {
		tuning := oscillator.Tuning{
			CrystalError: oscillator.PPM(rapid.Float64Range(-99, 99).Draw(t, "ppm")),
			ColdStart:    rapid.Bool().Draw(t, "cold"), StartPhase: 120,
		}
		loop := newLoop(t, pal, tuning)
		loop.Skip(lines)
		require.InDelta(t, 0, palError(loop.Next(line), lines), 1e-6)
	})
}

func TestBadArguments(t *testing.T) {
	_, err := oscillator.New(standard.Rate{}, pal, oscillator.Tuning{})
	assert.ErrorContains(t, err, "needs a line rate")
	_, err = oscillator.New(lineRate, pal, oscillator.Tuning{CrystalError: oscillator.PPM(math.Inf(1))})
	assert.ErrorContains(t, err, "from -10000 to 10000")
	_, err = oscillator.New(lineRate, pal, oscillator.Tuning{Figure: 4})
	assert.ErrorContains(t, err, "n = 4; choose from [5 1 3]")
	_, err = oscillator.New(lineRate, pal, oscillator.Tuning{Figure: 1, Bandwidth: 300})
	assert.ErrorContains(t, err, "from 1 to 244")
}

// A crystal that is 50 ppm off is pulled to the PAL subcarrier.
func Example() {
	pal, _ := standard.Lookup("pal")
	tuning := oscillator.Tuning{CrystalError: 50, ColdStart: true}
	loop, _ := oscillator.New(pal.Raster.LineRate, pal.QAM.Subcarrier, tuning)
	loop.Skip(5000)
	fmt.Printf("%.2f Hz\n", float64(loop.Next(pal.Raster.LineRate.Period()).Frequency))
	// Output: 4433618.75 Hz
}
