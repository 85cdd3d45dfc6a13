package rf

import (
	"fmt"
	"maps"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// plan holds vision carriers in megahertz, by channel name.
type plan map[string]float64

func (p plan) with(prefix string, first, last int, megahertz, spacing float64) plan {
	p = maps.Clone(p)
	for n := first; n <= last; n++ {
		p[fmt.Sprint(prefix, n)] = megahertz + spacing*float64(n-first)
	}
	return p
}

func (p plan) withUHF() plan { return p.with("", 21, 69, 471.25, 8) }

func TestEveryChannelOfEveryPlan(t *testing.T) {
	for names, want := range map[string]plan{
		"b g": plan{"E2": 48.25, "E3": 55.25, "E4": 62.25}.with("E", 5, 12, 175.25, 7).withUHF().
			with("S", 1, 10, 105.25, 7).with("S", 11, 20, 231.25, 7).with("S", 21, 41, 303.25, 8),
		"d k": plan{"R1": 49.75, "R2": 59.25, "R3": 77.25, "R4": 85.25, "R5": 93.25}.
			with("R", 6, 12, 175.25, 8).withUHF(),
		"i": plan{
			"A": 45.75, "B": 53.75, "C": 61.75,
			"D": 175.25, "E": 183.25, "F": 191.25, "G": 199.25, "H": 207.25, "I": 215.25, "J": 223.25,
		}.withUHF(),
		"l": plan{}.with("", 5, 10, 176, 8).withUHF(),
		"m n": plan{"2": 55.25, "3": 61.25, "4": 67.25, "5": 77.25, "6": 83.25}.
			with("", 7, 13, 175.25, 6).with("", 14, 83, 471.25, 6),
	} {
		for name := range strings.FieldsSeq(names) {
			s, got := system(t, name), plan{}
			for _, b := range s.plan {
				for n := b.first; n <= b.last; n++ {
					vision, err := s.Channel(b.name(n))
					require.NoError(t, err)
					got[b.name(n)] = float64(vision) / 1e6
				}
			}
			assert.Equal(t, want, got, "system %s", name)
		}
	}
}

func TestOtherNamesOfChannels(t *testing.T) {
	for _, c := range []struct {
		system, name string
		megahertz    float64
	}{{"b", "e12", 224.25}, {"b", "5", 175.25}, {"g", "E21", 471.25}, {"g", "21", 471.25}, {"i", "d", 175.25}} {
		vision, err := system(t, c.system).Channel(c.name)
		require.NoError(t, err)
		assert.InDelta(t, c.megahertz*1e6, float64(vision), 1e-3, c.name)
	}
	_, err := system(t, "i").Channel("3")
	assert.ErrorContains(t, err, "choose from A–C, D–J, 21–69")
	_, err = system(t, "m").Channel("E21")
	assert.Error(t, err)
}
