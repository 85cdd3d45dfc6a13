package cvbsgen

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/cvbsgen/cvbsgen/internal/chain"
	"github.com/cvbsgen/cvbsgen/internal/chain/sound"
	"github.com/cvbsgen/cvbsgen/internal/file/pcm"
	"github.com/cvbsgen/cvbsgen/internal/setting"
	"github.com/cvbsgen/cvbsgen/internal/vbi"
	"github.com/cvbsgen/cvbsgen/internal/video/overlay"
	"github.com/cvbsgen/cvbsgen/picture"
	"github.com/cvbsgen/cvbsgen/picture/pattern"
)

// Generate returns the signal that shows a source of your own. Unless c.Frames is set,
// it lasts until the source returns io.EOF. The caller closes it.
func Generate(source picture.Source, c Config) (*Signal, error) {
	return generate(c, false, func(*generator) (*programme, error) {
		if source == nil {
			return nil, setting.Invalidf("there is no picture source; pass one, or use GeneratePattern")
		}
		return &programme{source: source}, nil
	})
}

// GeneratePattern returns the signal that shows a pattern, such as "bars" or
// "testcard:Studio 2"; [pattern.All] lists them. The caller closes it.
func GeneratePattern(spec string, c Config) (*Signal, error) {
	return generate(c, false, func(g *generator) (*programme, error) {
		var names []string
		for _, p := range pattern.All() {
			names = append(names, p.Name)
		}
		name, _, _ := strings.Cut(spec, ":")
		chosen, err := setting.Choose("pattern", name, names)
		if err != nil {
			return nil, err
		}
		source, err := pattern.NewInFont(chosen+spec[len(name):], g.screen(), c.Overlay.Font)
		hold := g.Standard.Raster.Frames(cmp.Or(c.Pictures.Hold, time.Second))
		return &programme{source: source, length: picture.Endless, exact: true, hold: hold}, setting.Invalid(err)
	})
}

// GenerateFiles returns the signal that plays files, folders, lists and live sources in
// turn, as [picture.Open] does. The caller closes it.
func GenerateFiles(paths []string, c Config) (*Signal, error) {
	return generate(c, true, func(g *generator) (*programme, error) { return g.openFiles(paths, c) })
}

// generator makes a signal. It builds the chain only when the first samples are wanted,
// since a device may grant another rate, and a TBC file has its own sampling phase.
type generator struct {
	recipe
	warner
	shown   *programme
	closers []func() error
	// slack, which a device sets, is how long a live input may be waited for.
	slack func() time.Duration

	chain  *chain.Signal
	values int64 // that have been read, of all channels
	err    error // that ended the signal
}

func generate(c Config, hasFiles bool, open func(*generator) (*programme, error)) (_ *Signal, err error) {
	g := &generator{warner: c.Warn}
	if g.recipe, err = c.resolve(hasFiles); err != nil {
		return nil, err
	}
	var drawn *overlay.Overlay
	if g.overlay.Logo != "" || g.overlay.Clock != nil {
		if drawn, err = overlay.New(g.overlay, g.screen().Raster); err != nil {
			return nil, err
		}
	}
	if g.shown, err = open(g); err != nil {
		return nil, err
	}
	g.shown.loops, g.shown.overlay = c.Pictures.Loop, drawn
	g.Frames = g.shown.limit(g.StartFrame, g.Frames, g.Standard.Raster)
	if g.soundFile != "" {
		warn := func(text string) { g.warn(errors.New(text)) }
		file, err := sound.Open(g.soundFile, sound.FileOptions{Loop: c.Pictures.Loop, Track: c.Sound.Track, Warn: warn})
		if err != nil {
			return nil, errors.Join(err, g.close())
		}
		g.Sound, g.closers = file, append(g.closers, file.Close)
	}
	d := description{
		name: g.Standard.Name, standard: new(g.Standard), rate: g.Rate, channels: g.Channels(), calibrated: true,
	}
	s := newSignal(d, g, g.close, g.warner)
	s.generator = g
	return s, nil
}

func (g *generator) openFiles(paths []string, c Config) (*programme, error) {
	own, hasSound := g.Sound.(*chain.ProgrammeSound)
	opts := c.Pictures
	opts.Sound, opts.SoundTrack, opts.KeepLast, opts.Patience = hasSound, "", g.Frames > 0, g.mayWait
	opts.Quick, opts.Seed = true, cmp.Or(opts.Seed, c.Seed)
	if hasSound {
		opts.SoundTrack = c.Sound.Track
	}
	// A file of no set length would get the card for ever.
	if opts.Card == nil && (opts.Live || opts.Skip && (opts.Loop || g.Frames > 0)) {
		opts.Card = newStandby(g.screen())
	}
	if opts.Notify == nil {
		opts.Notify = func(n picture.Notice) {
			if !n.Routine {
				g.warn(errors.New(n.String()))
			}
		}
	}
	list, err := picture.Open(context.Background(), g.screen().Raster, opts, paths...)
	if err != nil {
		return nil, err
	}
	if hasSound {
		own.Playlist = list
	}
	g.closers = append(g.closers, list.Close)
	p := &programme{source: list, playlist: list, fit: opts.Fit, hold: list.Hold()}
	p.length, p.exact = list.Frames()
	return p, nil
}

// ErrSkipped is wrapped by the error of a run that has gone on past inputs that failed. Its output is kept.
var ErrSkipped = errors.New("could not be played")

// skipped returns that error, or nil. Any goroutine may call it.
func (g *generator) skipped() error {
	if g == nil || g.shown.playlist == nil || g.shown.playlist.Failures() == 0 {
		return nil
	}
	return fmt.Errorf("%s %w; the rest went on", setting.Plural(g.shown.playlist.Failures(), "programme"), ErrSkipped)
}

// mayWait returns how long video from a pipe may be late before its last picture is held.
func (g *generator) mayWait() time.Duration {
	if g.slack == nil {
		return math.MaxInt64
	}
	return g.slack()
}

// start builds the chain, once.
func (g *generator) start() error {
	if g.chain != nil || g.err != nil {
		return g.err
	}
	if !g.data.Empty() {
		if g.slack == nil {
			g.data.Teletext.Timeout = time.Second // a file can wait for a pipe of packets
		}
		inserter, err := vbi.New(g.data, g.shown.shape, g.warn)
		if err != nil {
			g.err = err
			return err
		}
		g.Inserts, g.closers = append(slices.Clip(g.Inserts), inserter), append(g.closers, inserter.Close)
	}
	g.chain, g.err = chain.New(g.Config, g.shown)
	return g.err
}

func (g *generator) Read(volts []float32) (int, error) {
	if err := g.start(); err != nil {
		return 0, err
	}
	n, err := g.chain.Read(volts)
	return n, g.count(n, err)
}

func (g *generator) readPacked(codes []byte, packer *pcm.Packer) (int, error) {
	if err := g.start(); err != nil {
		return 0, err
	}
	n, err := g.chain.ReadPacked(codes, packer)
	return n, g.count(n/packer.Size(), err)
}

// count adds up what has been read, and at the end says if that is less than was asked for.
func (g *generator) count(values int, err error) error {
	g.values += int64(values)
	if !errors.Is(err, io.EOF) {
		return err
	}
	g.err = err
	if g.values == 0 {
		g.err = setting.StartEarlier.For(fmt.Errorf("the input ends before frame %d", g.StartFrame))
	} else if asked := g.shown.asked; asked > 0 && (g.shown.ended || g.Frames < asked) {
		frames := float64(g.values) / float64(g.Channels()) / g.samplesInFrame()
		g.warn(setting.Loop.For(fmt.Errorf("the input ended after %.0f of %d frames", frames, asked)))
	}
	return g.err
}

func (g *generator) samplesInFrame() float64 {
	return float64(g.Rate.Hertz() / g.Standard.Raster.FrameRate().Hertz())
}

func (g *generator) close() (err error) {
	if n := g.chain.SoundClipped(); n > 0 {
		g.warn(setting.LowerVolume.For(fmt.Errorf("clipped %s of sound", setting.Plural(n, "sample"))))
	}
	for _, closer := range g.closers {
		err = errors.Join(err, closer())
	}
	return err
}
