package cvbsgen

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/cvbsgen/cvbsgen/internal/chain/rf"
	"github.com/cvbsgen/cvbsgen/internal/device"
	"github.com/cvbsgen/cvbsgen/internal/device/playback"
	"github.com/cvbsgen/cvbsgen/internal/file/capture"
	"github.com/cvbsgen/cvbsgen/internal/file/container"
	"github.com/cvbsgen/cvbsgen/internal/file/pcm"
	"github.com/cvbsgen/cvbsgen/internal/parallel"
	"github.com/cvbsgen/cvbsgen/internal/setting"
	"github.com/cvbsgen/cvbsgen/standard"
)

// PlayOptions says how a stored signal is played.
type PlayOptions struct {
	// OpenOptions describes the file. Every channel is played from its start, so Channel,
	// Start and Swapped are refused; SumYC says that a raw file has two channels.
	OpenOptions
	Loop bool
	// Duration or Frames ends the run early.
	Duration standard.Seconds
	Frames   int64
	// Frequency or RFChannel gives the vision carrier, for a radio.
	Frequency standard.Hertz
	RFChannel string
	// DeviceRate, such as "20M" or "4fsc", is by default the file's rate.
	DeviceRate string
}

// PlayFile sends a stored signal until it ends or ctx does, which is no error. Where the
// device takes its rate and sample type, every bit is kept. Of the device's Format only
// Slow applies.
func (d *Device) PlayFile(ctx context.Context, path string, opts PlayOptions) error {
	r := &recording{opts: opts, warner: opts.Warn, name: nameOf(path), kind: d.request.Kind, slow: d.opts.Format.Slow}
	stored, err := parallel.Abandoning(ctx, func() (*playback.File, error) { return r.openFile(path) })
	if ctx.Err() != nil {
		return nil
	} else if err != nil {
		return err
	}
	r.stored = stored
	r.guard = parallel.NewGuard(stored.Close)
	defer r.guard.Close() //nolint:errcheck // it is only read
	if err := r.describe(path); err != nil {
		return err
	}
	return d.play(ctx, r, r.warner)
}

// recording is a broadcast of a signal that was made earlier.
type recording struct {
	warner
	opts   PlayOptions
	name   string
	kind   *device.Kind
	slow   standard.Rate
	known  capture.Options // from the caller, and then from the file
	stored *playback.File
	guard  *parallel.Guard

	converter  *playback.Converter
	deviceName string
}

func (r *recording) openFile(path string) (stored *playback.File, err error) {
	if o := r.opts; o.Channel != 0 || o.Start != 0 || o.Swapped != nil {
		return nil, setting.Invalidf("a file is played as it is; leave out the channel, the start and the swap")
	}
	if r.known, err = r.opts.resolve(path); err != nil {
		return nil, err
	}
	opts := playback.Options{Input: r.known.Input, Loop: r.opts.Loop}
	if r.kind.Radio || r.opts.SumYC {
		opts.RawChannels = 2
	}
	if stored, err = playback.Open(opts); err != nil {
		return nil, r.opts.explain(path, err)
	}
	return stored, nil
}

// describe adds what the file says to what the caller has, and says what has been guessed.
func (r *recording) describe(path string) error {
	f := r.stored
	if f.Rate.IsZero() {
		return r.opts.explain(path, ErrNoRate)
	}
	r.known = r.known.With(f.Metadata)
	if f.Metadata != nil {
		r.slow = cmp.Or(r.slow, f.Metadata.SlowRate)
	}
	switch std := r.known.Standard; {
	case r.opts.Duration > 0:
		f.Limit(r.opts.Duration)
	case r.opts.Frames > 0 && std.Name == "":
		return setting.GiveStandard.For(setting.Invalidf("%s does not say how long a frame is", r.name))
	case r.opts.Frames > 0:
		f.Limit(standard.Seconds(r.opts.Frames) * std.Raster.FrameRate().Period())
	}
	for _, note := range f.Notes() {
		r.warn(fmt.Errorf("%s: %s", r.name, note))
	}
	switch {
	case f.Format != container.Raw || r.opts.Type != "":
	case container.ReadName(path).Type == pcm.Type{}:
		r.warn(setting.NameType.For(fmt.Errorf("%s: its samples are taken for %v", r.name, f.Type)))
	case r.kind.Radio && !f.Complex:
		r.warn(fmt.Errorf("%s: its samples are taken for pairs of I and Q, as a radio needs", r.name))
	}
	return nil
}

func (r *recording) tuning() rf.Tuning {
	return rf.Tuning{System: r.known.System, Offset: *cmp.Or(r.known.Offset, new(standard.Hertz))}
}

func (r *recording) ask(request *device.Request) error {
	f, o := r.stored, r.opts
	// Other programs keep I/Q in any file of two channels.
	modulated := f.Complex || r.kind.Radio && f.Metadata == nil && f.Channels == 2
	if r.kind.Radio && !modulated {
		return setting.MakeAgain.For(setting.Invalidf("%s is baseband video, which a radio cannot send", r.name))
	}
	vision, err := visionCarrier(r.known.System, o.Frequency, o.RFChannel)
	if err := cmp.Or(err, checkCarrier(r.kind, modulated, vision)); err != nil {
		return err
	}
	if !modulated && (o.System != "" || o.Offset != nil || vision != 0) {
		err := setting.Invalidf("%s is baseband video, and is not modulated as it is played", r.name)
		return setting.LeaveOutRF.For(err)
	}
	request.Rate, request.Channels, request.Frequency = cmp.Or(r.slow, f.Rate), f.Channels, vision-r.tuning().Offset
	if r.kind == device.Audio && slices.Contains(r.kind.Types, f.Type) {
		request.Type = f.Type
	}
	if o.DeviceRate != "" {
		if request.Rate, err = r.known.Standard.ParseRate(o.DeviceRate); err != nil {
			return setting.Invalidf("the device's rate: %w", err)
		}
	}
	if r.slow.IsZero() {
		return checkCard(r.kind, r.known.Standard)
	}
	return nil
}

// checkRate refuses a rate that would lose the picture, its colour or its sound.
func (r *recording) checkRate(rate standard.Rate) error {
	// A signal of which nothing is known may have been sampled so many times faster than it needs.
	const oversampling = 4
	std, t := r.known.Standard, r.tuning()
	switch own := r.stored.Rate.Hertz(); {
	case rate.Hertz() >= own:
	case t.System != nil && rate.Hertz() < t.LeastRate():
		const text = "%v cannot hold system %v, which needs %v"
		return setting.RaiseRate.For(setting.Invalidf(text, rate.Hertz(), t.System, t.LeastRate()))
	case std.Name != "" && std.CheckRate(rate) != nil:
		return setting.RaiseRate.For(setting.Invalid(std.CheckRate(rate)))
	case std.Name == "" && rate.Hertz() < own/oversampling:
		const text = "%v is too slow for %s, which is at %v"
		return setting.SlowOrStandard.For(setting.Invalidf(text, rate.Hertz(), r.name, own))
	}
	return nil
}

func (r *recording) lowerRate(rate standard.Rate) (setting.Remedy, bool) {
	known := r.known.System != nil || !r.kind.Radio && r.known.Standard.Name != ""
	return setting.LowerPlayRate, known && r.slow.IsZero() && r.checkRate(rate) == nil
}

// target keeps the codes if it can. An FL2K has few, so a signal of known levels is made to fill them.
func (r *recording) target(d *device.Device) playback.Target {
	f, std := r.stored, r.known.Standard
	t := f.RangeFor(d.Rate, d.Type, d.Scale)
	if !r.slow.IsZero() {
		t.Rate = f.Rate
	}
	m := f.Metadata
	if r.known.Levels != "" {
		m = new(container.Describe(std, f.Rate, f.Type, r.known.Levels, f.Channels))
	}
	if r.kind == device.FL2K && f.Type != d.Type && m != nil && std.Name != "" && m.Channels[0].CodesPerVolt > 0 {
		t.From, t.To = m.Scales(), container.Describe(std, d.Rate, d.Type, pcm.Full, f.Channels).Scales()
	}
	return t
}

func (r *recording) open(d *device.Device) (_ io.Reader, name string, err error) {
	t := r.target(d)
	if err := r.checkRate(t.Rate); err != nil {
		return nil, "", err
	}
	if r.converter, err = r.stored.Convert(t); err != nil {
		return nil, "", setting.RaiseRate.For(setting.Invalid(err))
	}
	if from, to := r.stored.Rate.Hertz(), t.Rate.Hertz(); t.Rate != r.stored.Rate {
		kilohertz := math.Floor(float64(playback.PassBand * min(from, to) / standard.Kilohertz))
		flat := standard.Hertz(kilohertz) * standard.Kilohertz
		r.warn(fmt.Errorf("resampling %s from %v, flat to %v", r.name, from, flat))
	}
	// Here the offset only describes the file, and cannot move its channel.
	r.warn(radioChannel{Tuning: r.tuning(), sound: true, rate: t.Rate, move: setting.AgainAtOffset}.checkFilter(d))
	r.deviceName = d.Name
	return r, r.name, nil
}

func (r *recording) Read(codes []byte) (int, error) {
	n, err := r.guard.Read(func() (int, error) { return r.converter.Read(codes) })
	if err != nil && !errors.Is(err, io.EOF) {
		err = fmt.Errorf("%s: %w", r.name, err)
	}
	return n, err
}

func (r *recording) finish() { r.warn(beyondRange(r.converter.Clipped(), r.deviceName)) }
