package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"slices"

	"github.com/spf13/pflag"

	"github.com/cvbsgen/cvbsgen/internal/chain/rf"
	"github.com/cvbsgen/cvbsgen/internal/device"
	"github.com/cvbsgen/cvbsgen/internal/device/playback"
	"github.com/cvbsgen/cvbsgen/internal/file/container"
	"github.com/cvbsgen/cvbsgen/internal/file/pcm"
	"github.com/cvbsgen/cvbsgen/standard"
)

// playoutTakes lists the flags that mean something for a signal that is already made.
var playoutTakes = []string{
	"device", "latency", "gain", "amplifier", "antenna", "verbose", "signal", "device-rate", "quiet", "jobs",
	"standard", "rate", "type", "levels", "yc", "duration", "frames", "loop", "slow", "rf", "frequency", "channel", "offset",
}

// recording is a broadcast of a signal that was made earlier.
type recording struct {
	*stream
	stored *playback.File
	name   string
	// std, levels and tuning are zero where neither the file nor the user says.
	std    standard.Standard
	levels pcm.Levels
	tuning rf.Tuning
	slow   standard.Rate
	kind   *device.Kind
}

func (s *stream) newRecording(kind *device.Kind, path string) (*recording, error) {
	r := &recording{stream: s, name: path, kind: kind}
	if path == "-" {
		r.name = "standard input"
	}
	if err := r.checkFlags(path); err != nil {
		return nil, err
	}
	said := inputFlags{rate: s.signal.rate, sampleType: s.sampleType, levels: s.levels}
	if s.set.Changed("standard") {
		said.standard = s.signal.standard
	}
	known, err := said.resolve()
	if err != nil {
		return nil, err
	}
	opts := playback.Options{
		Input: container.Input{Path: path, Stdin: s.in},
		Rate:  known.Rate, Type: known.Type, Complex: known.Complex, Loop: s.programme.loop,
	}
	if kind.Radio || s.signal.opts.SeparateYC {
		opts.RawChannels = 2
	}
	if r.stored, err = playback.Open(opts); err != nil {
		return nil, r.explain(err)
	}
	r.std, r.levels = known.Standard, known.Levels
	if err := r.describe(); err != nil {
		return nil, errors.Join(err, r.stored.Close())
	}
	r.noteAbout(r.name, r.guesses(path))
	return r, nil
}

// guesses says what has been taken for granted about the file.
func (r *recording) guesses(path string) []string {
	f := r.stored
	notes := f.Notes()
	if f.Format != container.Raw || r.sampleType != "" {
		return notes
	}
	if container.ReadName(path).Type == (pcm.Type{}) {
		notes = append(notes, fmt.Sprintf("its samples are taken for %v; --type names another type", f.Type))
	} else if r.kind.Radio && !f.Complex {
		notes = append(notes, "its samples are taken for pairs of I and Q, as a radio needs")
	}
	return notes
}

func (r *recording) explain(err error) error {
	if err == nil || errors.Is(err, io.EOF) {
		return err
	}
	return fmt.Errorf("%s: %w", r.name, err)
}

func (r *recording) checkFlags(path string) (err error) {
	r.set.Visit(func(f *pflag.Flag) {
		if !slices.Contains(playoutTakes, f.Name) {
			err = usagef("--%s cannot change %s, which is already a signal.\nLeave it out, or give it to generate", f.Name, r.name)
		}
	})
	if r.programme.loop && regularFile(container.InputPaths(path)[0], nil) == nil {
		if _, missing := os.Stat(container.InputPaths(path)[0]); missing == nil || path == "-" {
			err = usagef("--loop cannot read %s again.\nName a file", r.name)
		}
	}
	return cmp.Or(err, r.programme.check(r.console, []string{path}, ""))
}

// describe adds what the file says to what the user has.
func (r *recording) describe() (err error) {
	if r.stored.Rate.IsZero() {
		remedy := "Give it with --rate"
		if r.sampleType == "" && container.ReadName(r.name).Type == (pcm.Type{}) {
			remedy += ", and the sample type with --type"
		}
		return usagef("%s does not say its sample rate.\n%s", r.name, remedy)
	}
	if m := r.stored.Metadata; m != nil {
		if r.slow = m.SlowRate; r.std.Name == "" {
			r.std, _ = standard.Lookup(m.Standard)
		}
		if m.RF != nil {
			r.tuning.System, _ = choose("system", m.RF.System, rf.Systems)
			r.tuning.Offset = m.RF.Offset
		}
	}
	if r.rf.system != "" {
		if r.tuning.System, err = choose("system", r.rf.system, rf.Systems); err != nil {
			return err
		}
	}
	if r.rf.offset != "" {
		if r.tuning.Offset, err = signedFrequency(r.rf.offset); err != nil {
			return usagef("--offset: %w", err)
		}
	}
	if r.sound.slow != "" {
		if r.slow, err = standard.ParseRate(r.sound.slow); err != nil {
			return usagef("--slow: %w", err)
		}
	}
	return r.limit()
}

func (r *recording) limit() error {
	switch p := &r.programme; {
	case p.duration > 0:
		r.stored.Limit(p.duration.seconds())
	case p.frames > 0 && r.std.Name == "":
		return usagef("%s does not say how long a frame is.\nGive --standard, or --duration", r.name)
	case p.frames > 0:
		r.stored.Limit(standard.Seconds(p.frames) * r.std.Raster.FrameRate().Period())
	}
	return nil
}

func (r *recording) ask(request *device.Request) error {
	f := r.stored
	// Other programs keep I/Q in any file of two channels.
	modulated := f.Complex || r.kind.Radio && f.Metadata == nil && f.Channels == 2
	if r.kind.Radio && !modulated {
		return usagef("%s is baseband video, which a radio cannot send.\nMake it again with generate --rf, or give stream its pictures instead", r.name)
	}
	vision, err := r.rf.vision(r.tuning.System)
	if err != nil {
		return err
	}
	if err := checkCarrier(r.kind, modulated, vision); err != nil {
		return err
	}
	if !modulated && r.rf != (rfFlags{}) {
		return usagef("%s is baseband video, and is not modulated as it is played.\nLeave out --rf and the frequency", r.name)
	}
	request.Rate, request.Channels, request.Frequency = cmp.Or(r.slow, f.Rate), f.Channels, vision-r.tuning.Offset
	if r.kind == device.Audio && slices.Contains(r.kind.Types, f.Type) {
		request.Type = f.Type
	}
	if r.file.deviceRate != "" {
		if request.Rate, err = r.std.ParseRate(r.file.deviceRate); err != nil {
			return usagef("--device-rate: %w", err)
		}
	}
	if r.slow.IsZero() {
		return checkCard(r.kind, r.std)
	}
	return nil
}

// checkRate refuses a rate that would lose the picture, its colour or its sound.
func (r *recording) checkRate(rate standard.Rate) error {
	// A signal of which nothing is known may have been sampled so many times faster than it needs.
	const oversampling = 4
	switch own := r.stored.Rate.Hertz(); {
	case rate.Hertz() >= own:
		return nil
	case r.tuning.System != nil && rate.Hertz() < r.tuning.LeastRate():
		return usagef("%v cannot hold system %v, which needs %v.\nGive a higher --device-rate", rate.Hertz(), r.tuning.System, r.tuning.LeastRate())
	case r.std.Name != "" && r.std.CheckRate(rate) != nil:
		return usagef("%w.\nGive a higher --device-rate, or play it in slow motion with --slow", r.std.CheckRate(rate))
	case r.std.Name == "" && rate.Hertz() < own/oversampling:
		return usagef("%v is too slow for %s, which is at %v.\nPlay it in slow motion with --slow, or name its --standard if that needs less", rate.Hertz(), r.name, own)
	}
	return nil
}

// allows reports whether enough is known of the signal to say that it is whole at a rate.
func (r *recording) allows(rate standard.Rate) bool {
	known := r.tuning.System != nil || !r.kind.Radio && r.std.Name != ""
	return known && r.slow.IsZero() && r.checkRate(rate) == nil
}

// target keeps the codes if it can. An FL2K has few, so a signal of known levels is made to fill them.
func (r *recording) target(d *device.Device) playback.Target {
	f := r.stored
	t := f.RangeFor(d.Rate, d.Type, d.Scale)
	if !r.slow.IsZero() {
		t.Rate = f.Rate
	}
	m := f.Metadata
	if r.levels != "" {
		m = new(container.Describe(r.std, f.Rate, f.Type, r.levels, f.Channels))
	}
	if r.kind == device.FL2K && f.Type != d.Type && m != nil && r.std.Name != "" && m.Channels[0].CodesPerVolt > 0 {
		t.From, t.To = m.Scales(), container.Describe(r.std, d.Rate, d.Type, pcm.Full, f.Channels).Scales()
	}
	return t
}

func (r *recording) open(d *device.Device) (*onAir, error) {
	t := r.target(d)
	if err := r.checkRate(t.Rate); err != nil {
		return nil, err
	}
	samples, err := r.stored.Convert(t)
	if err != nil {
		return nil, usagef("%w.\nGive a higher --device-rate, or play it in slow motion with --slow", err)
	}
	if from, to := r.stored.Rate.Hertz(), t.Rate.Hertz(); t.Rate != r.stored.Rate {
		flat := standard.Hertz(math.Floor(float64(playback.PassBand*min(from, to)/standard.Kilohertz))) * standard.Kilohertz
		r.notef("resampling %s from %v, flat to %v.", r.name, from, flat)
	}
	// Here --offset only describes the file, and cannot move its channel.
	r.warnOfFilter(d, radioChannel{Tuning: r.tuning, sound: true, rate: t.Rate, move: "Make the signal again with"})
	return &onAir{
		name: r.name, close: r.stored.Close, rateFlag: "device-rate", allows: r.allows,
		read: func(p []byte) (int, error) {
			n, err := samples.Read(p)
			return n, r.explain(err)
		},
		report: func(standard.Seconds) error {
			if n := samples.Clipped(); n > 0 {
				r.notef("clipped %s beyond the range of %s.", plural(n, "sample"), d.Name)
			}
			return nil
		},
	}, nil
}
