package scope

import (
	"image"
	"image/color"
	"strconv"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"

	"github.com/cvbsgen/cvbsgen/internal/bench/chart"
)

// pulseCross is the raster shifted by half its width and height and brightened,
// so that the blanking intervals make a cross in the middle.
func pulseCross(f *frames) (image.Image, error) {
	const columns = 1100
	if err := f.needsFieldSync(); err != nil {
		return nil, err
	}
	r, levels := f.std.Raster, f.std.Levels
	fields := len(r.Fields)
	img := image.NewGray(image.Rect(0, 0, columns, r.Lines))
	for _, l := range f.lines[:min(len(f.lines), r.Lines)] {
		x, _ := sweep(&l, 0, l.Period*(columns-1)/columns, columns)
		for i, v := range x {
			// The second half of a line is the left half of the next line's row.
			shifted := i + columns/2
			row := (fields*(l.Number-1+shifted/columns) + r.Lines/2) % r.Lines
			level := (float64(v) - float64(levels.Sync)) / float64(levels.White-levels.Sync)
			img.SetGray(shifted%columns, row, color.Gray{uint8(255 * min(max(level, 0), 1))})
		}
	}
	half := float64(r.LineRate.Period()) / 2 / us
	p := chart.New(f.title("pulse-cross"), "µs after 0H", "line of the first field")
	p.Add(plotter.NewImage(img, -half, float64(-r.Lines), half, 0))
	var ticks plot.ConstantTicks
	step, height := 25, r.Lines*3/2
	if r.Narrowband() {
		step, height = 2, 16*r.Lines
	} else if fields == 1 {
		height *= 2
	}
	for line := 1; line < r.Lines/fields; line += step - line%step {
		row := (fields*(line-1) + r.Lines/2) % r.Lines
		ticks = append(ticks, plot.Tick{Value: -float64(row) - 0.5, Label: strconv.Itoa(line)})
	}
	p.Y.Tick.Marker = ticks
	return chart.Render(width, height+120, p), nil
}
