package encoder

import (
	"github.com/cvbsgen/cvbsgen/dsp"
	"github.com/cvbsgen/cvbsgen/oscillator"
	"github.com/cvbsgen/cvbsgen/standard"
	tvsync "github.com/cvbsgen/cvbsgen/sync"
)

// plan is all that a line needs besides the picture. Plans are made in order,
// because the circuits have memory; lines can then be rendered in any order.
type plan struct {
	tvsync.Line
	carrier oscillator.Carrier
}

func (p *plan) samples() int { return int(p.End.Ceil() - p.Start.Ceil()) }

// timebase returns the times after 0H of the line's samples.
func (p *plan) timebase(rate standard.Rate) dsp.Timebase {
	step := float64(rate.Period())
	return dsp.Timebase{Start: (float64(p.Start.Ceil()-p.Start.Sample) - p.Start.Fraction) * step, Step: step}
}

// planner feeds the line drive to the subcarrier loops.
type planner struct {
	pulses *tvsync.Generator
	loops  []*oscillator.Loop // all run on every line; lines use them in turn
	coming plan
}

func newPlanner(std standard.Standard, opts Options) (*planner, error) {
	pulses, err := tvsync.NewGenerator(std, opts.Rate, opts.StartFrame)
	if err != nil {
		return nil, err
	}
	p := &planner{pulses: pulses}
	for _, subcarrier := range std.Subcarriers() {
		loop, err := oscillator.New(std.Raster.LineRate, subcarrier, opts.Oscillator)
		if err != nil {
			return nil, err
		}
		loop.Skip(opts.StartFrame * int64(std.Raster.Lines))
		p.loops = append(p.loops, loop)
	}
	p.next()
	return p, nil
}

// next returns the coming plan, and makes the one after it.
func (p *planner) next() plan {
	due := p.coming
	p.coming = plan{Line: p.pulses.Next()}
	for i, loop := range p.loops {
		if carrier := loop.Next(p.coming.Period); p.coming.Index%int64(len(p.loops)) == int64(i) {
			p.coming.carrier = carrier
		}
	}
	return due
}

// samplesIn returns the number of samples in the run.
func samplesIn(std standard.Standard, opts Options) (int64, error) {
	var ends [2]int64
	for i, frame := range []int64{opts.StartFrame, opts.StartFrame + opts.Frames} {
		pulses, err := tvsync.NewGenerator(std, opts.Rate, frame)
		if err != nil {
			return 0, err
		}
		ends[i] = pulses.Next().Start.Ceil()
	}
	return ends[1] - ends[0], nil
}
