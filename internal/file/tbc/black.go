package tbc

import (
	"cmp"
	"math"

	"github.com/cvbsgen/cvbsgen/standard"
)

// black returns the sidecar's black level as a fraction of the way from blanking to
// white, or nil if it has none that can be believed.
func (p parameters) black(l standard.Levels, s survey) *float64 {
	const (
		setUp           = 0.075
		near            = 0.005
		lowest, highest = -0.05, 0.2
	)
	blanking, white := 64*float64(l.BlankingCode), 64*float64(l.WhiteCode)
	stated := cmp.Or(p.White, white)
	fraction := func(black, blanking, white float64) float64 { return (black - blanking) / (white - blanking) }
	plain := fraction(p.Black, blanking, stated)
	for _, reading := range []float64{
		// ld-chroma-encoder gives NTSC no set-up, but lifts its blanking to the code of black.
		fraction(p.Black, s.blanking(), stated),
		plain,
		// For headroom, vhs-decode raises the code of white by some fraction, and lowers black by the same.
		fraction(p.Black/(2-stated/white), blanking, white),
	} {
		for _, usual := range []float64{0, setUp} {
			if math.Abs(reading-usual) < near {
				return &usual
			}
		}
	}
	if lowest <= plain && plain <= highest {
		return &plain
	}
	return nil
}
