package playback

import (
	"encoding/binary"
	"io"
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cvbsgen/cvbsgen/internal/file/container"
	"github.com/cvbsgen/cvbsgen/internal/file/pcm"
	"github.com/cvbsgen/cvbsgen/internal/testkit"
	"github.com/cvbsgen/cvbsgen/standard"
)

func hertz(n int64) standard.Rate { return standard.NewRate(n, 1) }

func open(t *testing.T, samples any, opts Options) *File {
	data, err := binary.Append(nil, binary.LittleEndian, samples)
	require.NoError(t, err)
	opts.Path = testkit.File(t, "a.raw", data)
	f, err := Open(opts)
	require.NoError(t, err)
	t.Cleanup(func() { assert.NoError(t, f.Close()) })
	return f
}

func converted[T any](t *testing.T, f *File, rate standard.Rate, kind pcm.Type) []T {
	c, err := f.Convert(f.RangeFor(rate, kind, kind.FullScale()))
	require.NoError(t, err)
	var data []byte
	for buffer := make([]byte, 4096); err == nil; {
		var n int
		n, err = c.Read(buffer)
		data = append(data, buffer[:n]...)
	}
	require.ErrorIs(t, err, io.EOF)
	assert.Zero(t, c.Clipped())
	samples := make([]T, len(data)/kind.Bytes)
	_, err = binary.Decode(data, binary.LittleEndian, samples)
	require.NoError(t, err)
	return samples
}

func TestALoopKeepsItsChannelsInOrder(t *testing.T) {
	opts := Options{Input: container.Input{Rate: hertz(10)}, RawChannels: 2, Loop: true}
	f := open(t, []int16{1, -32768, 2, 32767, 9}, opts)
	f.Limit(0.5)
	want := []int16{1, -32768, 2, 32767, 1, -32768, 2, 32767, 1, -32768}
	assert.Equal(t, want, converted[int16](t, f, f.Rate, pcm.S16))
}

func TestALoopOfNothingEnds(t *testing.T) {
	_, err := open(t, []byte{1}, Options{Input: container.Input{Rate: hertz(10)}, Loop: true}).Read(make([]byte, 8))
	assert.ErrorContains(t, err, "no samples")
}

func TestOneRangeFillsAnother(t *testing.T) {
	f := open(t, []uint8{0, 128, 192}, Options{Input: container.Input{Rate: hertz(10), Type: pcm.U8}})
	assert.InDeltaSlice(t, []int16{-32767, 0, 16384}, converted[int16](t, f, f.Rate, pcm.S16), 1)
	f = open(t, []int16{-32768, 0, 32767}, Options{Input: container.Input{Rate: hertz(10)}})
	assert.Equal(t, []int8{-127, 0, 127}, converted[int8](t, f, f.Rate, pcm.S8))
}

// A complex tone must come out as the same function of time, or, if the new rate
// cannot hold it, not at all.
func TestResamplingKeepsTimeAndDoesNotAlias(t *testing.T) {
	const samples, ends, amplitude = 100_000, 200, 0.9
	for _, c := range []struct {
		from, to   standard.Rate
		tone, gain float64
	}{
		{hertz(17734475), standard.NewRate(940e6, 53), 4433618.75, 1},
		{hertz(16e6), hertz(20e6), -0.41 * 16e6, 1},
		{hertz(40e6), hertz(13.5e6), 0.41 * 13.5e6, 1},
		{hertz(40e6), hertz(13.5e6), 0.505 * 13.5e6, 0},
	} {
		tone := func(i int, rate standard.Rate) (sin, cos float64) {
			return math.Sincos(2 * math.Pi * c.tone * float64(i) / float64(rate.Hertz()))
		}
		var input []float32
		for i := range samples {
			sin, cos := tone(i, c.from)
			input = append(input, float32(amplitude*cos), float32(amplitude*sin))
		}
		f := open(t, input, Options{Input: container.Input{Rate: c.from, Type: pcm.F32}, RawChannels: 2})
		output := converted[float32](t, f, c.to, pcm.F32)
		require.Len(t, output, 2*int(math.Ceil(samples*float64(c.to.Hertz()/c.from.Hertz()))))
		var worst float64
		for i := ends; i < len(output)/2-ends; i++ {
			sin, cos := tone(i, c.to)
			re, im := float64(output[2*i])/amplitude, float64(output[2*i+1])/amplitude
			worst = max(worst, math.Hypot(re-c.gain*cos, im-c.gain*sin))
		}
		assert.Less(t, 20*math.Log10(worst), -55.0, "%+v", c)
	}
}

func TestAnOscilloscopesMillivoltsArePlayedAsVolts(t *testing.T) {
	text := []byte("Time (ms),CH1 (mV)\n0,-300\n1,0\n2,700\n3,250\n4,0\n")
	f, err := Open(Options{Input: container.Input{Path: testkit.File(t, "a.csv", text)}})
	require.NoError(t, err)
	assert.InDeltaSlice(t, []float32{-0.3, 0, 0.7, 0.25, 0}, converted[float32](t, f, hertz(1000), pcm.F32), 1e-6)
	assert.NoError(t, f.Close())
}
