package device

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"runtime"
	"slices"
	"time"
	"unsafe"

	"github.com/cvbsgen/cvbsgen/internal/pcm"
	"github.com/cvbsgen/cvbsgen/standard"
)

// localDrivers can transmit, and look for their radios on this machine alone.
// Others, such as remote, uhd and plutosdr, ask the network.
var localDrivers = []string{"bladerf", "hackrf", "lime", "xtrx"}

var (
	namesDriver  = regexp.MustCompile(`(^|,)\s*driver\s*=\s*[^,\s]`)
	soapyFormats = map[pcm.Type]string{pcm.S8: "CS8", pcm.S16: "CS16", pcm.F32: "CF32"}
)

func findSoapy() (found []Found, err error) {
	c, err := loadSoapy()
	if err != nil {
		return nil, err
	}
	for _, driver := range localDrivers {
		var length uint
		list := c.enumerate("driver="+driver, &length)
		for _, radio := range unsafe.Slice(list, length) {
			address := "driver=" + driver
			if serial := radio.get("serial"); serial != "" {
				address += ",serial=" + serial
			}
			found = append(found, Found{address, cmp.Or(radio.get("label"), driver)})
		}
		c.clearKwargs(list, length)
	}
	return found, nil
}

// soapy transmits on the first channel of a radio.
type soapy struct {
	*soapyAPI
	device, stream uintptr
	active         bool
	// nextStatus is when to ask for underflows, if the driver reports them.
	nextStatus time.Time
	noStatus   bool
}

func openSoapy(r Request) (*Device, error) {
	if !namesDriver.MatchString(r.Address) {
		return nil, refusef("soapy needs the name of a driver, or it would search the network too.\n" +
			"Write it like soapy:driver=lime; see cvbsgen list devices")
	}
	c, err := loadSoapy()
	if err != nil {
		return nil, err
	}
	s := &soapy{soapyAPI: c}
	d := &Device{Name: "the radio", driver: s}
	err = onOneThread(func() error {
		if s.device = c.makeDevice(r.Address); s.device == 0 {
			return fmt.Errorf("SoapySDR cannot open %s (%w).\nPlug the radio in, and install its driver: on Debian, a package soapysdr-module-*",
				r.Address, c.cause(soapyNotSupported))
		}
		for _, step := range []func(Request, *Device) error{s.chooseAntenna, s.chooseGain, s.chooseRate, s.tune, s.chooseFormat} {
			if err := step(r, d); err != nil {
				_ = s.close() // the first error says more
				return err
			}
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	return d, nil
}

// accepted turns the code of a setter into an error.
func (s *soapy) accepted(what string, code int32) error {
	if err := s.cause(code); err != nil {
		return fmt.Errorf("the radio refused %s (%w).\nSoapySDRUtil --probe shows what it can do", what, err)
	}
	return nil
}

func (s *soapy) chooseAntenna(r Request, _ *Device) error {
	if s.channels(s.device, soapyTX) == 0 {
		return refusef("the radio %s cannot transmit.\nChoose one that can", r.Address)
	}
	if r.Antenna == "" {
		return nil
	}
	if names := s.names(s.device, s.antennas); !slices.Contains(names, r.Antenna) {
		return refusef("the radio has no antenna %q.\nThe choices are %s", r.Antenna, cmp.Or(joined(names), "none"))
	}
	return s.accepted("the antenna", s.setAntenna(s.device, soapyTX, 0, r.Antenna))
}

// chooseGain comes before tuning, which wakes the transmitter of some radios.
func (s *soapy) chooseGain(r Request, d *Device) (err error) {
	gains := s.gains(s.device, soapyTX, 0)
	if d.Gain, err = r.gainWithin(gains.Min, gains.Max); err != nil {
		return err
	}
	return s.accepted("the gain", s.setGain(s.device, soapyTX, 0, d.Gain))
}

func (s *soapy) chooseRate(r Request, d *Device) (err error) {
	hertz := nearestIn(s.ranges(s.device, s.rates), float64(r.Rate.Hertz()))
	if err := s.accepted("the sample rate", s.setRate(s.device, soapyTX, 0, hertz)); err != nil {
		return err
	}
	if d.Rate, err = grantedRate(r.Rate, s.rate(s.device, soapyTX, 0)); err != nil {
		return err
	}
	// A radio's own choice of filter may be narrower than a television channel.
	if widths := s.ranges(s.device, s.bandwidths); len(widths) > 0 {
		return s.accepted("the bandwidth", s.setBandwidth(s.device, soapyTX, 0, nearestIn(widths, float64(d.Rate.Hertz()))))
	}
	return nil
}

func (s *soapy) tune(r Request, d *Device) error {
	hertz := float64(r.Frequency)
	if nearest := nearestIn(s.ranges(s.device, s.frequencies), hertz); nearest != hertz {
		return refusef("the radio cannot tune to %v.\nThe nearest that it can is %v", r.Frequency, standard.Hertz(nearest))
	}
	if err := s.accepted("the frequency", s.setFrequency(s.device, soapyTX, 0, hertz, nil)); err != nil {
		return err
	}
	d.Frequency = cmp.Or(standard.Hertz(s.frequency(s.device, soapyTX, 0)), r.Frequency)
	// Some drivers load a gain of their own with each band.
	err := s.accepted("the gain", s.setGain(s.device, soapyTX, 0, d.Gain))
	d.Gain = s.gain(s.device, soapyTX, 0)
	return err
}

// chooseFormat prefers the radio's own format, which needs no conversion.
func (s *soapy) chooseFormat(r Request, d *Device) error {
	var fullScale float64
	name := s.nativeFormat(s.device, soapyTX, 0, &fullScale)
	native := goString(name)
	s.free(unsafe.Pointer(name))

	own := pcm.F32
	for t, format := range soapyFormats {
		if format == native {
			own = t
		}
	}
	d.Format = newFormat(d.Rate, cmp.Or(r.Type, own), 2)
	format := soapyFormats[d.Type]
	if offered := s.names(s.device, s.formats); format != native && !slices.Contains(offered, format) {
		return refusef("the radio cannot take %v samples, only %s.\nChoose another type", d.Type, joined(offered))
	}
	// A 12-bit converter gives 2048, one more than its highest code.
	if format == native && d.Type == pcm.S16 && fullScale >= 2 && fullScale < d.Scale.CodesPerVolt {
		d.Scale.CodesPerVolt = math.Ceil(fullScale) - 1
	}
	if s.stream = s.setupStream(s.device, soapyTX, format, new(uint), 1, nil); s.stream == 0 {
		return s.accepted("to set up a stream", soapyNotSupported)
	}
	return nil
}

func (s *soapy) play(q *queue) error {
	return onOneThread(func() error {
		if err := s.cause(s.activate(s.device, s.stream, 0, 0, 0)); err != nil {
			return fmt.Errorf("could not start (%w)", err)
		}
		s.active = true
		return s.send(q)
	})
}

// send follows the signal with zeros, since no call drains a radio and some
// drivers hold back a buffer that is part full.
func (s *soapy) send(q *queue) error {
	const (
		smallest, largest = 1 << 10, 1 << 20 // samples in a write
		driverBuffers     = 16               // SoapyHackRF has 15
		radioBuffer       = 0.1              // seconds
	)
	mtu := int(min(max(s.mtu(s.device, s.stream), smallest), largest))
	buffer := make([]byte, mtu*q.format.stride())
	var pins runtime.Pinner
	defer pins.Unpin()
	pins.Pin(&buffer[0])

	tail := newTail(max(driverBuffers, q.format.samples(radioBuffer)/mtu))
	for !closed(tail.out) && !closed(q.stopped) {
		tail.follow(q.take(buffer))
		if q.format.Scale != q.format.Type.FullScale() {
			q.clipped.Add(saturate(buffer, int16(q.format.Scale.CodesPerVolt)))
		}
		if err := s.writeAll(q, buffer, closed(tail.out)); err != nil {
			return err
		}
		s.countUnderflows(q)
	}
	return nil
}

// saturate holds 16-bit codes within those of a narrower converter, in which
// they would wrap. It returns how many it changed.
func saturate(buffer []byte, highest int16) (clipped int64) {
	codes := unsafe.Slice((*int16)(unsafe.Pointer(&buffer[0])), len(buffer)/2)
	for i, code := range codes {
		if held := min(max(code, -highest-1), highest); held != code {
			codes[i] = held
			clipped++
		}
	}
	return clipped
}

func (s *soapy) writeAll(q *queue, buffer []byte, last bool) error {
	const timeout = 100_000 // µs
	stride := q.format.stride()
	for len(buffer) > 0 && !closed(q.stopped) {
		var flags int32
		if last {
			flags = soapyEndBurst
		}
		switch n := s.write(s.device, s.stream, new(&buffer[0]), uint(len(buffer)/stride), &flags, 0, timeout); {
		case n >= 0:
			buffer = buffer[min(int(n)*stride, len(buffer)):]
		case n == soapyUnderflow:
			q.reported.Add(1)
		case n != soapyTimeout:
			return fmt.Errorf("%w (%w)", errLost, s.cause(n))
		}
	}
	return nil
}

func (s *soapy) countUnderflows(q *queue) {
	const mostEvents = 64 // so that a driver that always has one cannot hold up the samples
	if s.noStatus || time.Now().Before(s.nextStatus) {
		return
	}
	s.nextStatus = time.Now().Add(pollInterval)
	for range mostEvents {
		code := s.status(s.device, s.stream, new(uint), new(int32), new(int64), 0)
		if s.noStatus = code == soapyNotSupported; code != soapyUnderflow {
			return
		}
		q.reported.Add(1)
	}
}

func (s *soapy) close() error {
	return onOneThread(func() (err error) {
		if s.active {
			err = s.cause(s.deactivate(s.device, s.stream, 0, 0))
		}
		if s.stream != 0 {
			err = cmp.Or(err, s.cause(s.closeStream(s.device, s.stream)))
		}
		if err = cmp.Or(err, s.cause(s.unmake(s.device))); err != nil {
			return fmt.Errorf("could not close (%w)", err)
		}
		return nil
	})
}
