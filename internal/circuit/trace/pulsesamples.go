package trace

import (
	"context"
	"math"

	"github.com/cvbsgen/cvbsgen/dsp"
	"github.com/cvbsgen/cvbsgen/internal/circuit"
	"github.com/cvbsgen/cvbsgen/standard"
)

// Samples hands write the pulses, interleaved, from 0 to 1 V with the edges of
// sync. A line is written once the edges of the next, which reach into it, are known.
func (d Pulses) Samples(ctx context.Context, write func([]float32) error) error {
	s := &pulseSampler{
		rate:   d.Rate,
		shape:  dsp.SineSquaredEdge(float64(d.Standard.Raster.SyncRise)),
		levels: make([]float64, len(DriveNames)),
	}
	end := d.Sync.StartFrame + d.Frames
	d.Frames++
	var due *circuit.Plan
	var dueStart standard.Seconds
	return d.changes(ctx, func(p *circuit.Plan, start standard.Seconds, edges []change) (err error) {
		if due == nil { // the first levels have been so for ever
			for i := range DriveNames {
				edges[i].at = standard.Seconds(math.Inf(-1))
			}
		}
		s.edges = append(s.edges, edges...)
		if due != nil && due.Frame < end {
			err = write(s.render(due, dueStart))
		}
		due, dueStart = new(*p), start
		return err
	})
}

type pulseSampler struct {
	rate  standard.Rate
	shape dsp.Edge

	levels       []float64 // before edges
	edges        []change  // that are not yet well in the past
	channel, all []float32
}

func (s *pulseSampler) render(p *circuit.Plan, start standard.Seconds) []float32 {
	for len(s.edges) > 0 && float64(start-s.edges[0].at) > s.shape.Reach() {
		s.levels[s.edges[0].signal], s.edges = s.edges[0].level, s.edges[1:]
	}
	s.all = resized(s.all, p.Samples()*len(DriveNames))
	for signal, level := range s.levels {
		s.channel = resized(s.channel, p.Samples())
		dsp.Fill(s.channel, float32(level))
		for _, e := range s.edges {
			if e.signal == signal {
				at := float64(e.at-start) / (1 + p.Stretch)
				s.shape.Add(s.channel, p.Timebase(s.rate), at, math.Inf(1), float32(2*e.level-1))
			}
		}
		interleave(s.all[signal:], s.channel, len(DriveNames))
	}
	return s.all
}
