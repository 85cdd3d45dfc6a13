package main

import (
	"bytes"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"slices"

	"github.com/spf13/pflag"

	"github.com/cvbsgen/cvbsgen/internal/chain/sound"
	"github.com/cvbsgen/cvbsgen/internal/file/container"
	"github.com/cvbsgen/cvbsgen/internal/file/outfile"
)

// playoutFlags are for an input that is already a signal.
type playoutFlags struct {
	isSignal   bool
	deviceRate string
}

func (f *playoutFlags) add(set *pflag.FlagSet) {
	set.BoolVar(&f.isSignal, "signal", false, "the input is a signal, though neither its name nor a header says so")
	set.StringVar(&f.deviceRate, "device-rate", "", "`rate` to ask of the device (default: that of the signal)")
}

// recognise reports whether the input is a signal, and not pictures or music.
func (s *stream) recognise(inputs []string) (bool, error) {
	// Only a television channel carries sound, and no I/Q at a rate of sound can hold one.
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

// beginsSignal looks at a file or at standard input, and leaves them as they were.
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

// isMusic reports another program's file at a rate of sound. It leaves standard input as it was.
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
