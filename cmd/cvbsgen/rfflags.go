package main

import (
	"strings"

	"github.com/spf13/pflag"

	"github.com/cvbsgen/cvbsgen"
	"github.com/cvbsgen/cvbsgen/internal/chain/rf"
	"github.com/cvbsgen/cvbsgen/standard"
)

// rfFlags put the signal on a carrier.
type rfFlags struct{ system, frequency, channel, offset string }

func (f *rfFlags) add(set *pflag.FlagSet) {
	set.StringVar(&f.system, "rf", "", "modulate as I/Q in a broadcast `system`: "+listOf(rf.Systems))
	set.StringVar(&f.frequency, "frequency", "", "`frequency` of the vision carrier, such as 591.25M")
	set.StringVar(&f.channel, "channel", "", "the same as a `channel` of the system, such as 36 or E5")
	set.StringVar(&f.offset, "offset", "", "`frequency` of the vision carrier within the I/Q, such as -2M (default 0)")
}

func (f *rfFlags) resolve() (m cvbsgen.RF, err error) {
	m.System, m.Channel = f.system, f.channel
	if f.offset != "" {
		if m.Offset, err = signedFrequency(f.offset); err != nil {
			return m, usagef("--offset: %w", err)
		}
	}
	if f.frequency != "" {
		frequency, err := standard.ParseRate(f.frequency)
		if err != nil {
			return m, usagef("--frequency: %w", err)
		}
		m.Frequency = frequency.Hertz()
	}
	return m, nil
}

// signedFrequency reads a frequency that may be zero or negative.
func signedFrequency(text string) (standard.Hertz, error) {
	size, negative := strings.CutPrefix(strings.TrimPrefix(text, "+"), "-")
	if strings.HasPrefix(size, "0") && strings.Trim(strings.ToLower(size), "0.kmhz") == "" {
		return 0, nil
	}
	rate, err := standard.ParseRate(size)
	if negative {
		return -rate.Hertz(), err
	}
	return rate.Hertz(), err
}
