package main

import (
	"cmp"
	"math"

	"github.com/spf13/pflag"

	"github.com/cvbsgen/cvbsgen/encoder"
	"github.com/cvbsgen/cvbsgen/oscillator"
	"github.com/cvbsgen/cvbsgen/standard"
)

// signalFlags choose the signal, apart from what it shows.
type signalFlags struct {
	set *pflag.FlagSet

	standard, rate, lumaBandwidth string
	crystalPPM                    float64
	lumaNotch                     bool
	opts                          encoder.Options
}

func (f *signalFlags) addCommon(set *pflag.FlagSet) {
	f.set = set
	set.StringVarP(&f.standard, "standard", "s", "pal", "television `standard`; see cvbsgen list standards")
	set.StringVarP(&f.rate, "rate", "r", "", "sample `rate`: 4fsc, 13.5M, 315M/22 ... (default 4fsc; 13.5M in monochrome)")
}

func (f *signalFlags) addRare(set *pflag.FlagSet) {
	set.BoolVar(&f.opts.SeparateYC, "yc", false, "luma and chroma as two channels, as for S-Video")
	set.StringVar(&f.lumaBandwidth, "luma-bandwidth", "", "low-pass luma, 3 dB down at this `frequency`, such as 4.2M")
	set.BoolVar(&f.lumaNotch, "luma-notch", false, "take the subcarrier's band out of luma (on in SECAM unless =false)")
	set.BoolVar(&f.opts.NarrowQ, "iq-1953", false, "NTSC with wide I and narrow Q, as in 1953")
	set.BoolVar(&f.opts.NoFieldIdent, "no-field-ident", false, "SECAM without field identification")
	set.Float64Var(&f.crystalPPM, "crystal-ppm", 0, "detune the subcarrier crystal by so many `ppm`; its loop can pull in 100")
	set.BoolVar(&f.opts.Oscillator.ColdStart, "cold-start", false, "start the subcarrier loop unlocked, to show it pull in")
	set.IntVarP(&f.opts.Jobs, "jobs", "j", 0, "`number` of threads (default: one for each processor)")
}

// resolve returns the standard, and encoder options that are known to suit it.
func (f *signalFlags) resolve() (std standard.Standard, opts encoder.Options, err error) {
	if std, err = chooseStandard(f.standard); err != nil {
		return std, opts, err
	}
	opts = f.opts
	if opts.Rate, err = f.resolveRate(std); err != nil {
		return std, opts, err
	}
	if f.set.Changed("luma-bandwidth") {
		bandwidth, err := standard.ParseRate(f.lumaBandwidth)
		if err != nil {
			return std, opts, usagef("--luma-bandwidth: %w", err)
		}
		opts.LumaBandwidth = bandwidth.Hertz()
	}
	if f.set.Changed("luma-notch") {
		opts.LumaNotch = map[bool]encoder.Switch{true: encoder.On, false: encoder.Off}[f.lumaNotch]
	}
	opts.Oscillator.CrystalError = oscillator.PPM(f.crystalPPM)
	return std, opts, usage(opts.Check(std))
}

func (f *signalFlags) resolveRate(std standard.Standard) (standard.Rate, error) {
	rate, err := std.ParseRate(cmp.Or(f.rate, std.DefaultRate.String()))
	if err != nil {
		return rate, usagef("--rate: %w, or as 4fsc", err)
	}
	if err := std.CheckRate(rate); err != nil {
		return rate, usagef("%w.\nChange --rate, or leave it out for %v", err, std.DefaultRate.Hertz())
	}
	return rate, nil
}

// warn points out settings that make a faulty signal.
func (f *signalFlags) warn(c *console, std standard.Standard) {
	if carriers := std.Subcarriers(); len(carriers) > 0 && carriers[0].Locked && math.Abs(f.crystalPPM) > float64(oscillator.PullRange) {
		c.notef("the crystal is beyond its pull range of ±%g ppm, so the subcarrier will not lock.", oscillator.PullRange)
	}
}
