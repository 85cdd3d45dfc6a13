package sync_test

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cvbsgen/cvbsgen/standard"
	tvsync "github.com/cvbsgen/cvbsgen/sync"
)

func TestSlowestClock(t *testing.T) {
	exactly := func(from, to string, lines float64) tvsync.Limit {
		return tvsync.Limit{Interval: tvsync.Interval{From: from, To: to}, Min: lines, Max: lines}
	}
	for _, c := range []struct {
		limits []tvsync.Limit
		delay  float64
		want   int
	}{
		{[]tvsync.Limit{exactly("a", "b", 1.0/6), exactly("a", "c", 0.25)}, 0, 12},
		{[]tvsync.Limit{exactly("a", "b", 1.0/5)}, 0, 10},
		{[]tvsync.Limit{exactly("a", "b", 0.252)}, 0.001, 4},
	} {
		got, err := tvsync.SlowestClock(c.limits, c.delay)
		require.NoError(t, err)
		assert.Equal(t, c.want, got)
	}
	// With 8 fH each of these takes two delays, but together they would take four.
	got, err := tvsync.SlowestClock([]tvsync.Limit{exactly("a", "b", 0.252), exactly("b", "c", 0.127)}, 0.001)
	require.NoError(t, err)
	assert.Greater(t, got, 8)

	_, err = tvsync.SlowestClock([]tvsync.Limit{exactly("a", "b", 0.1), exactly("a", "b", 0.2)}, 0)
	assert.ErrorContains(t, err, "widen")
}

// By whole clocks alone, both of the patent's tables need its 80 fH.
func ExampleSlowestClock() {
	for _, raster := range standard.Rasters(standard.All())[:2] {
		whole, _ := tvsync.SlowestClock(tvsync.PatentLimits(raster), 0)
		delay := float64(tvsync.PatentClock80(raster).Delay / raster.LineRate.Period())
		trimmed, _ := tvsync.SlowestClock(tvsync.PatentLimits(raster), delay)
		fmt.Printf("%d lines: %d fH, or %d fH with flip-flop delays\n", raster.Lines, whole, trimmed)
	}
	// Output:
	// 625 lines: 80 fH, or 54 fH with flip-flop delays
	// 525 lines: 80 fH, or 50 fH with flip-flop delays
}
