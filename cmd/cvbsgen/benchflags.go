package main

import (
	"errors"
	"strconv"
	"strings"

	"github.com/spf13/pflag"

	"github.com/cvbsgen/cvbsgen"
)

// benchFlags suit a file to a simulator or a waveform generator.
type benchFlags struct{ lines, picture string }

func (f *benchFlags) add(set *pflag.FlagSet, output *outputFlags) {
	set.IntVar(&output.choice.Bits, "bits", 0, "`number` of bits in a code, which lies at the bottom of its sample")
	set.StringVar(&f.lines, "lines", "",
		"write only these `lines`, such as 100-107, or so many from within the picture")
	set.StringVar(&f.picture, "picture", "", "write the true picture to a PNG or Y4M `file` as well")
}

func (f *benchFlags) resolve(c *console, inputs []string, format *cvbsgen.Format) error {
	if format.Picture = f.picture; f.lines != "" {
		from, to, isRange := strings.Cut(f.lines, "-")
		first, firstErr := strconv.Atoi(from)
		last, lastErr := strconv.Atoi(to)
		switch {
		case !isRange && firstErr == nil && first > 0:
			format.Lines = first
		case errors.Join(firstErr, lastErr) == nil && first > 0 && last >= first:
			format.FirstLine, format.Lines = first, last-first+1
		default:
			return usagef("--lines is %q.\nGive a number of lines, or the first and the last, as in 100-107", f.lines)
		}
	}
	return checkDestination(c, inputs, f.picture)
}
