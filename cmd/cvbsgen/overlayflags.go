package main

import (
	"slices"

	"github.com/spf13/pflag"

	"github.com/cvbsgen/cvbsgen"
)

// overlayFlags choose what is drawn into the picture.
type overlayFlags struct {
	cvbsgen.Overlay
	overscan float64
	live     bool // the signal goes to a device
}

func (f *overlayFlags) add(set *pflag.FlagSet) {
	set.StringVar(&f.Logo, "logo", "", "picture `file` for the top right corner; PNG may be transparent")
	set.StringVar(&f.Clock, "clock", "", "show the time of day; with =`time`, such as 18:30:00 or now, from then on")
	if set.Lookup("clock").NoOptDefVal = "00:00:00"; f.live {
		set.Lookup("clock").NoOptDefVal = "now"
	}
	set.Float64Var(&f.overscan, "overscan", 0, "shrink all but patterns by so many `percent` at each side, for a tube")
	set.StringVar(&f.Font, "font", "", "TrueType or OpenType `file` for the clock and the test card, in any script")
}

func (f *overlayFlags) inputs() []string {
	return slices.DeleteFunc([]string{f.Logo, f.Font}, func(path string) bool { return path == "" })
}
