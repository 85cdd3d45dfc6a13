package decoder

import (
	"github.com/cvbsgen/cvbsgen/dsp"
	"github.com/cvbsgen/cvbsgen/internal/circuit/ring"
	"github.com/cvbsgen/cvbsgen/internal/receiver"
	"github.com/cvbsgen/cvbsgen/picture"
)

// sequentialPasses decodes line-sequential colour: each line gets the two
// primaries that it lacks from the nearest lines that have them.
func sequentialPasses() []pass {
	halver := dsp.NewInterpolator(4, 2)
	shares := [ring.Stages]picture.Colour{picture.RGB(1, 0, 0), picture.RGB(0, 1, 0), picture.RGB(0, 0, 1)}
	keep := func(_ *worker, scans []scan, i int, _ *receiver.Field) {
		scans[i].primary = append(scans[i].primary[:0], scans[i].composite...)
	}
	matrix := func(w *worker, scans []scan, i int, _ *receiver.Field) {
		s := &scans[i]
		clear(s.composite)
		clear(w.wide[0])
		clear(w.wide[1])
		for stage, share := range shares {
			primary := nearestWith(scans, i, stage).primary
			dsp.AddScaled(s.composite, primary, float32(share.Y))
			dsp.AddScaled(w.wide[0], primary, float32(share.U))
			dsp.AddScaled(w.wide[1], primary, float32(share.V))
		}
		for k := range s.colour {
			halver.Resample(s.colour[k], w.wide[k], dsp.Timebase{Step: 2})
		}
	}
	return []pass{keep, matrix}
}

// nearestWith returns the nearest scan that carries a primary, or scan i.
func nearestWith(scans []scan, i, stage int) *scan {
	for _, away := range [...]int{0, -1, +1, -2, +2, -3, +3} {
		if s := neighbour(scans, i, away); s.Signal == stage {
			return s
		}
	}
	return &scans[i]
}
