package sound_test

import (
	"encoding/binary"
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cvbsgen/cvbsgen/internal/chain/sound"
	"github.com/cvbsgen/cvbsgen/internal/testkit"
)

// stereoWAV writes 100 ms of a 1 kHz tone, at half scale on the left and a quarter on the right.
func stereoWAV(t *testing.T, rate uint32) string {
	var codes []int16
	for i := range rate / 10 {
		x := math.Sin(2 * math.Pi * 1000 * float64(i) / float64(rate))
		codes = append(codes, int16(math.Round(16384*x)), int16(math.Round(8192*x)))
	}
	size := uint32(2 * len(codes))
	var data []byte
	for _, part := range []any{
		[]byte("RIFF"), 36 + size, []byte("WAVEfmt "), uint32(16), []uint16{1, 2}, rate, 4 * rate, []uint16{4, 16},
		[]byte("data"), size, codes,
	} {
		var err error
		data, err = binary.Append(data, binary.LittleEndian, part)
		require.NoError(t, err)
	}
	return testkit.File(t, "a.wav", data)
}

func TestAWAVFileIsMixedResampledAndLooped(t *testing.T) {
	for loop, later := range map[bool]float64{false: 0, true: 0.375} {
		file, err := sound.Open(stereoWAV(t, 44100), sound.FileOptions{Loop: loop})
		require.NoError(t, err)
		x := testkit.Trace{Samples: make([]float32, 15000), Rate: 48000}
		for first := 0; first < len(x.Samples); first += 1000 {
			require.NoError(t, file.ReadAt(x.Samples[first:][:1000], int64(first)))
		}
		for start, want := range map[float64]float64{0: 0.375, 0.1: later, 0.2: later} {
			tone := x.Window(start+0.002, start+0.098).Fit(1000)
			got := []float64{tone.Amplitude, tone.Amplitude * tone.Phase, tone.Residual}
			assert.InDeltaSlice(t, []float64{want, 0, 0}, got, 1e-3, "from %g s", start)
		}
		assert.NoError(t, file.Close())
	}
}

func TestTheRatesOfAWAVFile(t *testing.T) {
	for rate, opens := range map[uint32]bool{999: false, 1000: true, 384_000: true, 384_001: false} {
		file, err := sound.Open(stereoWAV(t, rate), sound.FileOptions{})
		require.Equal(t, opens, err == nil, "%d Hz: %v", rate, err)
		if opens {
			assert.NoError(t, file.Close())
		}
	}
}
