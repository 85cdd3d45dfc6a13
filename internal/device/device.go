// Package device sends samples to sound cards, radios and VGA DACs.
//
// [Open] says which format a device grants, so that the signal can be made to
// suit. [Device.Play] then keeps the device fed from a bounded queue.
package device

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/cvbsgen/cvbsgen/internal/file/pcm"
	"github.com/cvbsgen/cvbsgen/standard"
)

// Kind is a family of devices that one library drives.
type Kind struct {
	Name string
	// Radio is true if the samples are I/Q, and need a frequency.
	Radio bool
	// Types are the sample types that can be asked for.
	Types []pcm.Type
	// MaxRate is the highest rate of any such device, or 0 if there is no known limit.
	MaxRate standard.Hertz

	amplifier, antennas bool
	open                func(Request) (*Device, error)
	find                func() ([]Found, error)
}

// audioMaxRate is the highest rate that PortAudio accepts.
const audioMaxRate = 384000

// The kinds of device.
var (
	Audio = &Kind{
		Name: "audio", Types: []pcm.Type{pcm.S16, pcm.S24, pcm.S32, pcm.F32}, MaxRate: audioMaxRate,
		open: openAudio, find: findAudio,
	}
	Soapy = &Kind{
		Name: "soapy", Radio: true, Types: []pcm.Type{pcm.S16, pcm.S8, pcm.F32},
		antennas: true, open: openSoapy, find: findSoapy,
	}
	HackRF = &Kind{
		Name: "hackrf", Radio: true, Types: []pcm.Type{pcm.S8}, MaxRate: hackrfMaxRate,
		amplifier: true, open: openHackRF, find: findHackRF,
	}
	FL2K = &Kind{Name: "fl2k", Types: []pcm.Type{pcm.U8}, open: openFL2K, find: findFL2K}
)

// Kinds lists the kinds of device.
var Kinds = []*Kind{Audio, Soapy, HackRF, FL2K}

func (k *Kind) String() string { return k.Name }

// Found is a device that is plugged in.
type Found struct{ Address, Description string }

// Find lists the devices of a kind, without looking on the network.
func (k *Kind) Find() ([]Found, error) { return k.find() }

// Request asks for a device and a format.
type Request struct {
	Kind *Kind
	// Address chooses among the devices of a kind: a name, a serial number, an
	// index or SoapySDR's arguments.
	Address string
	// Rate is met as nearly as the device can.
	Rate standard.Rate
	// Type is the device's own if zero.
	Type pcm.Type
	// Channels is 1 or 2. A radio has two, I and Q.
	Channels int

	// Frequency is a radio's centre frequency.
	Frequency standard.Hertz
	// Gain is in decibels; nil is the lowest.
	Gain      *float64
	Amplifier bool
	Antenna   string
}

// RequestError is the error for a request that is wrong in itself, or that the
// device can never meet.
type RequestError struct{ error }

func refusef(format string, args ...any) error { return RequestError{fmt.Errorf(format, args...)} }

// Check reports what is wrong with a request, as far as its kind can tell.
func (r Request) Check() error {
	switch k := r.Kind; {
	case r.Type != pcm.Type{} && !slices.Contains(k.Types, r.Type):
		return refusef("%v cannot take %v samples, only %s.\nLeave the type out", k, r.Type, joined(k.Types))
	case r.Channels < 1 || r.Channels > 2 || k.Radio && r.Channels != 2:
		return refusef("%v cannot take a signal of %d channels.\n"+
			"Give a radio I and Q, and any other device one channel or two", k, r.Channels)
	case k.Radio && !(r.Frequency > 0):
		return refusef("%v would be tuned to %v.\nGive a higher frequency", k, r.Frequency)
	case r.Gain != nil && !k.Radio:
		return refusef("%v has no gain to set.\nLeave the gain out", k)
	case r.Amplifier && !k.amplifier && (k != Soapy || !namesHackRF.MatchString(r.Address)):
		return refusef("%v has no amplifier to switch on.\nLeave the amplifier out", k)
	case r.Antenna != "" && !k.antennas:
		return refusef("%v has no choice of antenna.\nLeave the antenna out", k)
	}
	return nil
}

// gainWithin returns the gain asked for, or else the lowest.
func (r Request) gainWithin(lowest, highest float64) (float64, error) {
	switch {
	case r.Gain == nil:
		return lowest, nil
	case lowest <= *r.Gain && *r.Gain <= highest:
		return *r.Gain, nil
	}
	return 0, refusef("the radio has no gain of %g dB.\nGive one from %g to %g", *r.Gain, lowest, highest)
}

func joined[T any](items []T) string {
	names := make([]string, len(items))
	for i, item := range items {
		names[i] = fmt.Sprint(item)
	}
	return strings.Join(names, ", ")
}

// Format describes the samples that a device takes, channels interleaved.
type Format struct {
	Rate     standard.Rate
	Type     pcm.Type
	Channels int
	// Scale takes the converter's whole range for ±1. A 12-bit radio's range is
	// narrower than the type's.
	Scale pcm.Scale
}

func newFormat(rate standard.Rate, t pcm.Type, channels int) Format {
	return Format{rate, t, channels, t.FullScale()}
}

// stride returns the bytes in one sample of every channel.
func (f Format) stride() int { return f.Type.Bytes * f.Channels }

// samples returns how many samples last a time, and at least one.
func (f Format) samples(t standard.Seconds) int { return max(int(t/f.Rate.Period()), 1) }

// grantedRate turns the rate that a library reports into an exact one.
func grantedRate(asked standard.Rate, reported float64) (standard.Rate, error) {
	const parts = 1000 // of a hertz
	switch {
	case math.Abs(reported-float64(asked.Hertz()))*parts < 1:
		return asked, nil
	case 1 <= reported && reported < 1e12:
		return standard.NewRate(int64(math.Round(reported*parts)), parts), nil
	}
	return standard.Rate{}, fmt.Errorf("the device claims a sample rate of %g Hz; ask for another rate", reported)
}

// Device is an open device. It is silent until it is played.
type Device struct {
	Format
	// Name is for a sentence: "the HackRF".
	Name string
	// Frequency and Gain are a radio's actual settings.
	Frequency standard.Hertz
	Gain      float64
	// Amplifier is true if a radio's amplifier is on as well, which a high gain can need.
	Amplifier bool
	// Bandwidth is the whole width of a radio's filter, about Frequency, or 0 if it is not known.
	Bandwidth standard.Hertz

	driver driver
	queue  *queue
	// prefill is how many samples the library takes at once when it starts.
	prefill int
	// advice, if set, gives the remedy when the device takes no samples.
	advice func() string
	link   link
}

// driver is what each library does for an open device.
type driver interface {
	// play returns when the last of the queue has left the device, or when the
	// queue is stopped.
	play(*queue) error
	// close stops the output and gives the device up. It never overlaps play.
	close() error
}

const (
	checkTheCable = "Check its cable and power, and plug it in again"
	plugItIn      = "Plug it in, and check that you may use it: " +
		"on Linux that takes the udev rules and the group plugdev"
)

// errLost is a driver's error for a device that has gone.
var errLost = errors.New("was unplugged, or has failed")

// Open opens a device, which can take many seconds. The caller plays it or closes
// it. If ctx ends first, the error is ctx.Err().
func Open(ctx context.Context, r Request) (*Device, error) {
	if err := r.Check(); err != nil {
		return nil, err
	}
	var d *Device
	opened := make(chan error, 1)
	go func() {
		var err error
		d, err = r.Kind.open(r)
		opened <- err
	}()
	select {
	case err := <-opened:
		return d, err
	case <-ctx.Done():
	}
	_ = closeWithTimeout(r.Kind.Name, func() error { // nothing has been sent
		if err := <-opened; err != nil {
			return err
		}
		return d.driver.close()
	})
	return nil, ctx.Err()
}
