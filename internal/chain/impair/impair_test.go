package impair_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cvbsgen/cvbsgen/internal/chain"
	"github.com/cvbsgen/cvbsgen/internal/chain/impair"
	"github.com/cvbsgen/cvbsgen/standard"
)

func lookup(t testing.TB, name string) standard.Standard {
	std, err := standard.Lookup(name)
	require.NoError(t, err)
	return std
}

func TestSpellings(t *testing.T) {
	for _, same := range [][]string{
		{"noise=40", "NOISE = 40 db", "noise=30,noise=4e1dB"},
		{"head-switch=2", "head-switch=2000ns", "head-switch=2µs"},
		{"offset=-500", "offset=−0.5V", "offset=-70IRE"},
		{"line-rate=100", "line-rate=+0.01%"},
	} {
		want, err := impair.Parse(lookup(t, "pal"), 0, same[0])
		require.NoError(t, err)
		assert.NotZero(t, want)
		for _, text := range same[1:] {
			got, err := impair.Parse(lookup(t, "pal"), 0, text)
			require.NoError(t, err)
			assert.InDeltaSlice(t, numbers(want), numbers(got), 1e-12, text)
		}
	}
}

func numbers(s impair.Set) []float64 {
	return []float64{s.Channel.Noise, float64(s.Channel.Offset), float64(s.Faults.HeadSwitch), s.Faults.LineRate}
}

func TestRefusals(t *testing.T) {
	for text, says := range map[string]string{
		"noise":          "write it like noise=40dB",
		"noise=loud":     `"loud" is not a number in dB`,
		"noise=NaN":      "not a number",
		"noise=40@2":     "write it like",
		"jitter=-3":      "-3ns is out of range",
		"vhs=2":          "takes no value",
		"colour-under=1": "write it like colour-under",
		"snow=3":         "list impairments",
	} {
		_, err := impair.Parse(lookup(t, "pal"), 0, text)
		assert.ErrorContains(t, err, says, text)
	}
	_, err := impair.Parse(lookup(t, "secam"), 0, "diff-phase=3")
	assert.ErrorContains(t, err, "which secam lacks")
}

func TestEveryPresetSuitsEveryStandard(t *testing.T) {
	for _, std := range standard.All() {
		for _, p := range impair.Presets {
			c := chain.Config{Standard: std}
			c.Rate = std.DefaultRate
			require.NoError(t, c.Impair(0, p.Name))
			assert.NoError(t, c.Check(), "%s in %s", p.Name, std.Name)
		}
	}
}

func FuzzParse(f *testing.F) {
	for _, k := range impair.Kinds {
		f.Add(k.Usage())
	}
	pal := lookup(f, "pal")
	f.Fuzz(func(t *testing.T, text string) {
		if set, err := impair.Parse(pal, 0, text); err != nil {
			require.Zero(t, set)
		}
	})
}
