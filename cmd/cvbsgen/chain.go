package main

import (
	"cmp"
	"errors"
	"slices"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/cvbsgen/cvbsgen/encoder"
	"github.com/cvbsgen/cvbsgen/internal/chain"
	"github.com/cvbsgen/cvbsgen/internal/chain/sound"
	"github.com/cvbsgen/cvbsgen/internal/file/container"
	"github.com/cvbsgen/cvbsgen/internal/file/pcm"
	"github.com/cvbsgen/cvbsgen/internal/vbi"
	"github.com/cvbsgen/cvbsgen/picture"
	"github.com/cvbsgen/cvbsgen/standard"
)

// chainFlags say what signal to make, wherever it is to go.
type chainFlags struct {
	signal    signalFlags
	programme programmeFlags
	rf        rfFlags
	sound     soundFlags
	impair    impairFlags
	data      dataFlags
}

// addCommon adds the flags that most runs use.
func (f *chainFlags) addCommon(set *pflag.FlagSet) {
	f.signal.addCommon(set)
	f.programme.add(set)
}

// addGroups adds the rest, under their headings.
func (f *chainFlags) addGroups(command *cobra.Command) {
	addJobs(command.Flags(), &f.signal.opts.Jobs)
	group(command, "Radio frequency", f.rf.add)
	group(command, "Sound, and sound cards", f.sound.add)
	group(command, "Test signals and impairments", f.impair.add)
	group(command, "Data in the vertical interval", f.data.add)
	group(command, "Filters and channels", f.signal.addFilters)
	f.signal.addCircuits(command)
}

// files returns every path that the run reads.
func (f *chainFlags) files(inputs []string) []string {
	return slices.Concat(inputs, f.signal.circuits.inputs(), f.sound.inputs(), f.data.inputs())
}

// recipe is a signal whose flags have been checked. Nothing is open yet.
type recipe struct {
	chain.Config
	frequency standard.Hertz // of the vision carrier; 0 if none was given
	slow      standard.Rate  // at which to play the samples; zero for their own
	invert    bool
	data      vbi.Config
	// patience, if set, is how long a live input may be late before its last picture is held.
	patience func() time.Duration
}

func (f *chainFlags) resolve(c *console, inputs []string) (r recipe, err error) {
	if r.RF, r.frequency, err = f.rf.resolve(); err != nil {
		return r, err
	}
	if r.RF.System != nil && !f.signal.set.Changed("standard") {
		f.signal.standard = r.RF.System.Usual
	}
	if r.slow, err = f.sound.slowRate(&f.signal); err != nil {
		return r, err
	}
	if r.Standard, r.Options, err = f.signal.resolve(); err != nil {
		return r, err
	}
	if r.invert = f.sound.invert; r.invert && r.RF.System != nil {
		return r, usagef("--invert and --rf conflict: the system sets the polarity.\nGive only one of them")
	}
	if err := f.sound.resolve(&r.Config, len(inputs) > 0); err != nil {
		return r, err
	}
	if err := f.programme.check(c, inputs, f.signal.circuits.reference); err != nil {
		return r, err
	}
	if err := f.impair.resolve(&r.Config); err != nil {
		return r, err
	}
	if r.data, err = f.data.resolve(c, r.Standard, append(slices.Clip(inputs), f.signal.circuits.inputs()...)); err != nil {
		return r, err
	}
	r.StartFrame = f.programme.startFrame
	return r, r.check()
}

// check reports parts that do not go together.
func (r *recipe) check() error {
	r.data.Standard, r.data.Rate, r.data.VITS, r.data.NoFieldIdent = r.Standard, r.Rate, r.VITS, r.NoFieldIdent
	return usage(cmp.Or(r.Check(), r.data.Check()))
}

// screen returns the standard with the shape that a television is told to give it.
func (r *recipe) screen() standard.Standard {
	std := r.Standard
	if r.data.WSS != nil {
		std.Raster.Aspect = r.data.WSS.Screen
	}
	return std
}

// playRate returns the rate at which the samples are to leave a device.
func (r *recipe) playRate() standard.Rate { return cmp.Or(r.slow, r.Rate) }

// playAt adapts the signal to the rate that a device grants.
func (r *recipe) playAt(rate standard.Rate) error {
	if !r.slow.IsZero() {
		r.slow = rate
		return nil
	}
	if err := checkRate(r.Standard, rate); err != nil {
		return err
	}
	r.Rate = rate
	return r.check()
}

// describe returns the signal's metadata, whose scales are those to pack it with.
func (r *recipe) describe(t pcm.Type, l pcm.Levels) container.Metadata {
	m := r.Describe(t, l)
	if m.SlowRate = r.slow; m.RF != nil {
		m.RF.Frequency = r.frequency
	}
	for i, channel := range m.Channels {
		switch {
		case r.invert && channel.Name == container.Chroma:
			m.Channels[i].CodesPerVolt *= -1
		case r.invert && channel.Name != container.Sound:
			m.Channels[i].Scale = l.Inverted(t, channel.Scale)
		}
	}
	return m
}

// production is a signal with its inputs open.
type production struct {
	*chain.Signal
	shown   *programme
	status  *statusLog
	closers []func() error
}

// open leaves the closing to its caller.
func (f *chainFlags) open(c *console, r recipe, inputs []string) (*production, error) {
	p := &production{status: &statusLog{console: c}}
	if err := f.connect(c, p, r, inputs); err != nil {
		return nil, errors.Join(err, p.close())
	}
	return p, nil
}

func (f *chainFlags) connect(c *console, p *production, r recipe, inputs []string) (err error) {
	own, hasOwn := r.Sound.(*chain.ProgrammeSound)
	played := picture.Options{Sound: hasOwn, Patience: r.patience}
	if hasOwn {
		played.SoundTrack = f.sound.track
	}
	if p.shown, err = f.programme.open(c, r.screen(), played, inputs); err != nil {
		return err
	}
	if p.closers = append(p.closers, p.shown.close); hasOwn {
		own.Playlist = p.shown.playlist
	}
	if paths := f.sound.inputs(); len(paths) > 0 {
		file, err := sound.Open(paths[0], sound.FileOptions{
			Loop: f.programme.loop, Track: f.sound.track, Warn: func(text string) { c.notef("%s.", text) },
		})
		if err != nil {
			return err
		}
		r.Sound, p.closers = file, append(p.closers, file.Close)
	}
	closeReference, err := f.signal.circuits.openReference(c, r.Standard, r.Genlock)
	if err != nil {
		return err
	}
	p.closers = append(p.closers, closeReference)
	if !r.data.Empty() {
		inserter, err := vbi.New(r.data, p.shown.shape, func(err error) { c.notef("%v.", err) })
		if err != nil {
			return err
		}
		r.Inserts, p.closers = []encoder.Insert{inserter}, append(p.closers, inserter.Close)
	}
	r.Frames, r.OnStatus = p.shown.frames, p.status.update
	p.Signal, err = chain.New(r.Config, p.shown)
	return err
}

func (p *production) close() (err error) {
	if n := p.SoundClipped(); n > 0 {
		p.status.notef("clipped %s of sound; lower --volume.", plural(n, "sample"))
	}
	for _, closer := range p.closers {
		err = errors.Join(err, closer())
	}
	return err
}
