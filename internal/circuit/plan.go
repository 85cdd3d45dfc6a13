// Package circuit wires the circuits together: it feeds the pulse generator's line
// drive to the subcarrier loops, and gives the plan of each line.
package circuit

import (
	"math"

	"github.com/cvbsgen/cvbsgen/dsp"
	"github.com/cvbsgen/cvbsgen/internal/circuit/ring"
	"github.com/cvbsgen/cvbsgen/oscillator"
	"github.com/cvbsgen/cvbsgen/standard"
	tvsync "github.com/cvbsgen/cvbsgen/sync"
)

// Plan is all that a line needs besides the picture. Plans are made in order,
// because the circuits have memory; lines can then be rendered in any order.
//
// Its times and its carrier's frequency are given for a nominal line. A line
// that is stretched is the same line, read at instants that lie closer together.
type Plan struct {
	tvsync.Line
	Carrier oscillator.Carrier
	// Primary is the ring counter of line-sequential colour: 0, 1, 2 for R, G, B.
	Primary int
	// Snow marks a line that is nothing but noise.
	Snow bool
}

// Samples returns the number of samples that the line owns.
func (p *Plan) Samples() int { return int(p.End.Ceil() - p.Start.Ceil()) }

// Timebase returns their times after 0H.
func (p *Plan) Timebase(rate standard.Rate) dsp.Timebase {
	step := float64(rate.Period()) / (1 + p.Stretch)
	return dsp.Timebase{Start: (float64(p.Start.Ceil()-p.Start.Sample) - p.Start.Fraction) * step, Step: step}
}

// Config describes the circuits.
type Config struct {
	Standard standard.Standard
	Rate     standard.Rate
	Sync     tvsync.Options
	Tuning   oscillator.Tuning
	// SampleDelay takes every sample later by a fraction of a sample.
	SampleDelay float64
}

// Planner makes the plans.
type Planner struct {
	// Pulses and Loops are there to be probed. Every loop runs on every line, and
	// the lines use them in turn. Carriers holds their latest outputs.
	Pulses   *tvsync.Generator
	Loops    []*oscillator.Loop
	Carriers []oscillator.Carrier

	raster standard.Raster
	rate   standard.Rate
	delay  float64
	ring   ring.Counter
	ahead  *Plan // made already, in order to find the first frame
}

// New returns a planner whose first plan is the first of Sync.StartFrame.
func New(c Config) (*Planner, error) {
	start, r := c.Sync.StartFrame, c.Standard.Raster
	if c.Sync.Genlock != nil {
		c.Sync.StartFrame = 0
	}
	p := &Planner{raster: r, rate: c.Rate, delay: c.SampleDelay, ring: ring.New(c.Standard)}
	for _, subcarrier := range c.Standard.Subcarriers() {
		loop, err := oscillator.New(r.LineRate, subcarrier, c.Tuning)
		if err != nil {
			return nil, err
		}
		p.Loops, p.Carriers = append(p.Loops, loop), append(p.Carriers, oscillator.Carrier{})
	}
	var err error
	if p.Pulses, err = tvsync.NewGenerator(c.Standard, c.Rate, c.Sync); err != nil {
		return nil, err
	}
	line := p.Pulses.Next()
	for _, loop := range p.Loops {
		loop.Skip(line.Index)
	}
	first := p.plan(line)
	for first.Frame < start {
		first = p.Next()
	}
	p.ahead = &first
	return p, p.Pulses.Err()
}

// Next returns the plan of the next line.
func (p *Planner) Next() Plan {
	if first := p.ahead; first != nil {
		p.ahead = nil
		return *first
	}
	return p.plan(p.Pulses.Next())
}

func (p *Planner) plan(line tvsync.Line) Plan {
	plan := Plan{Line: line}
	plan.Start, plan.End = earlier(plan.Start, p.delay), earlier(plan.End, p.delay)
	plan.Primary = p.ring.Step(plan.Number == p.ring.ResetLine())
	for i, loop := range p.Loops {
		p.Carriers[i] = p.drive(loop, &plan)
	}
	if len(p.Loops) > 0 {
		plan.Carrier = p.Carriers[plan.Index%int64(len(p.Loops))]
	}
	return plan
}

// drive keeps a crystal's phase exact across slips: it runs through ordinary lines, and
// is then turned by the time that they have slipped.
func (p *Planner) drive(loop *oscillator.Loop, plan *Plan) oscillator.Carrier {
	if len(p.raster.Slips) == 0 {
		return plan.Drive(loop)
	}
	period := p.raster.LineRate.Period()
	carrier := loop.Next(period)
	carrier.Phase += float64(carrier.Frequency) * float64(period) * p.raster.Slipped(plan.Index)
	carrier.Phase -= math.Floor(carrier.Phase)
	return carrier
}

// earlier takes less than a sample off an instant.
func earlier(t tvsync.Instant, fraction float64) tvsync.Instant {
	t.Fraction -= fraction
	if t.Fraction < 0 {
		t.Sample, t.Fraction = t.Sample-1, t.Fraction+1
	}
	return t
}

// Drive gives the line's pulse to a loop, and returns its carrier in the plan's time.
func (p *Plan) Drive(loop *oscillator.Loop) oscillator.Carrier {
	carrier := loop.Next(p.Duration())
	carrier.Frequency *= standard.Hertz(1 + p.Stretch)
	return carrier
}

// Time returns the time of a plan's 0H since sample 0.
func (p *Planner) Time(plan *Plan) standard.Seconds {
	return standard.Seconds(plan.Start.Since(tvsync.Instant{})) * p.rate.Period()
}
