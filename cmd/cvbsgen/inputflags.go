package main

import (
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/cvbsgen/cvbsgen/internal/chain/rf"
	"github.com/cvbsgen/cvbsgen/internal/file/capture"
	"github.com/cvbsgen/cvbsgen/internal/file/container"
	"github.com/cvbsgen/cvbsgen/internal/file/outfile"
	"github.com/cvbsgen/cvbsgen/internal/file/pcm"
	"github.com/cvbsgen/cvbsgen/internal/receiver/tuner"
	"github.com/cvbsgen/cvbsgen/standard"
)

// inputFlags describe a signal that is to be read.
type inputFlags struct {
	standard, rate, sampleType, levels string
	system, offset                     string
	swapped                            bool
	swapFlag                           *pflag.Flag // nil in a command that has none
	start                              offsetValue
	variant                            variantFlags
	opts                               capture.Options
}

func (f *inputFlags) add(command *cobra.Command) {
	group(command, "The signal", f.addSignal)
	group(command, "Variants of a standard", f.variant.add)
}

func (f *inputFlags) addSignal(set *pflag.FlagSet) {
	set.StringVarP(&f.standard, "standard", "s", "", "television `standard` (default: recognised from the samples)")
	set.StringVarP(&f.rate, "rate", "r", "", "sample `rate`, for a raw file or to overrule a header")
	set.StringVarP(&f.sampleType, "type", "t", "", "sample `type` of a raw file (default: by its name, or s16)")
	set.StringVar(&f.levels, "levels", "", "level `scale` of a file that does not say: volts, full or digital")
	set.StringVar(&f.system, "rf", "",
		"broadcast `system` of I/Q: "+strings.Join(namesOf(rf.Systems), ", ")+" (default: recognised)")
	set.StringVar(&f.offset, "offset", "", "`frequency` of the vision carrier from the centre of I/Q, roughly (default: found)")
	set.BoolVar(&f.swapped, "swap-iq", false, "I and Q are swapped, or with =false are not (default: recognised)")
	f.swapFlag = set.Lookup("swap-iq")
	set.Var(&f.start, "start", "pass over so much of the signal")
	set.IntVar(&f.opts.Channel, "input-channel", 0, "`channel` to read, from 1 (default: the first with video)")
	set.BoolVar(&f.opts.SumYC, "yc", false, "add the chroma in channel 2 to the luma in channel 1")
	set.BoolVar(&f.opts.IgnoreLength, "ignore-length", false, "read a truncated WAV or FLAC file as far as it goes")
}

func oneSignal(command *cobra.Command, args []string) error {
	if len(args) != 1 {
		return usagef("%s takes one signal, and was given %d.\nName a file, or give - for standard input", command.Name(), len(args))
	}
	return nil
}

// input is an open signal.
type input struct {
	*capture.Signal
	name     string
	standard *standard.Standard // nil unless the user named it
}

// explain puts the signal's name before an error.
func (in *input) explain(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("%s: %w", in.name, err)
}

func (c *console) openSignal(path string, opts capture.Options) (*input, error) {
	in := &input{name: path}
	if path == "-" {
		if in.name = "standard input"; outfile.IsTerminal(c.in) {
			return nil, usagef("the input - is the terminal.\nPipe a signal in, or name a file")
		}
	}
	var err error
	opts.Path, opts.Stdin = path, c.in
	in.Signal, err = capture.Open(opts)
	if failure := new(capture.Error); errors.As(err, &failure) && len(failure.Notes) > 0 {
		return nil, fmt.Errorf("%s (%s): %w", in.name, strings.Join(failure.Notes, "; "), err)
	} else if err != nil {
		return nil, in.explain(err)
	}
	c.noteAbout(in.name, in.guesses(opts))
	return in, nil
}

// noteAbout puts the name of a file before each note.
func (c *console) noteAbout(name string, notes []string) {
	for _, note := range notes {
		c.notef("%s: %s.", name, note)
	}
}

// guesses says what has been taken for granted about a signal.
func (in *input) guesses(said capture.Options) []string {
	notes := in.Notes()
	if in.Recognised {
		notes = append(notes, "its samples are I/Q")
	}
	if in.Tuner == nil {
		return notes
	}
	if in.Tuner.Swapped && said.Swapped == nil {
		notes = append(notes, "its I and Q are swapped, and have been put right")
	}
	if in.IQ.System == nil {
		notes = append(notes, fmt.Sprintf("it looks like system %v; --rf names another", in.Tuner.System))
	}
	return notes
}

// use opens a signal, calls work, and closes the signal.
func (f *inputFlags) use(c *console, path string, work func(*input) error) error {
	in, err := f.open(c, path, 0)
	if err != nil {
		return err
	}
	defer in.Close() //nolint:errcheck // it is only read
	return work(in)
}

// open opens a signal so much later than --start. The caller closes it.
func (f *inputFlags) open(c *console, path string, later standard.Seconds) (*input, error) {
	opts, err := f.resolve()
	if err != nil {
		return nil, err
	}
	opts.Start += later
	in, err := c.openSignal(path, opts)
	switch {
	case errors.Is(err, capture.ErrNoRate) && (f.sampleType != "" || container.ReadName(path).Type != pcm.Type{}):
		return nil, usagef("%w.\nGive it with --rate", err)
	case errors.Is(err, capture.ErrNoRate):
		return nil, usagef("%w.\nGive it with --rate, and the sample type with --type", err)
	case errors.Is(err, tuner.ErrNoSystem):
		return nil, usagef("%w.\nName it with --rf, such as --rf g, if the rate and the sample type are right", err)
	case err != nil:
		return nil, err
	case in.IQ == nil && opts.Offset != nil:
		return nil, in.refuseIQFlag("--offset")
	case in.IQ == nil && opts.Swapped != nil:
		return nil, in.refuseIQFlag("--swap-iq")
	case in.Chosen:
		c.notef("reading channel %d of %d; --input-channel chooses another, and --yc adds chroma to luma.", in.Channel, in.Channels)
	}
	if f.standard != "" {
		in.standard = &opts.Standard
	}
	return in, nil
}

// refuseIQFlag closes a signal that is not I/Q.
func (in *input) refuseIQFlag(flag string) error {
	const text = "%s is for I/Q, and %s does not say that it is.\nName its system with --rf, or leave %[1]s out"
	return errors.Join(usagef(text, flag, in.name), in.Close())
}

func (f *inputFlags) resolve() (opts capture.Options, err error) {
	opts = f.opts
	opts.Start = f.start.seconds()
	if opts.Channel < 0 || opts.Channel > 0 && opts.SumYC {
		return opts, usagef("--input-channel counts from 1, and conflicts with --yc.\nGive one channel, or --yc alone")
	}
	if f.standard != "" {
		if opts.Standard, err = f.variant.standard(f.standard); err != nil {
			return opts, err
		}
	}
	if f.sampleType != "" {
		if opts.Type, opts.Complex, err = chooseType(f.sampleType); err != nil {
			return opts, err
		}
	}
	if f.levels != "" {
		if opts.Levels, err = choose("level scale", f.levels, pcm.AllLevels); err != nil {
			return opts, err
		}
	}
	if what := f.needsStandard(opts.Levels); what != "" && f.standard == "" {
		return opts, usagef("%s depends on the standard.\nName it with --standard", what)
	}
	if f.rate != "" {
		if opts.Rate, err = opts.Standard.ParseRate(f.rate); err != nil {
			return opts, usagef("--rate: %w", err)
		}
	}
	return opts, f.resolveRF(&opts)
}

func (f *inputFlags) resolveRF(opts *capture.Options) (err error) {
	if f.system != "" {
		if opts.System, err = choose("system", f.system, rf.Systems); err != nil {
			return err
		}
	}
	if f.offset != "" {
		offset, err := signedFrequency(f.offset)
		if err != nil {
			return usagef("--offset: %w", err)
		}
		opts.Offset = &offset
	}
	if f.swapFlag != nil && f.swapFlag.Changed {
		opts.Swapped = &f.swapped
	}
	return nil
}

// needsStandard names a setting that means nothing without a standard, if there is one.
func (f *inputFlags) needsStandard(levels pcm.Levels) string {
	switch {
	case strings.HasSuffix(strings.ToLower(f.rate), "fsc"):
		return "--rate " + f.rate
	case f.levels != "" && levels != pcm.Volts:
		return "--levels " + f.levels
	case f.variant != variantFlags{}:
		return "a moved subcarrier or other variant"
	}
	return ""
}
