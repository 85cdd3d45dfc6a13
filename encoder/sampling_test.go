package encoder_test

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cvbsgen/cvbsgen/encoder"
	"github.com/cvbsgen/cvbsgen/picture"
	"github.com/cvbsgen/cvbsgen/standard"
)

// SMPTE 244M samples on the I and Q axes, 57° after 0H. The burst is at 180°.
func TestSampleDelayGivesTheDigitalPhases(t *testing.T) {
	ntsc, err := standard.Lookup("ntsc")
	require.NoError(t, err)
	opts := encoder.Options{Frames: 1, SampleDelay: 57.0 / 90}
	enc, err := encoder.New(ntsc, picture.NewFrame(ntsc.Raster.Grid), opts)
	require.NoError(t, err)
	x := make([]float32, 477751)
	n, err := enc.Read(x)
	require.NoError(t, err)
	require.EqualValues(t, []int64{477750, 477750}, []int64{int64(n), enc.Len()})
	for i := 910*100 + 88; i < 910*100+96; i++ {
		assert.InDelta(t, -20.0/140*math.Sin((57+90*float64(i))*math.Pi/180), x[i], 1e-4)
	}

	uneven := encoder.Options{SampleDelay: 0.5, Rate: standard.NewRate(16e6, 1)}
	assert.ErrorContains(t, uneven.Check(ntsc), "whole number of samples")
	assert.Error(t, encoder.Options{SampleDelay: 1}.Check(ntsc))
}
