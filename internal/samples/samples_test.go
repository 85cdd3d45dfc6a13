package samples_test

import (
	"math/big"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/cvbsgen/cvbsgen/internal/samples"
	"github.com/cvbsgen/cvbsgen/internal/testkit"
)

func TestRatioIsExactForYears(t *testing.T) {
	testkit.Property(t, func(t *rapid.T) {
		r := big.NewRat(rapid.Int64Range(-1e8, 1e8).Draw(t, "num"), rapid.Int64Range(1e7, 2e8).Draw(t, "den"))
		n := rapid.Int64Range(-1e15, 1e15).Draw(t, "n")
		whole, fraction := samples.NewRatio(r, big.NewRat(1, 1)).Times(n)
		rest, _ := r.Sub(r.Mul(r, big.NewRat(n, 1)), big.NewRat(whole, 1)).Float64()
		require.InDelta(t, rest, fraction, 1e-4)
	})
}

func TestWindowKeepsWhatItWasGiven(t *testing.T) {
	testkit.Property(t, func(t *rapid.T) {
		var w samples.Window
		for from := int64(-50); from < 500; from += rapid.Int64Range(0, 60).Draw(t, "step") + 1 {
			to := from + rapid.Int64Range(1, 80).Draw(t, "length")
			room, at := w.Slide(from, to)
			for i := range room {
				room[i] = float32(at + int64(i))
			}
			for i, v := range w.From(from)[:to-from] {
				require.EqualValues(t, from+int64(i), v)
			}
		}
	})
}
