package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"
	"strings"
	"sync/atomic"
	"time"

	"github.com/spf13/pflag"

	"github.com/cvbsgen/cvbsgen/internal/file/outfile"
	"github.com/cvbsgen/cvbsgen/internal/vbi"
	"github.com/cvbsgen/cvbsgen/picture"
	"github.com/cvbsgen/cvbsgen/picture/pattern"
	"github.com/cvbsgen/cvbsgen/standard"
	tvsync "github.com/cvbsgen/cvbsgen/sync"
)

// programmeFlags choose what the signal shows, and for how long.
type programmeFlags struct {
	set *pflag.FlagSet

	pattern, fit, matrix, fieldOrder string
	frames, startFrame               int64
	duration, hold                   timeValue
	loop                             bool

	// endless, which is not a flag, makes a pattern or a still last until it is stopped.
	endless bool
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
	set.StringVarP(&f.pattern, "pattern", "p", "bars", "`pattern` to show when there is no input; see cvbsgen list patterns")
	set.VarP(&f.duration, "duration", "d", "length of the run, to the nearest frame (default: 1s, or that of the inputs)")
	set.Int64VarP(&f.frames, "frames", "n", 0, "length of the run as a `number` of frames")
	set.Int64Var(&f.startFrame, "start-frame", 0, "begin at this `frame` of a longer run, counted from 0")
	set.BoolVar(&f.loop, "loop", false, "repeat until the run ends, or for ever")
	set.Var(&f.hold, "hold", "how long each still lasts")
	set.StringVar(&f.fit, "fit", "contain", "`way` to fit a picture of another shape: contain, cover, stretch or rows")
	set.StringVar(&f.fieldOrder, "field-order", "auto", "earlier `field` of video: auto, top, bottom or progressive")
	set.StringVar(&f.matrix, "matrix", "auto", "colour `matrix` of video: auto, bt601, bt709 or bt2020")
}

// programme is an open source, and the length of its run.
type programme struct {
	source   picture.Source
	playlist *picture.Playlist // nil for a pattern
	fit      picture.Fit
	close    func() error
	asked    int64 // frames, by --frames or --duration; 0 if neither was given
	endField int64 // the first after those
	frames   int64 // at which to stop; 0 for the end of the source
	// expected is the likely number of frames, or 0; certain says that it is sure.
	expected int64
	certain  bool
	ended    atomic.Bool // the source has, before the run
}

// Field implements picture.Source.
func (p *programme) Field(n int64) (picture.Picture, error) {
	shown, err := p.source.Field(n)
	if n < p.endField {
		p.ended.Store(err != nil)
	}
	return shown, err
}

// shape returns that of the latest picture. A pattern, or what is cropped, fills the screen.
func (p *programme) shape() vbi.Shape {
	if p.playlist == nil || p.fit == picture.Cover || p.fit == picture.Rows {
		return vbi.Shape{}
	}
	return vbi.Shape{Aspect: p.playlist.Aspect(), Stretched: p.fit == picture.Stretch}
}

func (f *programmeFlags) timed() bool { return f.set.Changed("frames") || f.set.Changed("duration") }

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
		if !slices.Contains(patterns, input) {
			continue
		}
		if !exists(input) {
			return usagef("there is no file %s.\nDid you mean --pattern %[1]s?", input)
		}
	}
	return conflict(f.set, "frames", "duration", "each sets the length")
}

// findSources finds a wrong name without opening anything.
func (f *programmeFlags) findSources(std standard.Standard, inputs []string) error {
	if len(inputs) == 0 {
		_, err := newPattern(f.pattern, std)
		return err
	}
	for _, input := range inputs {
		if _, err := os.Stat(input); input != "-" && errors.Is(err, fs.ErrNotExist) {
			return fmt.Errorf("%s: %w; check its name and folder", input, fs.ErrNotExist)
		}
	}
	return nil
}

// open adds the flags to some options. It leaves the closing to its caller.
func (f *programmeFlags) open(c *console, std standard.Standard, opts picture.Options, inputs []string,
) (*programme, error) {
	err := f.addOptions(c, &opts)
	if err != nil {
		return nil, err
	}
	p := &programme{fit: opts.Fit, close: func() error { return nil }, frames: f.frames, expected: picture.Endless, certain: true}
	if f.duration > 0 {
		p.frames = std.Raster.Frames(time.Duration(f.duration))
	}
	p.asked, p.endField = p.frames, (f.startFrame+p.frames)*int64(len(std.Raster.Fields))
	if max(p.frames, f.startFrame, p.frames+f.startFrame) > tvsync.MaxFrame {
		return nil, usagef("the run goes beyond the limit of frame %d.\nShorten it, or start earlier", int64(tvsync.MaxFrame))
	}
	if len(inputs) == 0 {
		if p.source, err = newPattern(f.pattern, std); err != nil {
			return nil, err
		}
	} else {
		playlist, err := picture.Open(context.Background(), std.Raster, opts, inputs...)
		if err != nil {
			return nil, err
		}
		p.source, p.playlist, p.close = playlist, playlist, playlist.Close
		p.expected, p.certain = playlist.Frames()
	}
	f.settleLength(p, std.Raster)
	return p, nil
}

func (f *programmeFlags) addOptions(c *console, opts *picture.Options) error {
	fit, fitErr := choose("fit", f.fit, fits)
	matrix, matrixErr := choose("matrix", f.matrix, matrices)
	order, orderErr := choose("field order", f.fieldOrder, fieldOrders)
	opts.Fit, opts.Matrix, opts.FieldOrder = fit, matrix.value, order.value
	opts.KeepLast, opts.Loop, opts.Stdin = f.timed(), f.loop, c.in
	if f.set.Changed("hold") {
		opts.Hold = time.Duration(f.hold)
	}
	opts.Notify = func(n picture.Notice) {
		if !n.Routine || outfile.IsTerminal(c.err) {
			c.notef("%v.", n)
		}
	}
	return cmp.Or(fitErr, matrixErr, orderErr)
}

// settleLength turns the length of the source into that of the run.
func (f *programmeFlags) settleLength(p *programme, r standard.Raster) {
	if p.expected == picture.Endless {
		if p.frames == 0 && !f.loop && !f.endless {
			p.frames = r.Frames(time.Duration(f.hold))
			if p.playlist != nil {
				p.frames = p.playlist.Hold()
			}
		}
		p.expected = p.frames
		return
	}
	p.expected = max(p.expected-f.startFrame, 0)
	if p.frames > 0 && (p.frames < p.expected || p.expected == 0) {
		p.expected = p.frames
	}
	if p.certain {
		p.frames = p.expected
	}
}

func patternNames() (names []string) {
	for _, p := range pattern.All() {
		names = append(names, p.Name)
	}
	return names
}

func newPattern(spec string, std standard.Standard) (picture.Source, error) {
	name, _, _ := strings.Cut(spec, ":")
	if _, err := choose("pattern", name, patternNames()); err != nil {
		return nil, err
	}
	source, err := pattern.New(spec, std)
	return source, usage(err)
}
