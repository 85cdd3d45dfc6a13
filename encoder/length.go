package encoder

import (
	"cmp"

	"github.com/cvbsgen/cvbsgen/standard"
	tvsync "github.com/cvbsgen/cvbsgen/sync"
)

// Len returns what [Encoder.Len] would, without designing an encoder.
func (o Options) Len(std standard.Standard) (int64, error) {
	o = o.withDefaults(std)
	if err := o.Check(std); err != nil || o.Genlock != nil {
		return 0, err
	}
	first, firstErr := o.frameStart(std, o.StartFrame)
	end, endErr := o.frameStart(std, o.StartFrame+o.Frames)
	return end - first, cmp.Or(firstErr, endErr)
}

// frameStart returns the index of the first sample of a frame, after any faults of the time base.
func (o Options) frameStart(std standard.Standard, frame int64) (int64, error) {
	timing := tvsync.Options{StartFrame: frame, Recount: o.Faults.recount(std.Raster)}
	lines, err := tvsync.NewGenerator(std, o.Rate, timing)
	if err != nil {
		return 0, err
	}
	line, t := lines.Next(), newTransport(nil, std.Raster, o)
	return t.moved(line.Start, t.displacement(line.Index)).Ceil(), nil
}
