package receiver

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestAHeadSwitchIsNoChangeOfSpeed(t *testing.T) {
	const rate, inLine, step = 16e6, 1024, 240
	lines := make([]Line, 100)
	for i := range lines {
		lines[i].Start.Sample, lines[i].Time.Step = int64(i*inLine+i/60*step), 1/rate
	}
	for i, start := range steplessStarts(lines) {
		assert.InDelta(t, float64(i)*inLine/rate, float64(start), 1e-12, "line %d", i)
	}
}
