package scope

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cvbsgen/cvbsgen/internal/receiver"
	"github.com/cvbsgen/cvbsgen/standard"
)

func TestThePlotHoldsASignalWithoutItsLoad(t *testing.T) {
	pal, err := standard.Lookup("pal")
	require.NoError(t, err)
	f := &frames{std: pal, lines: make([]receiver.Line, 1)}
	f.Calibrated = true
	for _, gain := range []float64{1, 2, 10} {
		f.lines[0].Depth = 0.3 * gain
		y := f.graticule("", "", 0, 64).Y
		assert.Less(t, y.Min, -300*gain)
		assert.InDelta(t, 1000*gain, y.Max, 60*gain, "100 % yellow reaches 933 mV")
	}
}
