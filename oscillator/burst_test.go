package oscillator_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cvbsgen/cvbsgen/internal/testkit"
	"github.com/cvbsgen/cvbsgen/oscillator"
	"github.com/cvbsgen/cvbsgen/standard"
)

func TestTheBurstLoopHasANaturalFrequencyOf250Hz(t *testing.T) {
	loop, err := oscillator.NewBurstLoop(lineRate, pal)
	require.NoError(t, err)
	loop.Start(oscillator.Carrier{Phase: 2.0 / 360, Frequency: 4433618.75})
	for index := range int64(100) {
		degrees := palError(loop.Carrier(), index)
		// At 0.1 radians a line, sampling keeps the loop a little off the continuous curve.
		require.InDelta(t, stepResponse(250, index), degrees/2, 0.06, "line %d", index)
		loop.Next(-degrees/360, line)
	}
}

func TestTheBurstLoopKeepsItsFrequencyWithoutBursts(t *testing.T) {
	for off, want := range map[float64]float64{0.029: 0.029, -0.029: -0.029, 0.04: 0.03} {
		loop, err := oscillator.NewBurstLoop(lineRate, pal)
		require.NoError(t, err)
		loop.Start(oscillator.Carrier{Phase: 1.25, Frequency: standard.Hertz(4433618.75 * (1 + off))})
		for range 100 {
			loop.Next(0, line)
		}
		hertz := 4433618.75 * (1 + want)
		assert.InDelta(t, hertz, float64(loop.Carrier().Frequency), 1e-3)
		assert.InDelta(t, 0, testkit.Wrap(360*(loop.Carrier().Phase-0.25-100*64e-6*hertz)), 1e-3)
	}
}
