package main

import (
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/cvbsgen/cvbsgen/internal/capture"
	"github.com/cvbsgen/cvbsgen/internal/outfile"
	"github.com/cvbsgen/cvbsgen/internal/pcm"
	"github.com/cvbsgen/cvbsgen/internal/rf"
	"github.com/cvbsgen/cvbsgen/standard"
)

// inputFlags describe a signal that is to be read.
type inputFlags struct {
	standard, rate, sampleType, levels string
	system, offset                     string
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
	set.StringVarP(&f.sampleType, "type", "t", "", "sample `type` of a raw file (default s16)")
	set.StringVar(&f.levels, "levels", "", "level `scale` of a file that does not say: volts, full or digital")
	set.StringVar(&f.system, "rf", "", "broadcast `system` of I/Q that does not say: "+strings.Join(namesOf(rf.Systems), ", "))
	set.StringVar(&f.offset, "offset", "", "`frequency` of the vision carrier from the centre of I/Q, roughly (default: found)")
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
	return in, in.explain(err)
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
	case errors.Is(err, capture.ErrNoRate):
		return nil, usagef("%w.\nGive it with --rate, and the sample type with --type", err)
	case errors.Is(err, capture.ErrNoSystem):
		return nil, usagef("%w.\nName it with --rf, such as --rf g", err)
	case err != nil:
		return nil, err
	case in.IQ == nil && opts.Offset != nil:
		return nil, errors.Join(usagef("--offset is for I/Q, and %s does not say that it is.\nName its system with --rf, or leave --offset out", in.name), in.Close())
	case in.Chosen:
		c.notef("reading channel %d of %d; --input-channel chooses another, and --yc adds chroma to luma.", in.Channel, in.Channels)
	}
	if f.standard != "" {
		in.standard = &opts.Standard
	}
	return in, nil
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
		if opts.Type, err = choose("sample type", f.sampleType, pcm.Types); err != nil {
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
