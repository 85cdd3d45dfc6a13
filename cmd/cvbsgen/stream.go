package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"runtime"
	"strings"
	"syscall"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/cvbsgen/cvbsgen/internal/device"
	"github.com/cvbsgen/cvbsgen/internal/file/pcm"
	"github.com/cvbsgen/cvbsgen/standard"
)

type stream struct {
	*console
	chainFlags
	set                *pflag.FlagSet
	device             deviceFlags
	file               playoutFlags
	sampleType, levels string
}

func newStream(c *console) *cobra.Command {
	s := &stream{console: c}
	command := &cobra.Command{
		Use:   "stream [INPUT...] --device DEVICE",
		Short: "Play a signal live through a radio, a VGA DAC or a sound card",
		Long: `Play a signal live through a radio, a VGA DAC or a sound card.

An INPUT is a still, a video, music, or - for standard input; several play in turn.
A pattern or a single still lasts until Ctrl-C. One INPUT may instead be a signal
that was made earlier: a WAV, FLAC, SigMF or raw file.

Connect a radio to the receiver by cable, through an attenuator.`,
		Example: `  cvbsgen stream --device fl2k -p testcard  # needs hardware
  cvbsgen stream --device hackrf --rf i --channel 36 -r 16M film.mp4  # needs hardware
  cvbsgen stream --device soapy:driver=lime --frequency 591.25M --loop bars.sigmf  # needs hardware
  cvbsgen stream --device audio -s nbtv --sound input film.mp4  # needs hardware`,
		RunE: func(_ *cobra.Command, inputs []string) error { return s.run(inputs) },
	}
	s.set = command.Flags()
	s.device.addName(s.set)
	s.addCommon(s.set)
	s.set.Lookup("duration").Usage = "length of the run (default: that of a video or a signal, or until stopped)"
	s.set.StringVarP(&s.sampleType, "type", "t", "", "sample `type`: "+strings.Join(namesOf(pcm.Types), ", ")+" (default: the device's own)")
	s.set.StringVar(&s.levels, "levels", "", "level `scale`: volts, full or digital (default volts; full for 8 bits)")
	group(command, "The device", s.device.add)
	group(command, "A signal as the input, which --rate, --type, --levels and --standard then describe", s.file.add)
	s.addGroups(command)
	s.programme.endless, s.data.live = true, true
	return command
}

// broadcast is something to play, whose flags have been checked.
type broadcast interface {
	// ask puts the rate, type, channels and frequency in a request.
	ask(*device.Request) error
	// open returns the samples in the format that a device has granted.
	open(*device.Device) (*onAir, error)
}

// onAir is the samples of a broadcast.
type onAir struct {
	name  string
	read  func([]byte) (int, error)
	close func() error
	// report tells the user what was amiss in a run that has not failed.
	report func(sent standard.Seconds) error
	// rateFlag sets the device's rate, and allows reports whether the signal is whole at some rate.
	rateFlag string
	allows   func(standard.Rate) bool
}

// Read closes the inputs at their end. A run that is stopped leaves them to the
// end of the process, since it may be stuck in one.
func (a *onAir) Read(p []byte) (int, error) {
	n, err := a.read(p)
	if err != nil && !errors.Is(err, io.ErrShortBuffer) {
		if closing := a.close(); closing != nil && errors.Is(err, io.EOF) {
			err = closing
		}
	}
	return n, err
}

func (s *stream) run(inputs []string) error {
	request, err := s.device.resolve()
	if err != nil {
		return err
	}
	// Further signals are ignored, since they would leave a transmitter on.
	stops := []os.Signal{os.Interrupt, syscall.SIGTERM}
	if !signal.Ignored(syscall.SIGHUP) {
		stops = append(stops, syscall.SIGHUP)
	}
	ctx, release := signal.NotifyContext(context.Background(), stops...)
	defer release()
	if !s.device.verbose {
		defer s.hushLibraries()()
	}
	if err = s.transmit(ctx, request, inputs); errors.Is(err, context.Canceled) {
		return nil
	}
	return deviceError(err)
}

func (s *stream) transmit(ctx context.Context, request device.Request, inputs []string) error {
	b, err := abandoning(ctx, func() (broadcast, error) { return s.choose(request.Kind, inputs) })
	if err != nil {
		return err
	}
	if err := b.ask(&request); err != nil {
		return err
	}
	d, err := device.Open(ctx, request)
	if err != nil {
		return err
	}
	if d.Rate != request.Rate {
		s.notef("%s runs at %v, not at %v.", d.Name, d.Rate.Hertz(), request.Rate.Hertz())
	}
	samples, err := abandoning(ctx, func() (*onAir, error) { return b.open(d) })
	if err != nil {
		return cmp.Or(d.Close(), err)
	}
	return s.play(ctx, request, d, samples)
}

func (s *stream) choose(kind *device.Kind, inputs []string) (broadcast, error) {
	isSignal, err := s.recognise(inputs)
	switch {
	case err != nil:
		return nil, err
	case isSignal:
		return s.newRecording(kind, inputs[0])
	}
	return s.newLive(inputs)
}

// abandoning gives up work that may be stuck in an input when ctx ends.
func abandoning[T any](ctx context.Context, work func() (T, error)) (none T, err error) {
	var result T
	done := make(chan error, 1)
	go func() {
		var err error
		result, err = work()
		done <- err
	}()
	select {
	case err := <-done:
		return result, err
	case <-ctx.Done():
		return none, ctx.Err()
	}
}

func (s *stream) announce(what string, r device.Request, d *device.Device) {
	var tuning string
	if r.Kind.Radio {
		tuning = fmt.Sprintf(", centred on %v with a gain of %g dB", d.Frequency, d.Gain)
	}
	if d.Amplifier {
		tuning += " and the amplifier on"
	}
	if d.Amplifier && !r.Amplifier {
		// Not even --quiet hides this, since it can harm a receiver.
		s.say(fmt.Sprintf("the amplifier of %s is switched on, as this --gain needs it.", d.Name))
	}
	s.notef("sending %s to %s as %v at %v%s; Ctrl-C stops it.", what, d.Name, d.Type, d.Rate.Hertz(), tuning)
}

// underrunsShown keeps a machine that is too slow from filling the screen.
const underrunsShown = 3

func (s *stream) play(ctx context.Context, r device.Request, d *device.Device, samples *onAir) error {
	// The library's thread must not wait for a turn behind those that make the signal.
	defer s.limitThreads(s.limitThreads(runtime.GOMAXPROCS(0) + 2))

	latency, shown := time.Duration(s.device.latency), 0
	report, err := d.Play(ctx, samples, device.Options{
		Latency: latency,
		OnStart: func() { s.announce(samples.name, r, d) },
		OnUnderrun: func(now device.Report) {
			if shown++; shown <= underrunsShown {
				s.notef("%.1f s: underrun: %s ran out of samples, which breaks the signal.", now.Sent, d.Name)
			}
		},
		// A run without an end may never reach its error, so --quiet does not hide this.
		OnWrongPace: func(e *device.PaceError) { s.say(sentence(samples.withLowerRate(e).Error())) },
	})
	if wrongPace, ok := errors.AsType[*device.PaceError](err); ok {
		return samples.withLowerRate(wrongPace) // it explains any underruns too
	}
	if report.Underruns > 0 {
		s.notef("%s in %.1f s.\nTry --latency %v, a lower --rate, or a signal made beforehand with generate.",
			plural(report.Underruns, "underrun"), report.Sent, 2*latency)
	}
	if report.Clipped > 0 {
		s.notef("clipped %s beyond the range of %s.", plural(report.Clipped, "sample"), d.Name)
	}
	if err != nil || ctx.Err() != nil && report.Sent == 0 {
		return err
	}
	return samples.report(report.Sent)
}

// checkCarrier refuses a radio without I/Q or a frequency, and I/Q without a radio.
func checkCarrier(kind *device.Kind, modulated bool, vision standard.Hertz) error {
	switch {
	case kind.Radio && !modulated:
		return usagef("%v is a radio, and cannot send baseband video.\nMake the signal with --rf, as in --rf i --channel 36", kind)
	case kind.Radio && vision == 0:
		return usagef("%v needs a frequency, and there is no default.\nGive the vision carrier's with --frequency or --channel", kind)
	case !kind.Radio && modulated:
		return usagef("%v takes baseband video, not I/Q.\nMake the signal without --rf, or use a radio", kind)
	}
	return nil
}

// checkCard refuses a standard that no sound card can carry, before one is opened.
func checkCard(kind *device.Kind, std standard.Standard) error {
	if kind == device.Audio && std.MinRate() > kind.MaxRate {
		usual, _ := standard.ParseRate(usualCardRate)
		return checkRate(std, usual)
	}
	return nil
}
