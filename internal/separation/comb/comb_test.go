package comb_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/cvbsgen/cvbsgen/internal/separation/comb"
)

func TestTheCombReachesToALineWhoseChromaHasTurned(t *testing.T) {
	for _, c := range []struct {
		switchLines int
		cycles      float64
		want        int
	}{
		{1, 227.5, 1}, {1, 227.33, 1}, {1, 227.25, 2}, {1, 228, 0}, {2, 283.7516, 2}, {2, 283.5, 0}, {2, 284, 0},
	} {
		assert.Equal(t, c.want, comb.Distance(c.switchLines, c.cycles), c)
	}
}
