package chain_test

import (
	"encoding/binary"
	"errors"
	"io"
	"math"
	"math/cmplx"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/cvbsgen/cvbsgen/encoder"
	"github.com/cvbsgen/cvbsgen/internal/chain"
	"github.com/cvbsgen/cvbsgen/internal/chain/rf"
	"github.com/cvbsgen/cvbsgen/internal/file/pcm"
	"github.com/cvbsgen/cvbsgen/picture"
	"github.com/cvbsgen/cvbsgen/picture/pattern"
	"github.com/cvbsgen/cvbsgen/standard"
)

func config(t testing.TB, name string, rate, frames int64) chain.Config {
	std, err := standard.Lookup(name)
	require.NoError(t, err)
	return chain.Config{Standard: std, Options: encoder.Options{Rate: standard.NewRate(rate, 1), Frames: frames}}
}

func system(name string) *rf.System {
	return rf.Systems[slices.IndexFunc(rf.Systems, func(s *rf.System) bool { return s.Name == name })]
}

func chart(t testing.TB, c chain.Config, name string) picture.Source {
	source, err := pattern.New(name, c.Standard)
	require.NoError(t, err)
	return source
}

// samples returns a whole signal, which it reads in pieces of the given bytes.
func samples(t testing.TB, c chain.Config, source picture.Source, piece int) (x []float32) {
	signal, err := chain.New(c, source)
	require.NoError(t, err)
	codes, packer := make([]byte, piece), pcm.NewPacker(pcm.F32, pcm.Volts, pcm.F32.FullScale())
	x = make([]float32, 0, signal.Len()*int64(c.Channels()))
	for {
		n, err := signal.ReadPacked(codes, packer)
		if errors.Is(err, io.EOF) {
			break
		}
		require.NoError(t, err)
		for i := 0; i < n; i += 4 {
			x = append(x, math.Float32frombits(binary.LittleEndian.Uint32(codes[i:])))
		}
	}
	if c.Frames > 0 {
		require.EqualValues(t, signal.Len()*int64(c.Channels()), len(x))
	}
	return x
}

// iq is a complex signal.
type iq struct {
	x    []float32
	rate float64
}

// at returns the amplitude and phase of one frequency between two times, through a Hann window.
func (s iq) at(frequency, from, to float64) (sum complex128) {
	first, n := int(from*s.rate), int((to-from)*s.rate)
	for k := range n {
		i := first + k
		weight := (1 - math.Cos(2*math.Pi*(float64(k)+0.5)/float64(n))) / float64(n)
		sample := complex(float64(s.x[2*i]), float64(s.x[2*i+1]))
		sum += sample * cmplx.Rect(weight, -2*math.Pi*frequency*float64(i)/s.rate)
	}
	return sum
}

// grating is a sine wave of 0.3 about mid-grey, on every row.
type grating struct {
	picture.Picture
	frequency float64
}

func (g grating) Field(int64) (picture.Picture, error) { return g, nil }

func (g grating) Trace(dst []float32, signal picture.Mix, _ int, from, step standard.Seconds) {
	for i := range dst {
		time := float64(from) + float64(i)*float64(step)
		dst[i] = float32(signal.Y * (0.5 + 0.3*math.Sin(2*math.Pi*g.frequency*time)))
	}
}
