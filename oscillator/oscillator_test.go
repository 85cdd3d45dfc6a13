package oscillator_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/cvbsgen/cvbsgen/internal/testkit"
	"github.com/cvbsgen/cvbsgen/oscillator"
	"github.com/cvbsgen/cvbsgen/standard"
)

const line = 64 * standard.Microsecond

var (
	lineRate = standard.NewRate(15625, 1)
	pal      = standard.Subcarrier{Frequency: standard.NewRate(443361875, 100), Locked: true, ZeroLine: 1}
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

func TestAColdLoopPullsIn(t *testing.T) {
	testkit.Property(t, func(t *rapid.T) {
		loop := newLoop(t, pal, oscillator.Tuning{CrystalError: oscillator.PPM(rapid.Float64Range(-50, 50).Draw(t, "ppm")), ColdStart: true})
		require.InDelta(t, 120, palError(loop.Next(line), 0), 1e-6)
		loop.Skip(1562)
		require.InDelta(t, 0, palError(loop.Next(line), 1563), 1)
	})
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
		tuning := oscillator.Tuning{CrystalError: oscillator.PPM(rapid.Float64Range(-130, 130).Draw(t, "ppm")), ColdStart: rapid.Bool().Draw(t, "cold")}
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
		tuning := oscillator.Tuning{CrystalError: oscillator.PPM(rapid.Float64Range(-99, 99).Draw(t, "ppm")), ColdStart: rapid.Bool().Draw(t, "cold")}
		loop := newLoop(t, pal, tuning)
		loop.Skip(lines)
		require.InDelta(t, 0, palError(loop.Next(line), lines), 1e-6)
	})
}

func TestBadArguments(t *testing.T) {
	_, err := oscillator.New(standard.Rate{}, pal, oscillator.Tuning{})
	assert.ErrorContains(t, err, "needs a line rate")
	_, err = oscillator.New(lineRate, pal, oscillator.Tuning{CrystalError: oscillator.PPM(math.Inf(1))})
	assert.ErrorContains(t, err, "±10000")
}

// A crystal that is 50 ppm off is pulled to the PAL subcarrier.
func Example() {
	pal, _ := standard.Lookup("pal")
	loop, _ := oscillator.New(pal.Raster.LineRate, pal.QAM.Subcarrier, oscillator.Tuning{CrystalError: 50, ColdStart: true})
	loop.Skip(5000)
	fmt.Printf("%.2f Hz\n", float64(loop.Next(pal.Raster.LineRate.Period()).Frequency))
	// Output: 4433618.75 Hz
}
