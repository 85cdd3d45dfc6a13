package main

import (
	"bytes"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"slices"

	"github.com/spf13/pflag"

	"github.com/cvbsgen/cvbsgen/internal/container"
	"github.com/cvbsgen/cvbsgen/internal/outfile"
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

// recognise reports whether the input is a signal, and not pictures.
func (f *playoutFlags) recognise(c *console, inputs []string) (bool, error) {
	isSignal := f.isSignal || slices.ContainsFunc(inputs, func(path string) bool { return namesSignal(path) || beginsSignal(c, path) })
	if isSignal && len(inputs) != 1 {
		return false, usagef("a signal is played alone, and there are %d inputs.\nGive one", len(inputs))
	}
	return isSignal, nil
}

func namesSignal(path string) bool {
	return filepath.Ext(path) != "" && container.FormatOf(path) != nil
}

// signalHeaders matches WAV, RF64, FLAC, and FLAC in Ogg.
var signalHeaders = regexp.MustCompile(`(?s)^((RIFF|RF64|BW64).{1,4}WAVE|fLaC|OggS.{1,24}\x7fFLAC)`)

// beginsSignal looks at a file or at standard input, and leaves them as they were.
func beginsSignal(c *console, path string) bool {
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
