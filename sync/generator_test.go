package sync_test

import (
	"fmt"
	"math/big"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/cvbsgen/cvbsgen/internal/testkit"
	"github.com/cvbsgen/cvbsgen/standard"
	tvsync "github.com/cvbsgen/cvbsgen/sync"
)

func TestEveryLineStartsAtItsExactInstant(t *testing.T) {
	ntsc, err := standard.Lookup("ntsc")
	require.NoError(t, err)
	testkit.Property(t, func(t *rapid.T) {
		den := rapid.Int64Range(1, 1e9).Draw(t, "denominator")
		rate := standard.NewRate(rapid.Int64Range(10e6*den, 200e6*den).Draw(t, "numerator"), den)
		frame := rapid.Int64Range(0, tvsync.MaxFrame).Draw(t, "frame")
		g, err := tvsync.NewGenerator(ntsc, rate, tvsync.Options{StartFrame: frame})
		require.NoError(t, err)
		line := g.Next()
		for range rapid.IntRange(0, 1100).Draw(t, "lines") {
			next := g.Next()
			require.Equal(t, line.End, next.Start)
			line = next
		}
		assert.Equal(t, line.Index, line.Frame*525+int64(line.Number)-1)
		assert.Equal(t, line.Number/264, line.Field)

		exact := new(big.Rat).Mul(rate.Rat(), big.NewRat(line.Index*286, 4500000))
		fraction, _ := exact.Sub(exact, big.NewRat(line.Start.Sample, 1)).Float64()
		assert.InDelta(t, fraction, line.Start.Fraction, 1e-15)
	})
}

func TestBadArguments(t *testing.T) {
	pal := standard.All()[0]
	_, err := tvsync.NewGenerator(pal, standard.Rate{}, tvsync.Options{})
	assert.ErrorContains(t, err, "at that rate")
	_, err = tvsync.NewGenerator(pal, pal.DefaultRate, tvsync.Options{StartFrame: -1})
	assert.ErrorContains(t, err, "out of range")
	_, err = tvsync.NewGenerator(standard.Standard{}, pal.DefaultRate, tvsync.Options{})
	assert.ErrorContains(t, err, "no lines")
}

// At 16 MHz an NTSC line is no whole number of samples.
func Example() {
	ntsc, _ := standard.Lookup("ntsc")
	pulses, _ := tvsync.NewGenerator(ntsc, standard.NewRate(16_000_000, 1), tvsync.Options{})
	for range 3 {
		line := pulses.Next()
		fmt.Printf("line %d: sample %d + %.3f\n", line.Number, line.Start.Sample, line.Start.Fraction)
	}
	// Output:
	// line 1: sample 0 + 0.000
	// line 2: sample 1016 + 0.889
	// line 3: sample 2033 + 0.778
}
