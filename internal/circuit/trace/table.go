// Package trace records the inner signals of the circuits against time.
package trace

import (
	"bufio"
	"context"
	"encoding/csv"
	"image"
	"io"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"

	"github.com/cvbsgen/cvbsgen/internal/bench/chart"
	"github.com/cvbsgen/cvbsgen/internal/circuit"
	"github.com/cvbsgen/cvbsgen/standard"
)

// Run is the circuits, and how long they are to run.
type Run struct {
	circuit.Config
	Frames int64
}

// lines calls each with the plan of every line, until ctx ends.
func (r Run) lines(ctx context.Context, each func(*circuit.Planner, *circuit.Plan) error) error {
	planner, err := circuit.New(r.Config)
	if err != nil {
		return err
	}
	for p := planner.Next(); p.Frame < r.Sync.StartFrame+r.Frames; p = planner.Next() {
		if err := each(planner, &p); err != nil {
			return err
		}
		if err := ctx.Err(); err != nil {
			return err
		}
	}
	return planner.Pulses.Err()
}

// Table is signals against time, made as they are written.
type Table struct {
	title   string
	columns []column
	// rows calls emit with each row, which is valid until emit returns.
	rows func(ctx context.Context, emit func(standard.Seconds, []float64) error) error
}

type column struct {
	name string
	// panel is the label of the plot that shows the column, or empty for none.
	// legend tells it from the others there.
	panel, legend string
}

func bit(b bool) float64 {
	if b {
		return 1
	}
	return 0
}

// WriteCSV writes the table, with time_s as its first column.
func (t Table) WriteCSV(ctx context.Context, w io.Writer) error {
	out, record := csv.NewWriter(bufio.NewWriterSize(w, 1<<16)), []string{"time_s"}
	for _, c := range t.columns {
		record = append(record, c.name)
	}
	if err := out.Write(record); err != nil {
		return err
	}
	err := t.rows(ctx, func(time standard.Seconds, values []float64) error {
		record[0] = strconv.FormatFloat(float64(time), 'f', 12, 64)
		for i, v := range values {
			record[i+1] = strconv.FormatFloat(v+0, 'g', 10, 64)
		}
		return out.Write(record)
	})
	out.Flush()
	if err == nil {
		err = out.Error()
	}
	return err
}

// envelope keeps the extremes of a curve in a bounded number of points.
type envelope struct {
	points plotter.XYs
	every  int // rows to a pair of points
	rows   int // in the last pair
}

const maxPoints = 4000

func (e *envelope) add(p plotter.XY) {
	if e.rows == 0 || e.rows == e.every {
		if len(e.points) == maxPoints {
			e.halve()
		}
		e.points, e.rows = append(e.points, p, p), 0
	}
	last := e.points[len(e.points)-2:]
	last[0], last[1] = extremes(last[0], last[1], p)
	e.rows++
}

func (e *envelope) halve() {
	for i := 0; i < len(e.points); i += 4 {
		e.points[i/2], e.points[i/2+1] = extremes(e.points[i : i+4]...)
	}
	e.points, e.every = e.points[:len(e.points)/2], 2*e.every
}

// extremes returns the lowest and the highest point, in order of time.
func extremes(points ...plotter.XY) (first, second plotter.XY) {
	low, high := points[0], points[0]
	for _, p := range points {
		if p.Y < low.Y {
			low = p
		}
		if p.Y >= high.Y {
			high = p
		}
	}
	if low.X > high.X {
		return high, low
	}
	return low, high
}

// Plot draws the table's panels one above the other.
func (t Table) Plot(ctx context.Context) (image.Image, error) {
	curves := slices.Repeat([]envelope{{every: 1}}, len(t.columns))
	err := t.rows(ctx, func(time standard.Seconds, values []float64) error {
		for i, v := range values {
			curves[i].add(plotter.XY{X: 1e3 * float64(time), Y: v})
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	var plots []*plot.Plot
	for i, c := range t.columns {
		if c.panel != "" && !slices.ContainsFunc(t.columns[:i], func(d column) bool { return d.panel == c.panel }) {
			plots = append(plots, t.panel(c.panel, curves))
		}
	}
	plots[0].Title.Text, plots[len(plots)-1].X.Label.Text = t.title, "ms"
	return chart.Render(1200, 60+200*len(plots), plots...), nil
}

func (t Table) panel(label string, curves []envelope) *plot.Plot {
	p := chart.New("", "", label)
	p.Y.Tick.Marker, p.Legend.Top = chart.Ticks(5), true
	low, high, count := math.Inf(1), math.Inf(-1), 0
	for i, c := range t.columns {
		if c.panel != label {
			continue
		}
		curve := chart.Curve{Points: curves[i].points, Colour: chart.Series(count)}
		p.Add(curve)
		if c.legend != "" {
			p.Legend.Add(c.legend, curve)
		}
		left, right, bottom, top := plotter.XYRange(curve.Points)
		p.X.Min, p.X.Max, low, high, count = left, right, min(low, bottom), max(high, top), count+1
	}
	margin := max(0.08*(high-low), 0.05)
	p.Y.Min, p.Y.Max = low-margin, high+margin
	return p
}
