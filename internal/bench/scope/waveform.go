package scope

import (
	"cmp"
	"fmt"
	"image"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"

	"github.com/cvbsgen/cvbsgen/dsp"
	"github.com/cvbsgen/cvbsgen/internal/bench/chart"
	"github.com/cvbsgen/cvbsgen/internal/receiver"
	"github.com/cvbsgen/cvbsgen/internal/setting"
	"github.com/cvbsgen/cvbsgen/standard"
)

const (
	width, height = 1200, 640
	us            = float64(standard.Microsecond)
	// readings is enough for a smooth subcarrier across a whole line.
	readings = 5000
)

func (f *frames) title(what string) string {
	title := fmt.Sprintf("%s: %s at %v, %s", f.Name, f.std.Name, cmp.Or(f.Recorded, f.Rate).Hertz(), what)
	switch {
	case f.Calibrated:
		return title
	case f.std.Levels.Sync != 0:
		return title + " (scaled to nominal sync)"
	default:
		return title + " (its peak scaled to white)"
	}
}

// unit returns the graticule's unit in volts, its name, and the step of its lines.
func (f *frames) unit() (volts float64, name string, step float64) {
	l := f.std.Levels
	// A white of 100 IRE marks a standard that is specified in them.
	if f.Units == IRE || f.Units == "" && math.Abs(float64(l.White/standard.IRE)-100) < 0.01 {
		return float64(l.White) / 100, "IRE", 20
	}
	return float64(standard.Millivolt), "mV", 100
}

// oversize returns the factor by which the plot must grow for a signal that is too large, as without its load.
func (f *frames) oversize() float64 {
	const fits = 1.25
	sync := float64(f.std.Levels.Sync)
	if len(f.lines) == 0 || !f.Calibrated || sync == 0 {
		return 1
	}
	if size := math.Abs(f.lines[len(f.lines)/2].Depth / sync); size > fits {
		return size
	}
	return 1
}

// graticule returns a plot of level, with the standard's levels marked.
func (f *frames) graticule(title, xLabel string, from, to float64) *plot.Plot {
	unit, name, step := f.unit()
	l := f.std.Levels
	p := chart.New(title, xLabel, name)
	size := f.oversize()
	chart.Limit(p, from, to, size*1.3*float64(min(l.Sync, -l.White/3))/unit, size*1.45*float64(l.White)/unit)
	p.Y.Tick.Marker = chart.Ticks((p.Y.Max - p.Y.Min) / step / size)
	for _, level := range slices.Compact([]standard.Volts{l.Sync, 0, l.Black, l.White}) {
		p.Add(chart.Rule(from, float64(level)/unit, to, float64(level)/unit))
	}
	return p
}

func (f *frames) lineGraticule(what string) (p *plot.Plot, from, to standard.Seconds, err error) {
	r := f.std.Raster
	earliest, latest := -max(r.SyncWidth, r.FrontPorch), r.LineRate.Period()+r.FrontPorch
	left, right, err := f.zoom(float64(earliest)/us, float64(latest)/us, "µs")
	p = f.graticule(f.title(what), "µs after 0H", left, right)
	p.X.Tick.Marker = chart.Ticks(15)
	return p, standard.Seconds(left * us), standard.Seconds(right * us), err
}

// waveform lays the lines of picture of one frame over each other.
func waveform(f *frames) (image.Image, error) {
	what, lines := "the picture lines of one frame", f.pictureLines()
	if len(lines) == 0 { // all that there is lies in field blanking
		lines = slices.DeleteFunc(slices.Clone(f.lines), func(l receiver.Line) bool { return l.Partial })
	}
	if len(f.lines) < f.std.Raster.Lines {
		what = setting.Plural(int64(len(lines)), "line")
	}
	p, from, to, err := f.lineGraticule(what)
	if err != nil {
		return nil, err
	}
	unit, _, _ := f.unit()
	p.Add(phosphor(func(b *beam) {
		for _, l := range lines {
			x, t := sweep(&l, from, to, readings)
			for i, v := range x {
				b.to(t.At(i)/us, float64(v)/unit)
			}
			b.lift()
		}
	}))
	return chart.Render(width, height, p), nil
}

func (f *frames) points(x []float32, t dsp.Timebase, xUnit float64) plotter.XYs {
	unit, _, _ := f.unit()
	points := make(plotter.XYs, len(x))
	for i, v := range x {
		points[i] = plotter.XY{X: t.At(i) / xUnit, Y: float64(v) / unit}
	}
	return points
}

// chosenLine counts from the start of a signal that has no field sync.
func (f *frames) chosenLine() (l *receiver.Line, name string, err error) {
	r := f.std.Raster
	if f.unnumbered() {
		whole := slices.DeleteFunc(slices.Clone(f.lines), func(l receiver.Line) bool { return l.Partial })
		if n := max(f.Line, 1); n <= len(whole) {
			return &whole[n-1], fmt.Sprintf("line %d of the capture", n), nil
		}
		const text = "it has no field sync, so its whole lines count from 1 to %d; choose one of them"
		return nil, "", fmt.Errorf(text, len(whole))
	}
	number := cmp.Or(f.Line, r.Lines/len(r.Fields)/3)
	if number < 1 || number > r.Lines {
		return nil, "", fmt.Errorf("%s has no line %d; choose one from 1 to %d", f.std.Name, number, r.Lines)
	}
	found := f.run(number, 1)
	switch {
	case len(found) > 0:
	case f.Line == 0 && len(f.lines) > 0:
		found = f.lines[len(f.lines)-1:]
	default:
		return nil, "", fmt.Errorf("the signal ends before line %d; give a longer one", number)
	}
	return &found[0], "line " + strconv.Itoa(found[0].Number), nil
}

// oneLine shows the samples too, when they are few enough to tell apart.
func oneLine(f *frames) (image.Image, error) {
	const fewSamples = 200
	l, name, err := f.chosenLine()
	if err != nil {
		return nil, err
	}
	p, from, to, err := f.lineGraticule(name)
	if err != nil {
		return nil, err
	}
	x, t := sweep(l, from, to, readings)
	p.Add(chart.Curve{Points: f.points(x, t, us), Colour: chart.Trace})
	if x, t := l.Window(from, to); len(x) <= fewSamples {
		p.Add(chart.Curve{Points: f.points(x, t, us), Colour: chart.Trace, Dots: true})
	}
	return chart.Render(width, height, p), nil
}

// fieldIntervals shows the field blanking before each field.
func fieldIntervals(f *frames) (image.Image, error) {
	const around = 2 // lines of picture on either side
	if err := f.needsFieldSync(); err != nil {
		return nil, err
	}
	r := f.std.Raster
	var plots []*plot.Plot
	for i, field := range r.Fields {
		first := int(r.Fields[(i+len(r.Fields)-1)%len(r.Fields)].To) - around
		count := (int(field.From)+around-first+2*r.Lines)%r.Lines + 1
		title := fmt.Sprintf("the start of field %d", i+1)
		if r.Narrowband() {
			first, count, title = r.Lines+1-around, r.Lines, "one frame"
		}
		if i == 0 {
			title = f.title(title)
		}
		p := f.graticule(title, "line", 0, float64(count))
		p.X.Tick.Marker, p.Y.Tick.Marker = lineTicks(first, count, r.Lines), chart.Ticks(8)
		for _, l := range f.run((first-1)%r.Lines+1, count) {
			p.Add(f.lineAt(&l, (l.Number-first+2*r.Lines)%r.Lines))
		}
		plots = append(plots, p)
	}
	return chart.Render(1400, 380*len(plots), plots...), nil
}

// lineAt returns a line's trace on an axis that counts lines.
func (f *frames) lineAt(l *receiver.Line, index int) chart.Curve {
	x, t := sweep(l, 0, l.Period, readings)
	t.Start += float64(index) * float64(l.Period)
	return chart.Curve{Points: f.points(x, t, float64(l.Period)), Colour: chart.Trace}
}

func lineTicks(first, count, lines int) (ticks plot.ConstantTicks) {
	for i := 0; i < count; i += 1 + count/40 {
		ticks = append(ticks, plot.Tick{Value: float64(i), Label: strconv.Itoa((first+i-1)%lines + 1)})
	}
	return ticks
}
