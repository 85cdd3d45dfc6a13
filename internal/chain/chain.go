// Package chain connects the whole chain: encoder, impairments, sound and modulator.
package chain

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/bits"

	"github.com/cvbsgen/cvbsgen/encoder"
	"github.com/cvbsgen/cvbsgen/internal/chain/impair"
	"github.com/cvbsgen/cvbsgen/internal/chain/rf"
	"github.com/cvbsgen/cvbsgen/internal/chain/sound"
	"github.com/cvbsgen/cvbsgen/internal/file/container"
	"github.com/cvbsgen/cvbsgen/internal/file/pcm"
	"github.com/cvbsgen/cvbsgen/internal/samples"
	"github.com/cvbsgen/cvbsgen/internal/setting"
	"github.com/cvbsgen/cvbsgen/picture"
	"github.com/cvbsgen/cvbsgen/standard"
)

// Config describes a signal, apart from what it shows.
type Config struct {
	Standard standard.Standard
	// Options has its Rate set.
	encoder.Options
	Channel impair.Channel
	// RF, if its System is set, makes the signal I/Q.
	RF rf.Tuning
	// Sound goes on the sound carrier, or else on a second channel. Nil is neither.
	Sound sound.Source
	// Volume changes the level of the sound.
	Volume sound.Decibels
}

// Impair sets the impairments, which are written as for [impair.Parse].
func (c *Config) Impair(seed uint64, lists ...string) error {
	set, err := impair.Parse(c.Standard, seed, lists...)
	if unknown, ok := errors.AsType[impair.UnknownError](err); ok {
		if near := setting.Nearest(string(unknown), ImpairmentNames()); near != "" {
			return setting.Invalidf("there is no impairment %q.\nDid you mean %s?", string(unknown), near)
		}
	}
	c.Faults, c.Channel, c.LumaBandwidth = set.Faults, set.Channel, cmp.Or(c.LumaBandwidth, set.LumaBandwidth)
	return err
}

// ImpairmentNames returns the kinds of impairment, and then the presets.
func ImpairmentNames() (names []string) {
	for _, k := range impair.Kinds {
		names = append(names, k.Name)
	}
	for _, p := range impair.Presets {
		names = append(names, p.Name)
	}
	return names
}

// Check reports parts that do not go together.
func (c Config) Check() error {
	if err := c.Options.Check(c.Standard); err != nil {
		return err
	}
	if err := c.Channel.Check(c.Standard, c.Rate); err != nil {
		return err
	}
	switch modulated := c.RF.System != nil; {
	case modulated && c.SeparateYC:
		return errors.New("a carrier takes composite video, not separate luma and chroma; drop one of the two")
	case modulated:
		return c.RF.Check(c.Standard, c.Rate)
	case c.Sound != nil && c.Rate.Hertz() > sound.HighestRate:
		return setting.AddSound.For(fmt.Errorf("sound has no place beside video at %v", c.Rate.Hertz()))
	}
	return nil
}

// Channels returns the number of channels, counting I and Q as two.
func (c Config) Channels() int {
	if c.SeparateYC || c.RF.System != nil || c.Sound != nil {
		return 2
	}
	return 1
}

// Describe returns the metadata of the signal in a sample type. I/Q always fills
// the range, whatever the levels.
func (c Config) Describe(t pcm.Type, l pcm.Levels) container.Metadata {
	m := container.Describe(c.Standard, c.Rate, t, l, c.Channels())
	m.StartFrame = c.StartFrame
	if s := c.RF.System; s != nil {
		scale := t.FullScale()
		scale.CodesPerVolt /= s.Peak(c.Standard)
		m.Levels, m.RF = pcm.Full, &container.RF{System: s.Name, Offset: c.RF.Offset}
		m.Channels = []container.Channel{{Name: container.I, Scale: scale}, {Name: container.Q, Scale: scale}}
	} else if c.Sound != nil {
		m.Channels[0].Name = container.Composite
		m.Channels[1] = container.Channel{Name: container.Sound, Scale: t.FullScale()}
	}
	return m
}

// Signal is a signal that is being made.
type Signal struct {
	output interface {
		ReadPacked(codes []byte, packer encoder.Packer) (int, error)
		Read(volts []float32) (int, error)
	}
	length int64
	volume *sound.Volume // nil if the level is not changed
}

// New returns the signal that shows a source.
func New(c Config, source picture.Source) (s *Signal, err error) {
	if err := c.Check(); err != nil {
		return nil, err
	}
	s = new(Signal)
	if s.length, err = c.Len(c.Standard); err != nil {
		return nil, err
	}
	audio := c.Sound
	if audio != nil && c.Volume != 0 {
		s.volume = sound.NewVolume(audio, c.Volume)
		audio = s.volume
	}
	stages, err := c.stages(audio)
	if err != nil {
		return nil, err
	}
	if len(stages) == 0 {
		s.output, err = encoder.New(c.Standard, source, c.Options)
		return s, err
	}
	extended, err := newExtended(c, source)
	if err != nil {
		return nil, err
	}
	s.output = &filtered{Filter: samples.NewFilter(extended, stages, c.chunk(), c.samples(soundLookAhead), c.Jobs)}
	return s, nil
}

func (c Config) stages(audio sound.Source) (stages []samples.Stage, err error) {
	channels := 1
	if c.SeparateYC {
		channels = 2
	}
	switch stages = c.Channel.Stages(c.Standard, c.Rate, channels); {
	case c.RF.System != nil:
		modulator, err := rf.NewModulator(c.RF, c.Standard, c.Rate, audio)
		return append(stages, modulator), err
	case audio != nil:
		return append(stages, sound.NewBeside(audio, c.Rate)), nil
	}
	return stages, nil
}

func (c Config) samples(t standard.Seconds) int { return int(math.Ceil(float64(t / c.Rate.Period()))) }

// chunk returns a power of two that lasts about half a millisecond.
func (c Config) chunk() int {
	const fewest, most = 32, 1 << 14
	return min(max(1<<bits.Len(uint(c.samples(0.3e-3))), fewest), most)
}

// Read reads volts, channels interleaved. At the end it returns io.EOF.
func (s *Signal) Read(volts []float32) (int, error) { return s.output.Read(volts) }

// ReadPacked writes the codes of the next samples, channels interleaved, and returns
// their bytes. codes has room for a line at least. At the end it returns io.EOF.
func (s *Signal) ReadPacked(codes []byte, packer encoder.Packer) (int, error) {
	return s.output.ReadPacked(codes, packer)
}

// Len is as [encoder.Encoder.Len].
func (s *Signal) Len() int64 { return s.length }

// SoundClipped returns the number of samples of sound that Volume took beyond full scale.
func (s *Signal) SoundClipped() int64 {
	if s == nil || s.volume == nil {
		return 0
	}
	return s.volume.Clipped()
}
