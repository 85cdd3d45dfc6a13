package main

import (
	"strings"

	"github.com/spf13/pflag"

	"github.com/cvbsgen/cvbsgen/internal/chain/rf"
	"github.com/cvbsgen/cvbsgen/standard"
)

// rfFlags put the signal on a carrier.
type rfFlags struct{ system, frequency, channel, offset string }

func (f *rfFlags) add(set *pflag.FlagSet) {
	set.StringVar(&f.system, "rf", "", "modulate as I/Q in a broadcast `system`: "+strings.Join(namesOf(rf.Systems), ", "))
	set.StringVar(&f.frequency, "frequency", "", "`frequency` of the vision carrier, such as 591.25M")
	set.StringVar(&f.channel, "channel", "", "the same as a `channel` of the system, such as 36 or E5")
	set.StringVar(&f.offset, "offset", "", "`frequency` of the vision carrier within the I/Q, such as -2M (default 0)")
}

// resolve returns the zero Tuning without --rf.
func (f *rfFlags) resolve() (t rf.Tuning, vision standard.Hertz, err error) {
	if f.system == "" {
		if f.frequency+f.channel+f.offset != "" {
			err = usagef("a frequency, channel or offset has no effect on baseband video.\nChoose a system with --rf")
		}
		return t, 0, err
	}
	if t.System, err = choose("system", f.system, rf.Systems); err != nil {
		return t, 0, err
	}
	if f.offset != "" {
		if t.Offset, err = signedFrequency(f.offset); err != nil {
			return t, 0, usagef("--offset: %w", err)
		}
	}
	vision, err = f.vision(t.System)
	return t, vision, err
}

// vision returns the frequency of the vision carrier, or 0 if none was given.
// The system is nil if it is not known.
func (f *rfFlags) vision(s *rf.System) (standard.Hertz, error) {
	switch {
	case f.frequency != "" && f.channel != "":
		return 0, usagef("--frequency and --channel conflict: each sets the vision carrier.\nGive only one of them")
	case f.channel != "" && s == nil:
		return 0, usagef("--channel needs a system to look it up in.\nGive --rf, or --frequency")
	case f.channel != "":
		vision, err := s.Channel(f.channel)
		return vision, usage(err)
	case f.frequency == "":
		return 0, nil
	}
	vision, err := standard.ParseRate(f.frequency)
	if err != nil {
		return 0, usagef("--frequency: %w", err)
	}
	if vision.Hertz() < standard.Megahertz {
		return 0, usagef("--frequency is %v, which is too low for a carrier.\nWrite it with its unit, as in 591.25M", vision.Hertz())
	}
	return vision.Hertz(), nil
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
