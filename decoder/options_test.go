package decoder_test

import (
	"io"
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cvbsgen/cvbsgen/decoder"
	"github.com/cvbsgen/cvbsgen/internal/receiver"
	"github.com/cvbsgen/cvbsgen/internal/testkit"
	tvsync "github.com/cvbsgen/cvbsgen/sync"
)

// wrapped hides every method of a reader but Read.
type wrapped struct{ tvsync.Reader }

func TestOnFieldGetsEveryFieldOfAWrappedReader(t *testing.T) {
	const rate, frames, line = 13_500_000, 3, 64e-6
	var lines []int
	var ends []float64
	onField := func(f decoder.Field) {
		from, to := f.Span()
		_, field := receiver.Tapped(f).Parts()
		assert.InDelta(t, float64(len(lines))*line, float64(from), 1e-8)
		for _, l := range field.Lines {
			lines = append(lines, l.Number)
		}
		ends = append(ends, float64(to))
	}
	signal := wrapped{testkit.Reader(generate(t, "pal", "bars", rate, frames))}
	d, err := decoder.New(signal, hertz(rate), decoder.Options{OnField: onField})
	require.NoError(t, err)
	for err == nil {
		_, err = d.Next()
	}
	require.ErrorIs(t, err, io.EOF)

	require.Len(t, lines, frames*625)
	for i, number := range lines {
		require.Equal(t, i%625+1, number)
	}
	// A field is 312.5 lines, and is delivered in whole ones.
	assert.InDeltaSlice(t, []float64{0.02, 0.04, 0.06, 0.08, 0.10, 0.12}, ends, 0.51*line)
}

func TestBlackSetsTheLevelOfAWrappedReader(t *testing.T) {
	// The picture is a third of the way from blanking to white, and has no black in it.
	const rate, grey = 13_500_000, 1.0 / 3
	x := generate(t, "ntsc-j", "flat:#555555", rate, 1)
	for black, name := range map[float64]string{0: "ntsc-j", 0.075: "ntsc", 0.1: "ntsc"} {
		d, err := decoder.New(wrapped{testkit.Reader(x)}, hertz(rate), decoder.Options{Black: &black})
		require.NoError(t, err)
		frame, err := d.Next()
		require.NoError(t, err)
		assert.Equal(t, name, d.Standard().Name)
		assert.InDelta(t, (grey-black)/(1-black), frame.Slice(240).Y[360], 0.002, "black at %g", black)
	}

	named := decode(t, x, rate, decoder.Options{Standard: new(lookup(t, "ntsc-j")), Black: new(0.1)})
	assert.InDelta(t, grey, named.last().Slice(240).Y[360], 0.002, "a named standard has its own black")
}

func TestBlackMustBeAFractionOfWhite(t *testing.T) {
	for _, black := range []float64{1, 7.5, -1, math.NaN()} {
		_, err := decoder.New(testkit.Reader(nil), hertz(13_500_000), decoder.Options{Black: &black})
		assert.ErrorContains(t, err, "fraction of white")
	}
}
