package trace

import (
	"context"
	"fmt"
	"image"
	"strconv"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"

	"github.com/cvbsgen/cvbsgen/internal/bench/chart"
	"github.com/cvbsgen/cvbsgen/internal/circuit"
	"github.com/cvbsgen/cvbsgen/standard"
)

// diagram is the edges of two frames, and the stretch of them to be shown.
type diagram struct {
	edges    []change
	from, to standard.Seconds
	lines    plot.ConstantTicks
}

func (g *diagram) microseconds(t standard.Seconds) float64 {
	return float64((t - g.from) / standard.Microsecond)
}

// Plot draws a timing diagram of up to a frame of lines, from the first with a given number.
func (d Pulses) Plot(ctx context.Context, first, count int) (image.Image, error) {
	const pitch, fewLines, mostLabels = 1.6, 3, 40
	var g diagram
	d.Frames = 2
	err := d.changes(ctx, func(p *circuit.Plan, start standard.Seconds, edges []change) error {
		g.edges = append(g.edges, edges...)
		if len(g.lines) == 0 && p.Number == first {
			g.from = start
		} else if len(g.lines) == 0 || len(g.lines) == count {
			return nil
		}
		tick := plot.Tick{Value: g.microseconds(start)}
		if len(g.lines)%(1+count/mostLabels) == 0 {
			tick.Label = strconv.Itoa(p.Number)
		}
		g.lines, g.to = append(g.lines, tick), start+p.Duration()
		return nil
	})
	if err != nil {
		return nil, err
	}
	timing := map[bool]string{true: "standard", false: "80 fH"}[d.Sync.Clock80 == nil]
	title := fmt.Sprintf("%s: drive pulses, %s timing", d.Standard.Name, timing)
	p := chart.New(title, fmt.Sprintf("µs after 0H of line %d", first), "")
	chart.Limit(p, 0, g.microseconds(g.to), -pitch*float64(len(DriveNames)-1)-0.3, 1.3)
	if count > fewLines {
		p.X.Tick.Marker, p.X.Label.Text = g.lines, "line"
	}
	var names plot.ConstantTicks
	for signal, name := range DriveNames {
		base := -pitch * float64(signal)
		p.Add(chart.Curve{Points: g.steps(signal, base), Colour: chart.Trace})
		names = append(names, plot.Tick{Value: base + 0.5, Label: name})
	}
	p.Y.Tick.Marker = names
	return chart.Render(1400, 480, p), nil
}

func (g *diagram) steps(signal int, base float64) plotter.XYs {
	points := plotter.XYs{{}}
	for _, e := range g.edges {
		switch last, x := &points[len(points)-1], g.microseconds(e.at); {
		case e.signal != signal || e.at >= g.to:
		case x <= 0:
			last.Y = base + e.level
		default:
			points = append(points, plotter.XY{X: x, Y: last.Y}, plotter.XY{X: x, Y: base + e.level})
		}
	}
	return append(points, plotter.XY{X: g.microseconds(g.to), Y: points[len(points)-1].Y})
}
