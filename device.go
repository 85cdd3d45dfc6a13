package cvbsgen

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"strings"
	"time"

	"github.com/cvbsgen/cvbsgen/internal/chain"
	"github.com/cvbsgen/cvbsgen/internal/device"
	"github.com/cvbsgen/cvbsgen/internal/parallel"
	"github.com/cvbsgen/cvbsgen/internal/setting"
	"github.com/cvbsgen/cvbsgen/standard"
)

// DeviceOptions sets up a device. The zero DeviceOptions gives a radio its lowest gain.
type DeviceOptions struct {
	Format Format
	// Latency is how much signal is kept ready; 0 means 250 ms.
	Latency time.Duration
	// Gain is a radio's, in decibels. Amplifier switches on a HackRF's, and Antenna
	// names a port of a SoapySDR radio.
	Gain      *float64
	Amplifier bool
	Antenna   string

	// OnStart is called as the first samples go out, and OnUnderrun when the device has
	// run out of them. OnWrongPace is called once if it does not keep time; the run goes
	// on, and ends in the same error. Each may be nil.
	OnStart, OnUnderrun func(DeviceStatus)
	OnWrongPace         func(error)
}

// DeviceStatus is how a device has been set, and how a run has gone so far.
type DeviceStatus struct {
	// Device and Signal are names for a sentence, such as "the HackRF" and "pal".
	Device, Signal string
	Rate           standard.Rate
	Type           string
	// Frequency is the centre of a radio's band, and 0 for any other device.
	Frequency standard.Hertz
	Gain      float64
	// Amplifier reports that a radio's amplifier is on, as a high gain can need.
	Amplifier bool

	Sent      standard.Seconds
	Underruns int64
}

// Device is a radio, a VGA DAC or a sound card. It is for one goroutine at a time.
type Device struct {
	request device.Request
	opts    DeviceOptions
	status  DeviceStatus
}

// OpenDevice returns the device of a name: "audio[:NAME]", "soapy:ARGS", "hackrf[:SERIAL]"
// or "fl2k[:INDEX]". The hardware is set up for each signal, and so is claimed only while
// one plays. There is nothing to close.
func OpenDevice(name string, opts DeviceOptions) (*Device, error) {
	const usualLatency = 250 * time.Millisecond
	kindName, address, _ := strings.Cut(name, ":")
	kind, err := setting.Choose("device", kindName, device.Kinds)
	if err != nil {
		return nil, err
	}
	if f := opts.Format; f.Bits != 0 || f.Lines != 0 || f.FirstLine != 0 || f.Picture != "" {
		return nil, setting.Invalidf("bits, lines and the true picture are for a file; leave them out for a device")
	}
	opts.Latency = cmp.Or(opts.Latency, usualLatency)
	request := device.Request{
		Kind: kind, Address: address, Gain: opts.Gain, Amplifier: opts.Amplifier, Antenna: opts.Antenna,
	}
	return &Device{request: request, opts: opts}, nil
}

// Status describes the latest run.
func (d *Device) Status() DeviceStatus { return d.status }

// Play sends a signal until it ends or ctx does, which is no error, and closes it. A
// generated signal is made for the rate that the device grants. An opened file is
// played as by [Device.PlayFile].
func (d *Device) Play(ctx context.Context, s *Signal) error {
	defer s.Close() //nolint:errcheck // the last read has reported that, or else the run was cut short
	switch f := s.file; {
	case s.generator != nil:
		return cmp.Or(d.play(ctx, &live{Signal: s, format: d.opts.Format}, s.warner), s.generator.skipped())
	case f != nil && f.path != "-":
		return d.PlayFile(ctx, f.path, PlayOptions{OpenOptions: f.opts})
	}
	return setting.Invalidf("%s cannot be read again for a device; use PlayFile", s.name)
}

// broadcast is something to play.
type broadcast interface {
	// ask puts the rate, type, channels and frequency in a request.
	ask(*device.Request) error
	// open returns the samples in the format that a device has granted, and their name.
	open(*device.Device) (codes io.Reader, name string, err error)
	// lowerRate returns the remedy that asks for a rate, if the signal is whole at that rate.
	lowerRate(standard.Rate) (_ setting.Remedy, whole bool)
	// finish warns of what was amiss in a run that has not failed.
	finish()
}

func (d *Device) play(ctx context.Context, b broadcast, w warner) error {
	d.status = DeviceStatus{}
	err := d.transmit(ctx, b, w)
	if _, wrong := errors.AsType[device.RequestError](err); wrong {
		return setting.Invalid(err)
	} else if ctx.Err() != nil && errors.Is(err, ctx.Err()) {
		return nil
	}
	return err
}

func (d *Device) transmit(ctx context.Context, b broadcast, w warner) error {
	request := d.request
	if err := b.ask(&request); err != nil {
		return err
	}
	hardware, err := device.Open(ctx, request)
	if err != nil {
		return err
	}
	if hardware.Rate != request.Rate {
		w.warn(fmt.Errorf("%s runs at %v, not at %v", hardware.Name, hardware.Rate.Hertz(), request.Rate.Hertz()))
	}
	var name string
	codes, err := parallel.Abandoning(ctx, func() (codes io.Reader, err error) {
		codes, name, err = b.open(hardware)
		return codes, err
	})
	if err != nil {
		return cmp.Or(hardware.Close(), err)
	}
	d.status = DeviceStatus{
		Device: hardware.Name, Signal: name, Rate: hardware.Rate, Type: hardware.Type.String(),
		Frequency: hardware.Frequency, Gain: hardware.Gain, Amplifier: hardware.Amplifier,
	}
	report, err := hardware.Play(ctx, codes, d.callbacks(b))
	d.status.Sent, d.status.Underruns = report.Sent, report.Underruns
	w.warn(beyondRange(report.Clipped, hardware.Name))
	if err == nil {
		b.finish()
	}
	return withLowerRate(err, b)
}

func (d *Device) callbacks(b broadcast) device.Options {
	tell := func(callback func(DeviceStatus), r device.Report) {
		d.status.Sent, d.status.Underruns = r.Sent, r.Underruns
		if callback != nil {
			callback(d.status)
		}
	}
	return device.Options{
		Latency:     d.opts.Latency,
		OnStart:     func() { tell(d.opts.OnStart, device.Report{}) },
		OnUnderrun:  func(r device.Report) { tell(d.opts.OnUnderrun, r) },
		OnWrongPace: func(e *device.PaceError) { warner(d.opts.OnWrongPace).warn(withLowerRate(e, b)) },
	}
}

// withLowerRate adds a rate to the remedy for a slow link, if the signal can be sent at it.
func withLowerRate(err error, b broadcast) error {
	if e, ok := errors.AsType[*device.PaceError](err); ok && e.Sustainable > 0 {
		if remedy, whole := b.lowerRate(standard.NewRate(int64(e.Sustainable), 1)); whole {
			return remedy.For(err, inMegahertz(e.Sustainable))
		}
	}
	return err
}

// beyondRange returns a warning if any samples have saturated a device.
func beyondRange(samples int64, name string) error {
	if samples == 0 {
		return nil
	}
	return fmt.Errorf("clipped %s beyond the range of %s", setting.Plural(samples, "sample"), name)
}

// checkCarrier refuses a radio without I/Q or a frequency, and I/Q without a radio.
func checkCarrier(kind *device.Kind, modulated bool, vision standard.Hertz) error {
	switch {
	case kind.Radio && !modulated:
		return setting.Modulate.For(setting.Invalidf("%v is a radio, and cannot send baseband video", kind))
	case kind.Radio && vision == 0:
		return setting.GiveFrequency.For(setting.Invalidf("%v needs a frequency, and there is no default", kind))
	case !kind.Radio && modulated:
		return setting.NoModulation.For(setting.Invalidf("%v takes baseband video, not I/Q", kind))
	}
	return nil
}

// checkCard refuses a standard that no sound card can carry, before one is opened.
func checkCard(kind *device.Kind, std standard.Standard) error {
	if kind == device.Audio && std.MinRate() > kind.MaxRate {
		return chain.CheckRate(std, standard.NewRate(48_000, 1))
	}
	return nil
}
