package main

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"github.com/cvbsgen/cvbsgen"
	"github.com/cvbsgen/cvbsgen/encoder"
	"github.com/cvbsgen/cvbsgen/internal/setting"
	"github.com/cvbsgen/cvbsgen/oscillator"
	"github.com/cvbsgen/cvbsgen/standard"
	tvsync "github.com/cvbsgen/cvbsgen/sync"
)

// circuitFlags set up the subcarrier loop, the pulse generator and genlock.
type circuitFlags struct {
	set *pflag.FlagSet

	tuning             oscillator.Tuning
	detunePercent      float64
	timing             string
	delayNanoseconds   float64
	reference, mode    string
	servo, rate, kind  string
	stepPercent        float64
	lines, nanoseconds float64
}

var (
	genlockModes = []named[tvsync.GenlockMode]{
		{"frame", tvsync.FrameLock}, {"field", tvsync.FieldLock}, {"reset", tvsync.FieldReset},
	}
	servos = []named[tvsync.Servo]{{"proportional", tvsync.Proportional}, {"digital", tvsync.Digital}}
)

func (f *circuitFlags) addOscillator(set *pflag.FlagSet) {
	t := &f.tuning
	set.Float64Var((*float64)(&t.CrystalError), "crystal-ppm", 0, "detune the crystal by so many `ppm`")
	set.BoolVar(&t.ColdStart, "cold-start", false, "start the loop unlocked, to show it pull in")
	set.Float64Var((*float64)(&t.StartPhase), "start-phase", 0,
		"`degrees` by which a cold crystal starts ahead (default 120)")
	set.IntVar(&t.Figure, "figure", 0,
		"the patent's arrangement, by `number`: 1, 3, 4 or 5 (default: a train on every line)")
	set.Float64Var((*float64)(&t.PullRange), "pull-range", 0, "how many `ppm` the crystal can be pulled (default 100)")
	set.Float64Var((*float64)(&t.Drift), "drift", 0, "let the crystal drift by so many `ppm` a second")
	set.Float64Var((*float64)(&t.PhaseNoise), "phase-noise", 0,
		"rms `degrees` by which the crystal's phase wanders in a line")
	set.Uint64Var(&t.Seed, "seed", 0, "`number` that picks the random sequence, of impairments too")
	set.Float64Var((*float64)(&t.Bandwidth), "loop-bandwidth", 0,
		"natural frequency of the loop in `hertz` (default 60)")
	set.IntVar(&t.TrainCycles, "train-cycles", 0, "`cycles` for which the start-stop oscillator rings (default 10)")
	set.Float64Var(&f.detunePercent, "train-detune", 0, "detune the start-stop oscillator by so many `percent`")
}

func (f *circuitFlags) addTiming(set *pflag.FlagSet) {
	set.StringVar(&f.timing, "timing", "standard",
		"`source` of the pulses: standard, or clock80 for the 80 fH generator")
	set.Float64Var(&f.delayNanoseconds, "flip-flop-delay", 0,
		"its flip-flop delay in `ns` (default 70; 63.6 on 525 lines)")
	set.StringVar(&f.reference, "genlock", "", "lock to the signal in this `file`, or - for standard input")
	set.StringVar(&f.mode, "genlock-mode", "frame", "`mode`: frame, field, or reset for clock80's field reset")
	set.StringVar(&f.servo, "genlock-servo", "proportional", "`servo`: proportional or digital")
	set.Float64Var(&f.stepPercent, "genlock-step", 0,
		"`percent` by which it changes the line rate (default 1; digital 0.125)")
	set.Float64Var(&f.lines, "genlock-lines", 0, "run so many `lines` later than the reference")
	set.Float64Var(&f.nanoseconds, "genlock-ns", 0, "and so many `ns` later")
	set.StringVar(&f.rate, "genlock-rate", "", "sample `rate` of a raw reference")
	set.StringVar(&f.kind, "genlock-type", "", "sample `type` of a raw reference (default s16)")
}

// checkUse refuses flags that would have no effect.
func (f *circuitFlags) checkUse() (err error) {
	neverZero := []string{"pull-range", "loop-bandwidth", "train-cycles", "genlock-step"}
	f.set.Visit(func(flag *pflag.Flag) {
		switch name := flag.Name; {
		case strings.HasPrefix(name, "genlock-") && f.reference == "":
			err = usagef("--%s has no effect without a reference.\nGive one with --genlock", name)
		case name == "flip-flop-delay" && !strings.EqualFold(f.timing, "clock80"):
			err = usagef("--%s has no effect on the standard timing.\nAdd --timing clock80", name)
		case name == "start-phase" && !f.tuning.ColdStart:
			err = usagef("--%s has no effect on a settled loop.\nAdd --cold-start", name)
		case slices.Contains(neverZero, name) && flag.Value.String() == "0":
			err = usagef("--%s cannot be 0.\nGive more, or leave it out", name)
		}
	})
	return err
}

// resolve sets the circuits' options, except for genlock's reference signal.
func (f *circuitFlags) resolve(std standard.Standard, opts *encoder.Options) error {
	const usualStartPhase = 120
	if err := f.checkUse(); err != nil {
		return err
	}
	opts.Oscillator = f.tuning
	opts.Oscillator.TrainDetune = f.detunePercent / 100
	if f.tuning.ColdStart && !f.set.Changed("start-phase") {
		opts.Oscillator.StartPhase = usualStartPhase
	}
	timing, err := setting.Choose("timing", f.timing, []named[bool]{{"standard", false}, {"clock80", true}})
	if timing.value {
		opts.Clock80 = new(tvsync.PatentClock80(std.Raster))
		if f.set.Changed("flip-flop-delay") {
			opts.Clock80.Delay = standard.Seconds(f.delayNanoseconds) * standard.Nanosecond
		}
	}
	if err != nil || f.reference == "" {
		return err
	}
	mode, modeErr := setting.Choose("genlock mode", f.mode, genlockModes)
	servo, servoErr := setting.Choose("servo", f.servo, servos)
	lineDelay := standard.Seconds(f.lines) * std.Raster.LineRate.Period()
	opts.Genlock = &tvsync.Genlock{
		Mode: mode.value, Servo: servo.value, Step: f.stepPercent / 100,
		Delay: lineDelay + standard.Seconds(f.nanoseconds)*standard.Nanosecond,
	}
	return cmp.Or(modeErr, servoErr)
}

// inputs returns the reference's path, if there is one.
func (f *circuitFlags) inputs() []string {
	if f.reference == "" {
		return nil
	}
	return []string{f.reference}
}

// openReference connects genlock, if there is any, to its signal. The caller calls done.
func (f *circuitFlags) openReference(
	c *console, std standard.Standard, g *tvsync.Genlock,
) (done func() error, err error) {
	if g == nil {
		return func() error { return nil }, nil
	}
	opts := cvbsgen.OpenOptions{Type: f.kind}
	if f.rate != "" {
		if opts.Rate, err = std.ParseRate(f.rate); err != nil {
			return nil, usagef("--genlock-rate: %w", err)
		}
	}
	in, err := c.openSignal(f.reference, opts)
	if errors.Is(err, cvbsgen.ErrNoRate) {
		const text = "%s: %w.\nGive it with --genlock-rate, and the sample type with --genlock-type"
		return nil, usagef(text, nameOf(f.reference), cvbsgen.ErrNoRate)
	} else if err != nil {
		return nil, err
	}
	g.Reference, g.Rate = in, in.Rate()
	return in.Close, nil
}
