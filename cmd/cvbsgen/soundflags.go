package main

import (
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/pflag"

	"github.com/cvbsgen/cvbsgen"
	"github.com/cvbsgen/cvbsgen/internal/chain"
	"github.com/cvbsgen/cvbsgen/standard"
)

// soundFlags choose the sound, and suit the signal to a sound card.
type soundFlags struct {
	source, track, volume, slow string
	invert                      bool
}

const usualCardRate = "48k"

func (f *soundFlags) add(set *pflag.FlagSet) {
	set.StringVar(&f.source, "sound", "",
		"`source`: input, tone[:FREQUENCY], silence, none or a file (default with --rf: input, or tone for a pattern)")
	set.StringVar(&f.track, "sound-track", "",
		"`track` of the input: a number from 1, or a language (default: the input's own)")
	set.StringVar(&f.volume, "volume", "", "change the level of the sound by so many `dB`, such as -6")
	set.BoolVar(&f.invert, "invert", false, "turn the video upside down, for a player that inverts")
	set.StringVar(&f.slow, "slow", "", "play the samples in slow motion, at a sound card's `rate`")
	set.Lookup("slow").NoOptDefVal = usualCardRate
}

// inputs returns the path of the sound file, if there is one.
func (f *soundFlags) inputs() []string {
	kind, _, _ := strings.Cut(strings.ToLower(f.source), ":")
	if f.source == "" || slices.Contains([]string{"input", "tone", "silence", "none"}, kind) {
		return nil
	}
	return []string{f.source}
}

func (f *soundFlags) resolve() (s cvbsgen.Sound, err error) {
	s.Source, s.Track = f.source, f.track
	if f.volume == "" {
		return s, nil
	}
	number := strings.TrimSpace(strings.TrimSuffix(strings.ToLower(f.volume), "db"))
	if s.Volume, err = strconv.ParseFloat(strings.NewReplacer(",", ".", "−", "-").Replace(number), 64); err != nil {
		return s, usagef("--volume cannot be %q.\nGive decibels from -60 to 60, such as -6", f.volume)
	}
	return s, nil
}

// slowRate returns the rate of --slow, or zero.
func (f *soundFlags) slowRate() (standard.Rate, error) {
	if f.slow == "" {
		return standard.Rate{}, nil
	}
	slow, err := standard.ParseRate(f.slow)
	if err != nil {
		return slow, usagef("--slow: %w", err)
	}
	return slow, nil
}

// rates returns the rate of --slow, and the signal's rate as text. After a bare --slow, a
// --rate that only a sound card has is taken for the card's, and the signal keeps its default.
func (f *soundFlags) rates(standardName, rate string) (slow standard.Rate, signalRate string, err error) {
	std, standardErr := standard.Lookup(standardName)
	given, rateErr := standard.ParseRate(rate)
	if standardErr == nil && rateErr == nil && f.slow == usualCardRate && chain.TooFastForCard(std, given) {
		return given, "", nil
	}
	slow, err = f.slowRate()
	return slow, rate, err
}
