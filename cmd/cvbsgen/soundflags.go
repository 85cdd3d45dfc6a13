package main

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/pflag"

	"github.com/cvbsgen/cvbsgen/internal/chain"
	"github.com/cvbsgen/cvbsgen/internal/chain/sound"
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
	set.StringVar(&f.track, "sound-track", "", "`track` of the input: a number from 1, or a language (default: the input's own)")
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

// resolve sets the source and its volume.
func (f *soundFlags) resolve(c *chain.Config, hasInputs bool) (err error) {
	if c.Sound, err = f.choose(c.RF.System != nil, hasInputs); err != nil {
		return err
	}
	_, isInputs := c.Sound.(*chain.ProgrammeSound)
	switch {
	case c.Sound == nil && f.track+f.volume != "":
		return usagef("the signal has no sound, so --sound-track and --volume have no effect.\n" +
			"Add it with --rf, or with --sound beside nbtv")
	case f.track != "" && !isInputs && f.inputs() == nil:
		return usagef("--sound-track chooses among the tracks of a video or a file.\nName one, or leave it out")
	case f.volume != "":
		c.Volume, err = parseVolume(f.volume)
	}
	return err
}

func parseVolume(text string) (sound.Decibels, error) {
	const most = 60
	number := strings.TrimSpace(strings.TrimSuffix(strings.ToLower(text), "db"))
	change, err := strconv.ParseFloat(strings.NewReplacer(",", ".", "−", "-").Replace(number), 64)
	if err != nil || !(math.Abs(change) <= most) {
		return 0, usagef("--volume cannot be %q.\nGive decibels from -%d to %[2]d, such as -6", text, most)
	}
	return sound.Decibels(change), nil
}

// choose returns the source. That of a file is silence, until the file is opened.
func (f *soundFlags) choose(modulated, hasInputs bool) (sound.Source, error) {
	kind, frequency, _ := strings.Cut(strings.ToLower(f.source), ":")
	switch {
	case kind == "-":
		return nil, usagef("--sound cannot read standard input.\nName a file, or pipe in a video that has sound")
	case kind == "none", kind == "" && !modulated:
		return nil, nil
	case kind == "tone", kind == "" && !hasInputs:
		return newTone(cmp.Or(frequency, "1k"))
	case kind == "input" && !hasInputs:
		return nil, usagef("a pattern has no sound of its own.\nName a video, or use --sound tone")
	case kind == "input", kind == "":
		return new(chain.ProgrammeSound), nil
	default:
		return sound.Silence{}, nil
	}
}

func newTone(text string) (sound.Source, error) {
	const halfScale = 0.5
	frequency, err := standard.ParseRate(text)
	if err != nil || frequency.Hertz() < sound.LowestTone || frequency.Hertz() > sound.HighestTone {
		return nil, usagef("--sound cannot be a tone of %q.\nGive %v to %v, as in tone:440", text, sound.LowestTone, sound.HighestTone)
	}
	return sound.NewTone(frequency, halfScale), nil
}

// slowRate returns the rate of --slow, or zero. With it, a --rate that only a sound
// card has is taken for the card's, and the signal keeps its default.
func (f *soundFlags) slowRate(signal *signalFlags) (standard.Rate, error) {
	if f.slow == "" {
		return standard.Rate{}, nil
	}
	slow, err := standard.ParseRate(f.slow)
	if err != nil {
		return slow, usagef("--slow: %w", err)
	}
	std, unknown := standard.Lookup(signal.standard)
	if rate, err := standard.ParseRate(signal.rate); err == nil && unknown == nil && f.slow == usualCardRate && tooFastForCard(std, rate) {
		slow, signal.rate = rate, ""
	}
	if slow.Hertz() < 1 || slow.Hertz() > standard.MaxRate {
		return slow, usagef("--slow is %v.\nGive a rate such as --slow=96k", slow.Hertz())
	}
	return slow, nil
}

// tooFastForCard reports a rate that is a sound card's, and cannot carry a standard.
func tooFastForCard(std standard.Standard, rate standard.Rate) bool {
	return rate.Hertz() <= sound.HighestRate && std.MinRate() > sound.HighestRate
}
