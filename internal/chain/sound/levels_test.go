package sound_test

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cvbsgen/cvbsgen/internal/chain/sound"
	"github.com/cvbsgen/cvbsgen/internal/testkit"
	"github.com/cvbsgen/cvbsgen/standard"
)

func kilohertzTone(amplitude float64) sound.Source {
	return sound.NewTone(standard.NewRate(1000, 1), amplitude)
}

func TestVolumeIsInDecibelsAndSaturates(t *testing.T) {
	// A cycle is 48 samples. At an amplitude of 1.99, 15 of each half are beyond full scale.
	for change, clipped := range map[float64]int64{-6: 0, 12: 30} {
		volume, x := sound.NewVolume(kilohertzTone(0.5), sound.Decibels(change)), make([]float32, 48)
		require.NoError(t, volume.ReadAt(x, 12))
		for i, v := range x {
			want := 0.5 * math.Pow(10, change/20) * math.Cos(2*math.Pi*float64(i)/48)
			assert.InDelta(t, min(max(want, -1), 1), v, 1e-6)
		}
		assert.Equal(t, clipped, volume.Clipped())
	}
}

// besideVideo returns the sound channel of 10 ms at 44.1 kHz, from 10 ms on.
func besideVideo(t *testing.T, source sound.Source) testkit.Trace {
	const n = 441
	stage, both := sound.NewBeside(source, standard.NewRate(44100, 1)), make([]float32, 2*n)
	require.NoError(t, stage.Prepare(n, 2*n))
	stage.NewWorker()(both, make([]float32, n), n)
	second := testkit.Mapped(both[:n], func(i int, _ float64) float64 { return float64(both[2*i+1]) })
	return testkit.Trace{Samples: second, Rate: 44100, Start: 0.01}
}

func TestSoundBesideVideoKeepsItsLevelAndTimeAndIsLimited(t *testing.T) {
	tone := besideVideo(t, kilohertzTone(0.5)).Fit(1000)
	assert.InDeltaSlice(t, []float64{0.5, 0, 0}, []float64{tone.Amplitude, tone.Phase, tone.Residual}, 1e-3)
	low, high := besideVideo(t, kilohertzTone(2)).Range()
	assert.Equal(t, []float64{-1, 1}, []float64{low, high})
}

func TestTheLimitsOfATone(t *testing.T) {
	assert.Equal(t, []standard.Hertz{20, 15000}, []standard.Hertz{sound.LowestTone, sound.HighestTone})
}
