package standard_test

import (
	"math"
	"math/big"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/cvbsgen/cvbsgen/internal/testkit"
	"github.com/cvbsgen/cvbsgen/standard"
)

func TestTimesAgreesWithBigFractions(t *testing.T) {
	testkit.Property(t, func(t *rapid.T) {
		nums, dens := rapid.Int64Range(1, math.MaxInt64), rapid.Int64Range(1, 1e9)
		a, b, c, d := nums.Draw(t, "a"), dens.Draw(t, "b"), nums.Draw(t, "c"), dens.Draw(t, "d")
		want := new(big.Rat).Mul(big.NewRat(a, b), big.NewRat(c, d))
		if !want.Num().IsInt64() || want.Denom().Int64() > 1e9 {
			want.SetInt64(0)
		}
		require.Equal(t, want.RatString(), standard.NewRate(a, b).Times(c, d).String())
	})
}

func TestTheEndsOfTheRangeOfARate(t *testing.T) {
	assert.Equal(t, "1/1000000000", standard.NewRate(2, 2e9).String())
	assert.Zero(t, standard.NewRate(1, 1e9+1))
	assert.Zero(t, standard.NewRate(0, 1))
	assert.Equal(t, "9223372036854775807", standard.NewRate(math.MaxInt64, 3).Times(3, 1).String())
	assert.Equal(t, "9223372036854775807", standard.NewRate(3, 1).Times(math.MaxInt64, 3).String())
	assert.Zero(t, standard.NewRate(1<<62+1, 1).Times(4, 1))
}

func TestFieldRateAllocatesNothing(t *testing.T) {
	r := lookup(t, "ntsc").Raster
	assert.Zero(t, testing.AllocsPerRun(10, func() { r.FieldRate() }))
}
