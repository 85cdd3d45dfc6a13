package sync

import (
	"errors"
	"fmt"
	"math/big"

	"github.com/cvbsgen/cvbsgen/standard"
)

// MaxFrame is the last frame at which a generator can start, some ten years in.
const MaxFrame = 10_000_000_000

// Options chooses a generator's circuits. The zero Options is the standard's own timing.
type Options struct {
	// StartFrame is the first frame, counted from 0. It is 0 with genlock,
	// whose past cannot be skipped.
	StartFrame int64
	// Clock80, if set, makes the pulses instead of the standard's figures.
	Clock80 *Clock80
	// Genlock, if set, steers the line rate.
	Genlock *Genlock
	// Recount, if set, changes the length of fields. It goes with neither of those.
	Recount *Recount
}

// timing gives the gates and the number of each line in turn.
type timing interface{ next() Line }

// Generator produces the lines of a standard in order. Sample 0 is exactly 0H
// of line 1 of frame 0.
type Generator struct {
	raster standard.Raster
	timing timing
	servo  *servo // nil without genlock

	index, frame int64
	number       int
	perLine      mixed   // samples in a nominal line
	nominal      mixed   // where the coming line would start at the nominal rate
	late         float64 // samples by which it starts later
}

// mixed is the exact number whole + num/den.
type mixed struct{ whole, num, den int64 }

// mixedOf returns num/den; ok is false if that does not fit.
func mixedOf(num, den *big.Int) (m mixed, ok bool) {
	const maxBits = 62 // so that two can be added
	whole, rest := new(big.Int).QuoRem(num, den, new(big.Int))
	return mixed{whole.Int64(), rest.Int64(), den.Int64()}, max(whole.BitLen(), den.BitLen()) <= maxBits
}

// plus adds a number with the same denominator.
func (m mixed) plus(n mixed) mixed {
	sum := m.num + n.num
	return mixed{m.whole + n.whole + sum/m.den, sum % m.den, m.den}
}

func (m mixed) instant() Instant { return Instant{m.whole, float64(m.num) / float64(m.den)} }

// NewGenerator returns a generator. With genlock it searches the reference first.
func NewGenerator(std standard.Standard, rate standard.Rate, opts Options) (*Generator, error) {
	if err := opts.Check(std); err != nil {
		return nil, err
	}
	r := std.Raster
	g := &Generator{raster: r, frame: opts.StartFrame, index: opts.StartFrame * int64(r.Lines)}
	var reset func(line int)
	switch {
	case opts.Recount != nil:
		timing := newRecounted(std, *opts.Recount, opts.StartFrame)
		g.timing, g.index = timing, timing.index
	case opts.Clock80 != nil:
		chain := newCounterChain(std, *opts.Clock80, opts.StartFrame)
		g.timing, reset = chain, chain.reset
	default:
		g.timing = newTabulated(std, g.index)
	}
	samples := new(big.Rat).Quo(rate.Rat(), r.LineRate.Rat())
	var lineFits, startFits bool
	g.perLine, lineFits = mixedOf(samples.Num(), samples.Denom())
	g.nominal, startFits = mixedOf(new(big.Int).Mul(samples.Num(), big.NewInt(g.index)), samples.Denom())
	if g.perLine.whole == 0 || !lineFits || !startFits {
		return nil, errors.New("the samples of a line cannot be counted at that rate; " +
			"use one that Standard.CheckRate allows")
	}
	var err error
	if opts.Genlock != nil {
		g.servo, err = newServo(r, *opts.Genlock, reset)
	}
	return g, err
}

// Check reports options that are out of range or do not suit a standard.
func (o Options) Check(std standard.Standard) error {
	if err := std.Validate(); err != nil {
		return err
	}
	if o.StartFrame < 0 || o.StartFrame > MaxFrame || o.Genlock != nil && o.StartFrame != 0 {
		return fmt.Errorf("frame %d is out of range; count from 0 to %d, and start at 0 with genlock",
			o.StartFrame, int64(MaxFrame))
	}
	if steered := o.Clock80 != nil || o.Genlock != nil; steered && std.Machine != nil {
		return fmt.Errorf("%s counts its lines from its own crystal; drop genlock and the 80 fH timing", std.Name)
	} else if steered && o.Recount != nil {
		return errors.New("genlock and the 80 fH timing need fields of the standard length; drop one or the other")
	}
	if o.Recount != nil {
		return o.Recount.check(std.Raster)
	}
	if o.Clock80 != nil {
		if err := o.Clock80.check(std.Raster); err != nil {
			return err
		}
	}
	if o.Genlock != nil {
		return o.Genlock.check(std.Raster, o.Clock80 != nil)
	}
	return nil
}

// Next returns the next line.
func (g *Generator) Next() Line {
	var stretch float64
	samples := g.perLine.instant().Since(Instant{})
	if g.servo != nil {
		stretch = g.servo.steer(standard.Seconds(float64(g.index)+g.late/samples) * g.raster.LineRate.Period())
	}
	l := g.timing.next()
	if l.Number <= g.number && !l.Surplus {
		g.frame++
	}
	l.Index, l.Frame, l.Stretch, l.Start = g.index, g.frame, stretch, g.nominal.instant().plus(g.late)
	g.index, g.number, g.nominal, g.late = g.index+1, l.Number, g.nominal.plus(g.perLine), g.late+stretch*samples
	l.End = g.nominal.instant().plus(g.late)
	if len(g.raster.Slips) > 0 {
		g.slip(&l, samples)
	}
	if g.servo != nil {
		g.servo.begin(&l)
	}
	return l
}

// slip moves a line by the slips before it, and its end by its own.
func (g *Generator) slip(l *Line, samples float64) {
	before, after := g.raster.Slipped(l.Index), g.raster.Slipped(l.Index+1)
	l.Start, l.End = l.Start.plus(before*samples), l.End.plus(after*samples)
	longer := standard.Seconds(after-before) * l.Period
	l.Period += longer
	l.Pulses[2] = Gate{l.Pulses[2].From + longer, l.Pulses[2].To + longer}
}

// Probe returns the inner signals of genlock, which are zero without it.
func (g *Generator) Probe() GenlockProbe {
	if g.servo == nil {
		return GenlockProbe{}
	}
	return g.servo.probe
}

// Err returns the error, other than its end, that stopped the reference of genlock.
func (g *Generator) Err() error {
	if g.servo == nil {
		return nil
	}
	return g.servo.master.err
}
