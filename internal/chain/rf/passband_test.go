package rf

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cvbsgen/cvbsgen/standard"
)

func TestAnOffsetIsFoundWheneverTheChannelCanFit(t *testing.T) {
	// The vestige, the main sideband and the sound carrier in kHz, from BT.470-6, Annex 1, Table 3.
	edges := map[string][3]standard.Hertz{
		"b": {750, 5000, 5500}, "g": {750, 5000, 5500}, "i": {1250, 5500, 5999.6}, "d": {750, 6000, 6500},
		"k": {750, 6000, 6500}, "l": {1250, 6000, 6500}, "m": {750, 4200, 4500}, "n": {750, 4200, 4500},
	}
	for _, s := range Systems {
		e := edges[s.Name]
		for withSound, top := range map[bool]standard.Hertz{false: e[1] * kHz, true: (e[2] + 150) * kHz} {
			bottom := -e[0] * kHz
			for filter := 4 * megahertz; filter <= 14*megahertz; filter += 10 * kHz {
				offset, ok := s.OffsetWithin(filter, withSound)
				require.Equal(t, top-bottom <= filter, ok, "system %v in %v", s, filter)
				if ok {
					assert.GreaterOrEqual(t, offset+bottom, -filter/2)
					assert.LessOrEqual(t, offset+top, filter/2)
				}
			}
		}
	}
}
