package main

import (
	"cmp"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/cvbsgen/cvbsgen/encoder"
	"github.com/cvbsgen/cvbsgen/internal/chain"
	"github.com/cvbsgen/cvbsgen/standard"
)

// signalFlags choose the signal, apart from what it shows.
type signalFlags struct {
	set *pflag.FlagSet

	standard, rate, lumaBandwidth string
	lumaNotch                     bool
	variant                       variantFlags
	circuits                      circuitFlags
	opts                          encoder.Options
}

func (f *signalFlags) addCommon(set *pflag.FlagSet) {
	f.set, f.circuits.set = set, set
	addStandardAndRate(set, &f.standard, &f.rate)
}

func addStandardAndRate(set *pflag.FlagSet, std, rate *string) {
	set.StringVarP(std, "standard", "s", "pal", "television `standard`; see cvbsgen list standards")
	set.StringVarP(rate, "rate", "r", "",
		"sample `rate`: 4fsc, 13.5M, 315M/22 ... (default 4fsc, or as in list standards)")
}

func (f *signalFlags) addFilters(set *pflag.FlagSet) {
	set.BoolVar(&f.opts.SeparateYC, "yc", false, "luma and chroma as two channels, as for S-Video")
	set.StringVar(&f.lumaBandwidth, "luma-bandwidth", "", "low-pass luma, 3 dB down at this `frequency`, such as 4.2M")
	set.BoolVar(&f.lumaNotch, "luma-notch", false, "take the subcarrier's band out of luma (on in SECAM unless =false)")
	set.BoolVar(&f.opts.NarrowQ, "iq-1953", false, "NTSC with wide I and narrow Q, as in 1953")
	set.BoolVar(&f.opts.NoFieldIdent, "no-field-ident", false, "SECAM without field identification")
}

func (f *signalFlags) addCircuits(command *cobra.Command) {
	group(command, "Variants of a standard", f.variant.add)
	group(command, "Subcarrier loop", f.circuits.addOscillator)
	group(command, "Pulse generator and genlock", f.circuits.addTiming)
}

// resolve returns a standard, and encoder options that are known to suit it.
func (f *signalFlags) resolve(name, rate string) (std standard.Standard, opts encoder.Options, err error) {
	if std, err = f.variant.standard(name); err != nil {
		return std, opts, err
	}
	opts = f.opts
	if opts.Rate, err = resolveRate(std, rate); err != nil {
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
	if err := f.circuits.resolve(std, &opts); err != nil {
		return std, opts, err
	}
	return std, opts, usage(opts.Check(std))
}

func resolveRate(std standard.Standard, text string) (standard.Rate, error) {
	rate, err := std.ParseRate(cmp.Or(text, std.DefaultRate.String()))
	if err != nil && std.Fsc.IsZero() {
		return rate, usagef("--rate: %w", err)
	} else if err != nil {
		return rate, usagef("--rate: %w, or as 4fsc", err)
	}
	return rate, chain.CheckRate(std, rate)
}
