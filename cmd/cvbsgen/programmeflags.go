package main

import (
	"cmp"
	"slices"
	"time"

	"github.com/spf13/pflag"

	"github.com/cvbsgen/cvbsgen"
	"github.com/cvbsgen/cvbsgen/internal/file/lineup"
	"github.com/cvbsgen/cvbsgen/internal/file/outfile"
	"github.com/cvbsgen/cvbsgen/internal/setting"
	"github.com/cvbsgen/cvbsgen/picture"
	"github.com/cvbsgen/cvbsgen/picture/pattern"
)

// programmeFlags choose what the signal shows, and for how long.
type programmeFlags struct {
	set *pflag.FlagSet

	pattern, fit, matrix, fieldOrder, onError string
	frames, startFrame                        int64
	duration, hold                            timeValue
	loop, shuffle                             bool
	live                                      bool // the signal goes to a device
}

var (
	fits     = []picture.Fit{picture.Contain, picture.Cover, picture.Stretch, picture.Rows}
	matrices = []named[picture.Matrix]{
		{"auto", picture.AutoMatrix}, {"bt601", picture.BT601}, {"bt709", picture.BT709}, {"bt2020", picture.BT2020},
	}
	fieldOrders = []named[picture.FieldOrder]{
		{"auto", picture.AutoOrder}, {"top", picture.TopFirst}, {"bottom", picture.BottomFirst},
		{"progressive", picture.Progressive},
	}
)

func (f *programmeFlags) add(set *pflag.FlagSet) {
	f.set, f.hold = set, timeValue(time.Second)
	set.StringVarP(&f.pattern, "pattern", "p", "bars",
		"`pattern` to show when there is no input; see cvbsgen list patterns")
	set.VarP(&f.duration, "duration", "d",
		"length of the run, to the nearest frame (default: 1s, or the inputs' length)")
	set.Int64VarP(&f.frames, "frames", "n", 0, "length of the run as a `number` of frames")
	set.Int64Var(&f.startFrame, "start-frame", 0, "begin at this `frame` of a longer run, counted from 0")
	set.BoolVar(&f.loop, "loop", false, "repeat until the run ends, or for ever")
	set.BoolVar(&f.shuffle, "shuffle", false, "play the inputs in a random order, which follows from --seed")
	set.StringVar(&f.onError, "on-error", "",
		"`action` if an input fails: stop or skip (default: skip if stream has several inputs, or else stop)")
	set.Var(&f.hold, "hold", "how long each still lasts")
	set.StringVar(&f.fit, "fit", "contain", "`way` to fit a picture of another shape: contain, cover, stretch or rows")
	set.StringVar(&f.fieldOrder, "field-order", "auto", "earlier `field` of video: auto, top, bottom or progressive")
	set.StringVar(&f.matrix, "matrix", "auto", "colour `matrix` of video: auto, bt601, bt709 or bt2020")
}

func (f *programmeFlags) check(c *console, inputs []string, reference string) error {
	stdin := slices.Index(inputs, "-")
	switch {
	case f.set.Changed("frames") && f.frames < 1:
		return usagef("--frames is %d.\nGive 1 or more", f.frames)
	case f.startFrame < 0:
		return usagef("--start-frame is %d.\nFrames are counted from 0", f.startFrame)
	case f.set.Changed("pattern") && len(inputs) > 0:
		return usagef("--pattern and the input %s conflict: each says what to show.\nGive only one of them", inputs[0])
	case stdin >= 0 && (slices.Contains(inputs[stdin+1:], "-") || reference == "-"):
		return usagef("standard input can be read only once.\nGive - only once")
	case stdin >= 0 && outfile.IsTerminal(c.in):
		return usagef("the input - is the terminal.\nPipe a video in, or name a file")
	}
	patterns := patternNames()
	for _, input := range inputs {
		if slices.Contains(patterns, input) && !exists(input) {
			return usagef("there is no file %s.\nDid you mean --pattern %[1]s?", input)
		}
	}
	return conflict(f.set, "frames", "duration", "each sets the length")
}

// resolve sets the length and the pictures' options, in a Config that has its standard.
func (f *programmeFlags) resolve(c *console, config *cvbsgen.Config, inputs []string, reference string) error {
	config.StartFrame, config.Frames = f.startFrame, f.frames
	if f.duration > 0 {
		config.Frames = config.Standard.Raster.Frames(time.Duration(f.duration))
	}
	fit, fitErr := setting.Choose("fit", f.fit, fits)
	matrix, matrixErr := setting.Choose("matrix", f.matrix, matrices)
	order, orderErr := setting.Choose("field order", f.fieldOrder, fieldOrders)
	config.Pictures = picture.Options{
		Fit: fit, Matrix: matrix.value, FieldOrder: order.value, Loop: f.loop, Stdin: c.in, Notify: c.notice,
		Shuffle: f.shuffle, Live: f.live, Skip: f.live && lineup.MayBeSeveral(inputs),
	}
	if f.onError != "" {
		action, err := setting.Choose("action", f.onError, []string{"stop", "skip"})
		if config.Pictures.Skip = action == "skip"; err != nil {
			return err
		}
	}
	if f.set.Changed("hold") {
		config.Pictures.Hold = time.Duration(f.hold)
	}
	return cmp.Or(f.check(c, inputs, reference), fitErr, matrixErr, orderErr)
}

// notice prints a notice; a routine one only on a terminal.
func (c *console) notice(n picture.Notice) {
	if !n.Routine || outfile.IsTerminal(c.err) {
		c.notef("%v.", n)
	}
}

func patternNames() (names []string) {
	for _, p := range pattern.All() {
		names = append(names, p.Name)
	}
	return names
}
