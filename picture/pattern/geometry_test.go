package pattern_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cvbsgen/cvbsgen/picture"
	"github.com/cvbsgen/cvbsgen/picture/pattern"
	"github.com/cvbsgen/cvbsgen/standard"
)

// In PAL the picture runs from 10.5 to 62.5 µs, and has 576 rows. A cell is a thirteenth of the
// height, which is 3 µs or 44.3 rows.
func TestPatternsForSettingUpATube(t *testing.T) {
	std, err := standard.Lookup("pal")
	require.NoError(t, err)
	for _, c := range []struct {
		pattern      string
		field        int64
		microseconds float64
		row          int
		want         float64
	}{
		{"dots", 0, 36.5, 287, 1}, {"dots", 0, 36.5, 288, 1}, {"dots", 0, 39.5, 332, 1},
		{"dots", 0, 38, 288, 0}, {"dots", 0, 36.5, 300, 0},
		{"checkerboard", 0, 37, 290, 1}, {"checkerboard", 0, 36, 290, 0}, {"checkerboard", 0, 36, 286, 1},
		{"checkerboard", 0, 42, 375, 1}, {"checkerboard", 0, 43, 375, 0}, {"checkerboard", 0, 42, 378, 0},
		{"safe-area", 0, 12.8, 200, 0.4}, {"safe-area", 0, 13.4, 200, 0}, {"safe-area", 0, 15.7, 200, 1},
		{"safe-area", 0, 57.3, 288, 1}, {"safe-area", 0, 30, 28, 0.4}, {"safe-area", 0, 30, 29, 0},
		{"safe-area", 0, 30, 57, 1}, {"safe-area", 0, 30, 518, 1}, {"safe-area", 0, 37.5, 288, 1},
		{"scroll", 0, 36.5, 300, 1}, {"scroll", 11, 38, 300, 1}, {"scroll", 11, 36.5, 300, 0},
		{"scroll", 5, 38.5, 298, 1}, {"scroll", 5, 38.5, 288, 0}, {"scroll", 22, 36.5, 300, 1},
	} {
		source, err := pattern.New(c.pattern, std)
		require.NoError(t, err)
		shown, err := source.Field(c.field)
		require.NoError(t, err)
		got := make([]float32, 1)
		shown.(picture.Waveform).Trace(got, picture.Mix{Y: 1}, c.row, standard.Seconds(c.microseconds*1e-6), 1e-8)
		assert.InDelta(t, c.want, got[0], 0.002, c)
	}
}
