package instrument

import (
	"bufio"
	"bytes"
	"io"
	"math"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cvbsgen/cvbsgen/internal/file/pcm"
)

// Most files here hold so many samples of this wave, at this rate.
const count, rate = 3000, 25e6

func wave(i int) float64 { return math.Round(200+500*math.Sin(float64(i)/7)) / 1000 }

func seconds(i int) float64 { return float64(i-500) / rate }

// rows joins a heading and a line for each sample.
func rows(heading string, row func(i int) string) string {
	text := []string{heading}
	for i := range count {
		text = append(text, row(i), "\n")
	}
	return strings.Join(text, "")
}

func tryOpen(t testing.TB, data []byte, s Source) (*Recording, error) {
	s.Data = bufio.NewReaderSize(bytes.NewReader(data), HeadSize)
	r, err := Open(s)
	if r != nil {
		t.Cleanup(func() { assert.NoError(t, r.Close()) })
	}
	return r, err
}

func open(t testing.TB, data []byte, s Source) *Recording {
	t.Helper()
	r, err := tryOpen(t, data, s)
	require.NoError(t, err)
	require.NotNil(t, r)
	return r
}

// levels returns the first channel from a sample on: volts, or else codes.
func levels(t testing.TB, r *Recording, from int64) []float32 {
	codes, err := io.ReadAll(r.From(from))
	require.NoError(t, err)
	scale, stride := pcm.Scale{CodesPerVolt: 1}, r.Type.Bytes*r.Channels
	if r.Scales != nil {
		scale = r.Scales[0]
	}
	x := make([]float32, len(codes)/stride)
	pcm.Unpack(x, codes, stride, r.Type, scale)
	return x
}

// assertWave expects the wave, at a rate unless that is 0.
func assertWave(t *testing.T, r *Recording, hertz float64) {
	t.Helper()
	if hertz > 0 {
		assert.InEpsilon(t, hertz, float64(r.Rate.Hertz()), 1e-9)
	}
	require.EqualValues(t, count, r.Samples)
	for _, from := range []int{0, 1234} {
		x := levels(t, r, int64(from))
		require.Len(t, x, count-from)
		for i, got := range x {
			require.InDelta(t, wave(from+i), got, 1e-5, "sample %d", from+i)
		}
	}
}
