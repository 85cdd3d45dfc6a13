package main

import (
	"bytes"
	"cmp"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"github.com/cvbsgen/cvbsgen"
	"github.com/cvbsgen/cvbsgen/internal/chain/sound"
	"github.com/cvbsgen/cvbsgen/internal/file/container"
	"github.com/cvbsgen/cvbsgen/internal/file/outfile"
)

// playbackFlags are for an input that is already a signal.
type playbackFlags struct {
	isSignal   bool
	deviceRate string
}

func (f *playbackFlags) add(set *pflag.FlagSet) {
	set.BoolVar(&f.isSignal, "signal", false, "the input is a signal, though neither its name nor a header says so")
	set.StringVar(&f.deviceRate, "device-rate", "", "`rate` to ask of the device (default: the signal's rate)")
}

// playbackFlagNames lists the flags that apply to a signal that is already made.
var playbackFlagNames = strings.Fields(`
	device latency gain amplifier antenna verbose signal device-rate quiet jobs config
	standard rate type levels yc duration frames loop slow rf frequency channel offset`)

func (s *stream) resolvePlayback(path string) (opts cvbsgen.PlayOptions, err error) {
	if err := s.checkPlayback(path); err != nil {
		return opts, err
	}
	input := inputFlags{rate: s.signal.rate, offset: s.rf.offset}
	input.opts = cvbsgen.OpenOptions{
		Type: s.sampleType, Levels: s.levels, System: s.rf.system, SumYC: s.signal.opts.SeparateYC,
		Stdin: s.in, Warn: s.warn,
	}
	if s.set.Changed("standard") {
		input.standard = s.signal.standard
	}
	carrier, carrierErr := s.rf.resolve()
	opts = cvbsgen.PlayOptions{
		Loop: s.programme.loop, Duration: s.programme.duration.seconds(), Frames: s.programme.frames,
		Frequency: carrier.Frequency, RFChannel: carrier.Channel, DeviceRate: s.file.deviceRate,
	}
	opts.OpenOptions, err = input.resolve()
	return opts, cmp.Or(err, carrierErr)
}

func (s *stream) checkPlayback(path string) (err error) {
	s.set.Visit(func(f *pflag.Flag) {
		if !slices.Contains(playbackFlagNames, f.Name) {
			const text = "--%s cannot change %s, which is already a signal.\nLeave it out, or give it to generate"
			err = usagef(text, f.Name, nameOf(path))
		}
	})
	if samples := container.InputPaths(path)[0]; s.programme.loop && (path == "-" || isPipe(samples)) {
		err = usagef("--loop cannot read %s again.\nName a file", nameOf(path))
	}
	return cmp.Or(err, s.programme.check(s.console, []string{path}, ""))
}

// recognise reports whether the input is a signal, and not pictures or music.
func (s *stream) recognise(inputs []string) (bool, error) {
	// Only a television channel carries sound, and no I/Q at an audio rate can hold one.
	mayBeMusic := s.rf.system != "" && s.sound.slow == ""
	isSignal := s.file.isSignal || slices.ContainsFunc(inputs, func(path string) bool {
		if s.beginsSignal(path) {
			return !mayBeMusic || !s.isMusic(path)
		}
		return filepath.Ext(path) != "" && container.FormatOf(path) != nil
	})
	if isSignal && len(inputs) != 1 {
		return false, usagef("a signal is played alone, and there are %d inputs.\nGive one", len(inputs))
	}
	return isSignal, nil
}

// signalHeaders matches WAV, RF64, FLAC, and FLAC in Ogg.
var signalHeaders = regexp.MustCompile(`(?s)^((RIFF|RF64|BW64).{1,4}WAVE|fLaC|OggS.{1,24}\x7fFLAC)`)

// beginsSignal reports whether a file or standard input has a signal's header. It consumes nothing.
func (c *console) beginsSignal(path string) bool {
	head := make([]byte, 33)
	var n int
	switch {
	case path == "-" && !outfile.IsTerminal(c.in):
		n, _ = io.ReadFull(c.in, head)
		c.in = io.MultiReader(bytes.NewReader(head[:n]), c.in)
	case path != "-" && regularFile(path, nil) != nil:
		if file, err := os.Open(path); err == nil {
			n, _ = io.ReadFull(file, head)
			_ = file.Close()
		}
	}
	return signalHeaders.Match(head[:n])
}

// isMusic reports whether the input is another program's file at an audio rate. It consumes nothing.
func (c *console) isMusic(path string) bool {
	var seen bytes.Buffer
	file, err := container.Open(container.Input{Path: path, Stdin: io.TeeReader(c.in, &seen)})
	if seen.Len() > 0 {
		c.in = io.MultiReader(&seen, c.in)
	}
	if err != nil {
		return false
	}
	_ = file.Close() // it has only been read
	return file.Metadata == nil && !file.Complex && file.Rate.Hertz() <= sound.HighestRate
}
