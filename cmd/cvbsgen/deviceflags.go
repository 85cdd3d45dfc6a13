package main

import (
	"os"
	"runtime/debug"
	"time"

	"github.com/spf13/pflag"

	"github.com/cvbsgen/cvbsgen"
	"github.com/cvbsgen/cvbsgen/internal/device"
)

// deviceFlags choose a device and set it up.
type deviceFlags struct {
	set *pflag.FlagSet

	name, antenna      string
	latency            timeValue
	gain               float64
	amplifier, verbose bool
}

func (f *deviceFlags) addName(set *pflag.FlagSet) {
	set.StringVar(&f.name, "device", "", "`device` to play: audio[:NAME], soapy:ARGS, hackrf[:SERIAL] or fl2k[:INDEX]")
}

func (f *deviceFlags) add(set *pflag.FlagSet) {
	f.set, f.latency = set, timeValue(250*time.Millisecond)
	set.Var(&f.latency, "latency", "how much signal is kept ready for the device")
	set.Float64Var(&f.gain, "gain", 0, "a radio's gain in `dB` (default: its lowest)")
	set.BoolVar(&f.amplifier, "amplifier", false, "switch on a HackRF's amplifier")
	set.StringVar(&f.antenna, "antenna", "", "output `port` of a SoapySDR radio")
	set.BoolVar(&f.verbose, "verbose", false, "let the device's library print its own messages")
}

func (f *deviceFlags) resolve() (opts cvbsgen.DeviceOptions, err error) {
	if f.name == "" {
		return opts, usagef("there is no device.\nName one with --device; see cvbsgen list devices")
	}
	opts = cvbsgen.DeviceOptions{Latency: time.Duration(f.latency), Amplifier: f.amplifier, Antenna: f.antenna}
	if f.set.Changed("gain") {
		opts.Gain = &f.gain
	}
	_, err = cvbsgen.OpenDevice(f.name, opts)
	return opts, err
}

// silenceLibraries discards what C libraries print. The console's own output, and any
// crash report, still reach the user.
func (c *console) silenceLibraries() (restore func()) {
	c.noting.Lock()
	defer c.noting.Unlock()
	out, err := c.out, c.err
	ownOut, restoreOut := device.Hush(os.Stdout)
	ownErr, restoreErr := device.Hush(os.Stderr)
	if out == os.Stdout {
		c.out = ownOut
	}
	if err == os.Stderr && ownErr != os.Stderr {
		c.err = ownErr
		_ = debug.SetCrashOutput(ownErr, debug.CrashOptions{})
	}
	return func() {
		c.noting.Lock()
		defer c.noting.Unlock()
		c.out, c.err = out, err
		restoreErr() // in reverse, since the two may be one file, as under go test -json
		restoreOut()
		_ = debug.SetCrashOutput(nil, debug.CrashOptions{})
	}
}
