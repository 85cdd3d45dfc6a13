package trace

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/cvbsgen/cvbsgen/internal/circuit"
	"github.com/cvbsgen/cvbsgen/standard"
	tvsync "github.com/cvbsgen/cvbsgen/sync"
)

// DriveNames lists the drive pulses. Each is 1 while it is active.
var DriveNames = []string{"sync", "blanking", "line_drive", "field_drive", "burst_gate", "pal_switch", "field_1"}

// Pulses is the drive pulses of the pulse generator.
type Pulses struct{ Run }

// gates returns the intervals of a line in which each drive pulse is active.
//
// Line drive lasts from the start of line blanking to the end of line sync, on
// every line, and field drive as long as the equalising and broad pulses. Field 1
// marks the first field of the colour sequence.
func (d Pulses) gates(p *circuit.Plan, lineDrive tvsync.Gate) [][]tvsync.Gate {
	r, half := d.Standard.Raster, p.Period/2
	when := func(active bool, from, to standard.Seconds) (gates []tvsync.Gate) {
		if active {
			gates = append(gates, tvsync.Gate{From: from, To: to})
		}
		return gates
	}
	var fieldDrive, fieldOne []tvsync.Gate
	for i := range 2 {
		at, from := standard.Position(p.Number)+standard.Position(i)/2, standard.Seconds(i)*half
		pulse := r.PulseAt(at)
		inFieldSync := pulse == standard.Equalising || pulse == standard.Broad
		fieldDrive = append(fieldDrive, when(inFieldSync, from, from+half)...)
		first := p.Frame%d.sequenceFrames() == 0 && float64(at-1) < float64(r.Lines)/float64(len(r.Fields))
		fieldOne = append(fieldOne, when(first, from, from+half)...)
	}
	return [][]tvsync.Gate{
		p.Pulses[:2], {{To: p.Unblanked.From}, {From: p.Unblanked.To, To: p.Period}},
		{{To: lineDrive.To}, {From: lineDrive.From, To: p.Period}}, fieldDrive, {p.Burst},
		when(p.VSwitch > 0 && len(d.Standard.QAM.VSwitch) > 1, 0, p.Period), fieldOne,
	}
}

// sequenceFrames returns the frames after which the colour repeats.
func (d Pulses) sequenceFrames() int64 {
	switch std := d.Standard; {
	case std.QAM != nil:
		return int64(2 * len(std.QAM.VSwitch))
	case std.FM != nil:
		return int64(len(std.FM.LinePhases) * len(std.FM.FramePhases))
	default:
		return 1
	}
}

// lineDrive takes its edges from a line of picture, so that they are this timing's own.
func (d Pulses) lineDrive() (tvsync.Gate, error) {
	g, err := tvsync.NewGenerator(d.Standard, d.Rate, tvsync.Options{Clock80: d.Sync.Clock80})
	if err != nil {
		return tvsync.Gate{}, err
	}
	var l tvsync.Line
	for range d.Standard.Raster.Lines / 4 {
		l = g.Next()
	}
	return tvsync.Gate{From: l.Unblanked.To, To: l.Pulses[0].To}, nil
}

// change is an edge of one drive pulse.
type change struct {
	at     standard.Seconds // since sample 0
	signal int
	level  float64
}

// changes calls each with every line and the edges within it, in order of time.
// The first line begins with the level of every signal.
func (d Pulses) changes(
	ctx context.Context, each func(p *circuit.Plan, start standard.Seconds, edges []change) error,
) error {
	lineDrive, err := d.lineDrive()
	if err != nil {
		return err
	}
	levels := slices.Repeat([]float64{math.NaN()}, len(DriveNames))
	return d.lines(ctx, func(planner *circuit.Planner, p *circuit.Plan) error {
		var edges []change
		start := planner.Time(p)
		for signal, gates := range d.gates(p, lineDrive) {
			times := []standard.Seconds{0}
			for _, g := range gates {
				times = append(times, g.From, g.To)
			}
			slices.Sort(times)
			for _, t := range times {
				level := bit(slices.ContainsFunc(gates, func(g tvsync.Gate) bool { return g.From <= t && t < g.To }))
				if t < p.Period && level != levels[signal] {
					edges = append(edges, change{start + t*standard.Seconds(1+p.Stretch), signal, level})
					levels[signal] = level
				}
			}
		}
		slices.SortStableFunc(edges, func(a, b change) int { return cmp.Compare(a.at, b.at) })
		return each(p, start, edges)
	})
}

// Table returns the levels of all the pulses, a row for each instant at which one changes.
func (d Pulses) Table() Table {
	var t Table
	for _, name := range DriveNames {
		t.columns = append(t.columns, column{name: name})
	}
	t.rows = func(ctx context.Context, emit func(standard.Seconds, []float64) error) error {
		levels := make([]float64, len(DriveNames))
		return d.changes(ctx, func(_ *circuit.Plan, _ standard.Seconds, edges []change) error {
			for i, e := range edges {
				levels[e.signal] = e.level
				if i+1 < len(edges) && edges[i+1].at-e.at < picosecond {
					continue
				}
				if err := emit(e.at, levels); err != nil {
					return err
				}
			}
			return nil
		})
	}
	return t
}

const picosecond standard.Seconds = 1e-12
