package trace

import (
	"context"
	"fmt"
	"math"

	"github.com/cvbsgen/cvbsgen/dsp"
	"github.com/cvbsgen/cvbsgen/internal/circuit"
	"github.com/cvbsgen/cvbsgen/oscillator"
	"github.com/cvbsgen/cvbsgen/standard"
)

// Carriers is subcarrier loops on one line drive: the standard's own, and any more.
type Carriers struct {
	Run
	all  []standard.Subcarrier
	more []*oscillator.Loop
}

// NewCarriers returns an error if a loop cannot be built, or there is none.
func NewCarriers(r Run, more []standard.Subcarrier) (*Carriers, error) {
	c := &Carriers{Run: r, all: append(r.Standard.Subcarriers(), more...)}
	if len(c.all) == 0 {
		return nil, fmt.Errorf("%s has no subcarrier to trace; choose a standard with one", r.Standard.Name)
	}
	if len(more) > 0 && r.Sync.StartFrame > 0 {
		return nil, fmt.Errorf("further carriers cannot start at frame %d; trace them from the beginning",
			r.Sync.StartFrame)
	}
	for _, sub := range more {
		tuning := r.Tuning
		tuning.Figure = 0 // the chosen one need not suit them
		loop, err := oscillator.New(r.Standard.Raster.LineRate, sub, tuning)
		if err != nil {
			return nil, err
		}
		c.more = append(c.more, loop)
	}
	return c, nil
}

// Names returns the nominal frequencies of the carriers.
func (c *Carriers) Names() (names []string) {
	for _, sub := range c.all {
		names = append(names, sub.Frequency.Hertz().String())
	}
	return names
}

// drive runs the further loops for a line, and returns every loop and its carrier.
func (c *Carriers) drive(
	planner *circuit.Planner, p *circuit.Plan,
) (loops []*oscillator.Loop, carriers []oscillator.Carrier) {
	loops, carriers = append(loops, planner.Loops...), append(carriers, planner.Carriers...)
	for _, loop := range c.more {
		loops, carriers = append(loops, loop), append(carriers, p.Drive(loop))
	}
	return loops, carriers
}

// Table returns the loops' signals, a row for each line.
func (c *Carriers) Table() Table {
	t := Table{title: c.Standard.Name + ": the subcarrier loop"}
	for i, name := range c.Names() {
		suffix := ""
		if len(c.all) > 1 {
			suffix = fmt.Sprint("_", i+1)
		} else {
			t.title, name = t.title+" at "+name, ""
		}
		t.columns = append(t.columns,
			column{"phase_error_deg" + suffix, "phase at 0H, degrees", name},
			column{"comparator" + suffix, "comparator", ""},
			column{"pull_ppm" + suffix, "", ""}, column{"frequency_error_hz" + suffix, "off nominal, Hz", ""},
			column{"locked" + suffix, "lock detector", ""})
	}
	t.rows = func(ctx context.Context, emit func(standard.Seconds, []float64) error) error {
		var row []float64
		return c.lines(ctx, func(planner *circuit.Planner, p *circuit.Plan) error {
			row = row[:0]
			loops, carriers := c.drive(planner, p)
			for i, loop := range loops {
				probe, off := loop.Probe(), carriers[i].Frequency/standard.Hertz(1+p.Stretch)-c.all[i].Frequency.Hertz()
				locked := probe.State == oscillator.Locked || probe.State == oscillator.FalseLock
				phaseError := c.phaseError(c.all[i], p, carriers[i])
				row = append(row, phaseError, probe.Comparator, float64(probe.Pull), float64(off), bit(locked))
			}
			return emit(planner.Time(p), row)
		})
	}
	return t
}

// phaseError returns the degrees by which a carrier leads the standard's phase at 0H.
func (c *Carriers) phaseError(sub standard.Subcarrier, p *circuit.Plan, carrier oscillator.Carrier) float64 {
	perLine := sub.Frequency.Rat()
	perLine.Quo(perLine, c.Standard.Raster.LineRate.Rat())
	num, den := perLine.Num().Int64(), perLine.Denom().Int64()
	nominal := float64((p.Index+1-int64(sub.ZeroLine))%den*(num%den)%den) / float64(den)
	return 360 * math.Remainder(carrier.Phase-nominal, 1)
}

// Samples hands write the carriers themselves, interleaved, at 1 V peak to peak.
func (c *Carriers) Samples(ctx context.Context, write func([]float32) error) error {
	var channel, all []float32
	return c.lines(ctx, func(planner *circuit.Planner, p *circuit.Plan) error {
		channel, all = resized(channel, p.Samples()), resized(all, p.Samples()*len(c.all))
		_, carriers := c.drive(planner, p)
		for i, carrier := range carriers {
			carrier.Tone(p.Timebase(c.Rate)).Fill(channel)
			dsp.Scale(channel, channel, 0.5, 0)
			interleave(all[i:], channel, len(c.all))
		}
		return write(all)
	})
}

// resized returns n zeros, in the memory of x if that is enough.
func resized(x []float32, n int) []float32 { return append(x[:0], make([]float32, n)...) }

func interleave(dst, channel []float32, channels int) {
	for i, v := range channel {
		dst[i*channels] = v
	}
}
