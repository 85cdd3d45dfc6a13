package main

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/cvbsgen/cvbsgen"
	"github.com/cvbsgen/cvbsgen/internal/chain/rf"
	"github.com/cvbsgen/cvbsgen/internal/file/outfile"
	"github.com/cvbsgen/cvbsgen/internal/setting"
)

// inputFlags describe a signal that is to be read.
type inputFlags struct {
	standard, rate, offset string
	swapped                bool
	swapFlag               *pflag.Flag // nil in a command that has none
	start                  offsetValue
	variant                variantFlags
	opts                   cvbsgen.OpenOptions
}

func (f *inputFlags) add(command *cobra.Command) {
	group(command, "The signal", f.addSignal)
	group(command, "Variants of a standard", f.variant.add)
}

func (f *inputFlags) addSignal(set *pflag.FlagSet) {
	set.StringVarP(&f.standard, "standard", "s", "", "television `standard` (default: recognised from the samples)")
	set.StringVarP(&f.rate, "rate", "r", "", "sample `rate`, for a raw file or to overrule a header")
	set.StringVarP(&f.opts.Type, "type", "t", "", "sample `type` of a raw file (default: by its name, or s16)")
	set.StringVar(&f.opts.Levels, "levels", "", "level `scale` of a file that does not say: volts, full or digital")
	set.IntVar(&f.opts.Bits, "bits", 0, "`number` of bits in codes that are right-justified")
	set.StringVar(&f.opts.Variable, "variable", "", "`name` of the signal to read in a VCD, a SPICE file or a table")
	set.StringVar(&f.opts.System, "rf", "",
		"broadcast `system` of I/Q: "+listOf(rf.Systems)+" (default: recognised)")
	set.StringVar(&f.offset, "offset", "",
		"`frequency` of the vision carrier from the centre of I/Q, roughly (default: found)")
	set.BoolVar(&f.swapped, "swap-iq", false, "I and Q are swapped, or with =false are not (default: recognised)")
	f.swapFlag = set.Lookup("swap-iq")
	set.Var(&f.start, "start", "pass over so much of the signal")
	set.IntVar(&f.opts.Channel, "input-channel", 0, "`channel` to read, from 1 (default: the first with video)")
	set.BoolVar(&f.opts.SumYC, "yc", false, "add the chroma in channel 2 to the luma in channel 1")
	set.BoolVar(&f.opts.IgnoreLength, "ignore-length", false, "read a truncated WAV or FLAC file as far as it goes")
}

func oneSignal(command *cobra.Command, args []string) error {
	if len(args) != 1 {
		return usagef("%s takes one signal, and was given %d.\nName a file, or give - for standard input",
			command.Name(), len(args))
	}
	return nil
}

// input is an open signal.
type input struct {
	*cvbsgen.Signal
	name string
}

func nameOf(path string) string {
	if path == "-" {
		return "standard input"
	}
	return path
}

// explain puts the signal's name before an error.
func (in *input) explain(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("%s: %w", in.name, err)
}

func (c *console) openSignal(path string, opts cvbsgen.OpenOptions) (*input, error) {
	if path == "-" && outfile.IsTerminal(c.in) {
		return nil, usagef("the input - is the terminal.\nPipe a signal in, or name a file")
	}
	opts.Stdin, opts.Warn = c.in, c.warn
	signal, err := cvbsgen.Open(path, opts)
	return &input{signal, nameOf(path)}, err
}

// use opens a signal, calls work, and closes the signal.
func (f *inputFlags) use(c *console, path string, work func(*input) error) error {
	opts, err := f.resolve()
	if err != nil {
		return err
	}
	in, err := c.openSignal(path, opts)
	if err != nil {
		return err
	}
	defer in.Close() //nolint:errcheck // it is only read
	return work(in)
}

func (f *inputFlags) resolve() (opts cvbsgen.OpenOptions, err error) {
	opts = f.opts
	opts.Start = f.start.seconds()
	if f.swapFlag != nil && f.swapFlag.Changed {
		opts.Swapped = &f.swapped
	}
	if f.standard != "" {
		if opts.Standard, err = f.variant.standard(f.standard); err != nil {
			return opts, err
		}
	} else if what := f.needsStandard(); what != "" {
		return opts, setting.NameStandard.For(usagef("%s depends on the standard", what))
	}
	if f.rate != "" {
		if opts.Rate, err = opts.Standard.ParseRate(f.rate); err != nil {
			return opts, usagef("--rate: %w", err)
		}
	}
	if f.offset != "" {
		offset, err := signedFrequency(f.offset)
		if err != nil {
			return opts, usagef("--offset: %w", err)
		}
		opts.Offset = &offset
	}
	return opts, nil
}

// needsStandard names a flag that means nothing without a standard, if there is one.
func (f *inputFlags) needsStandard() string {
	switch {
	case strings.HasSuffix(strings.ToLower(f.rate), "fsc"):
		return "--rate " + f.rate
	case f.variant != variantFlags{}:
		return "a moved subcarrier or other variant"
	}
	return ""
}
