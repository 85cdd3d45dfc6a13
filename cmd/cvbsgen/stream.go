package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"runtime"
	"syscall"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/cvbsgen/cvbsgen"
	"github.com/cvbsgen/cvbsgen/internal/device"
	"github.com/cvbsgen/cvbsgen/internal/parallel"
	"github.com/cvbsgen/cvbsgen/internal/setting"
)

type stream struct {
	*console
	chainFlags
	set                *pflag.FlagSet
	device             deviceFlags
	file               playbackFlags
	sampleType, levels string

	underruns int // reported so far
}

func newStream(c *console) *cobra.Command {
	s := &stream{console: c}
	command := &cobra.Command{
		Use:   "stream [INPUT...] --device DEVICE",
		Short: "Play a signal live through a radio, a VGA DAC or a sound card",
		Long: `Play a signal live through a radio, a VGA DAC or a sound card.

An INPUT is a still, a video, music, a folder, an M3U list, a URL, camera, screen,
or - for standard input; several play in turn.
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
	s.set.Lookup("duration").Usage = "length of the run (default: the input's length, or until stopped)"
	addCoding(s.set, &s.sampleType, &s.levels, ": the device's own")
	group(command, "The device", s.device.add)
	group(command, "A signal as the input, which --rate, --type, --levels and --standard then describe", s.file.add)
	s.data.live, s.programme.live, s.overlay.live = true, true, true
	s.addGroups(command)
	return command
}

func (s *stream) run(inputs []string) error {
	opts, err := s.device.resolve()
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
		defer s.silenceLibraries()()
	}
	isSignal, err := parallel.Abandoning(ctx, func() (bool, error) { return s.recognise(inputs) })
	if err == nil && isSignal {
		err = s.playFile(ctx, inputs[0], opts)
	} else if err == nil {
		err = s.playLive(ctx, inputs, opts)
	}
	if errors.Is(err, context.Canceled) {
		return nil
	}
	return err
}

func (s *stream) playLive(ctx context.Context, inputs []string, opts cvbsgen.DeviceOptions) error {
	if s.file.deviceRate != "" {
		return usagef("--device-rate is for a signal that was made earlier.\nGive --rate")
	}
	j, err := s.resolve(s.console, inputs, "")
	if err != nil {
		return err
	}
	opts.Format = j.format
	opts.Format.Type, opts.Format.Levels = s.sampleType, s.levels
	return s.produce(ctx, s.console, j, func(signal *cvbsgen.Signal) error {
		return s.play(opts, func(d *cvbsgen.Device) error { return d.Play(ctx, signal) })
	})
}

func (s *stream) playFile(ctx context.Context, path string, opts cvbsgen.DeviceOptions) error {
	playing, err := s.resolvePlayback(path)
	if err != nil {
		return err
	}
	if opts.Format.Slow, err = s.sound.slowRate(); err != nil {
		return err
	}
	return s.play(opts, func(d *cvbsgen.Device) error { return d.PlayFile(ctx, path, playing) })
}

// play reports on a run as it goes, and at its end.
func (s *stream) play(opts cvbsgen.DeviceOptions, run func(*cvbsgen.Device) error) error {
	threads := runtime.GOMAXPROCS(0)
	defer s.limitThreads(threads)
	opts.OnStart = func(status cvbsgen.DeviceStatus) {
		// The driver's thread must not wait for a turn behind those that make the signal.
		s.limitThreads(threads + 2)
		s.announce(status)
	}
	opts.OnUnderrun = s.noteUnderrun
	// A run without an end may never reach its error, so --quiet does not hide this.
	opts.OnWrongPace = func(err error) { s.say(explained(err)) }
	d, err := cvbsgen.OpenDevice(s.device.name, opts)
	if err != nil {
		return err
	}
	err = run(d)
	_, wrongPace := errors.AsType[*device.PaceError](err)
	if status := d.Status(); status.Underruns > 0 && !wrongPace { // which would explain them
		s.notef("%s in %.1f s.\nTry --latency %v, a lower --rate, or a signal made beforehand with generate.",
			setting.Plural(status.Underruns, "underrun"), status.Sent, 2*opts.Latency)
	}
	return err
}

func (s *stream) announce(d cvbsgen.DeviceStatus) {
	var tuning string
	if d.Frequency > 0 {
		tuning = fmt.Sprintf(", centred on %v with a gain of %g dB", d.Frequency, d.Gain)
	}
	if d.Amplifier {
		tuning += " and the amplifier on"
	}
	if d.Amplifier && !s.device.amplifier {
		// Not even --quiet hides this, since it can harm a receiver.
		s.say(fmt.Sprintf("the amplifier of %s is switched on, as this --gain needs it.", d.Device))
	}
	s.notef("sending %s to %s as %v at %v%s; Ctrl-C stops it.", d.Signal, d.Device, d.Type, d.Rate.Hertz(), tuning)
}

// noteUnderrun keeps a machine that is too slow from filling the screen.
func (s *stream) noteUnderrun(d cvbsgen.DeviceStatus) {
	const shown = 3
	s.underruns++
	if s.underruns <= shown {
		s.notef("%.1f s: underrun: %s ran out of samples, which breaks the signal.", d.Sent, d.Device)
	}
}
