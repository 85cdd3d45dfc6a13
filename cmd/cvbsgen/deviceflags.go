package main

import (
	"errors"
	"os"
	"runtime/debug"
	"strings"
	"time"

	"github.com/spf13/pflag"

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

// resolve returns a request that says nothing of the signal yet.
func (f *deviceFlags) resolve() (r device.Request, err error) {
	if f.name == "" {
		return r, usagef("there is no device.\nName one with --device; see cvbsgen list devices")
	}
	kind, address, _ := strings.Cut(f.name, ":")
	r = device.Request{Address: address, Amplifier: f.amplifier, Antenna: f.antenna}
	if f.set.Changed("gain") {
		r.Gain = &f.gain
	}
	r.Kind, err = choose("device", kind, device.Kinds)
	return r, err
}

// deviceError marks a request that no such device can meet as a fault in the command line.
func deviceError(err error) error {
	if errors.As(err, new(device.RequestError)) {
		return usage(err)
	}
	return err
}

// hushLibraries keeps what C libraries print from the user, and leaves the
// console, and any crash, a way past.
func (c *console) hushLibraries() (restore func()) {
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
		restoreOut()
		restoreErr()
		_ = debug.SetCrashOutput(nil, debug.CrashOptions{})
	}
}
