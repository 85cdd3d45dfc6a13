package qualify

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestOnlyResampledScoresOfVersion1AreInDoubt(t *testing.T) {
	report := func(version int, psnr, scale float64) *Report {
		score := &Score{LumaPSNR: psnr, ScaleX: scale, ScaleY: 1}
		return &Report{Version: version, Cases: []Result{{Case: Case{Name: card}, Pass: true, Score: score}}}
	}
	for _, c := range []struct {
		version     int
		scale, loss float64
		pass        bool
	}{{1, 1.3, 1.9, true}, {1, 1.3, 2.1, false}, {1, 1, 0.6, false}, {2, 1.3, 0.6, false}, {2, 1.3, 0.4, true}} {
		now := report(Version, 40-c.loss, c.scale)
		now.Compare(report(c.version, 40, c.scale))
		assert.Equal(t, c.pass, now.Pass, "%+v", c)
	}
}
