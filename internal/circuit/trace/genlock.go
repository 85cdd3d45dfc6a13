package trace

import (
	"context"

	"github.com/cvbsgen/cvbsgen/internal/circuit"
	"github.com/cvbsgen/cvbsgen/oscillator"
	"github.com/cvbsgen/cvbsgen/standard"
	tvsync "github.com/cvbsgen/cvbsgen/sync"
)

// Genlock returns the signals of genlock, a row for each line.
func Genlock(r Run) Table {
	t := Table{title: r.Standard.Name + ": genlock (errors are positive when the generator is late)", columns: []column{
		{"x", "", ""}, {"y", "", ""},
		{"field_error_lines", "field error, lines", ""}, {"line_rate_error_ppm", "line rate, ppm", ""},
		{"line_error_ns", "", ""}, {"line_loop", "", ""}, {"discriminator_us", "line discriminator, µs", ""},
		{"in_step", "", ""}, {"holding_over", "", ""}, {"subcarrier_locked", "subcarrier lock", ""},
	}}
	t.rows = func(ctx context.Context, emit func(standard.Seconds, []float64) error) error {
		return r.lines(ctx, func(planner *circuit.Planner, p *circuit.Plan) error {
			g, locked := planner.Pulses.Probe(), len(planner.Loops) > 0
			for _, loop := range planner.Loops {
				locked = locked && loop.Probe().State == oscillator.Locked
			}
			return emit(planner.Time(p), []float64{
				bit(g.X), bit(g.Y), float64(g.FieldError / p.Period), 1e6 * (1/(1+p.Stretch) - 1),
				float64(g.LineError / standard.Nanosecond),
				bit(g.LineLoop), bit(g.LineLoop) * float64(g.LineError/standard.Microsecond),
				bit(g.State == tvsync.InStep), bit(g.State == tvsync.HoldingOver), bit(locked),
			})
		})
	}
	return t
}
