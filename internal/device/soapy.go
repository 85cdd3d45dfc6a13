package device

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"unsafe"

	"github.com/cvbsgen/cvbsgen/internal/file/pcm"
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
	// variableStage names the other gain stage of a radio that has an amplifier.
	variableStage string
	// boost is the gain of that amplifier in decibels, or 0 if it is to stay off.
	boost float64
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
			return fmt.Errorf("SoapySDR cannot open %s (%w).\n"+
				"Plug the radio in, and install its driver: on Debian, a package soapysdr-module-*",
				r.Address, c.cause(soapyNotSupported))
		}
		steps := []func(Request, *Device) error{s.chooseAntenna, s.chooseGain, s.chooseRate, s.tune, s.chooseFormat}
		for _, step := range steps {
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

func (s *soapy) chooseRate(r Request, d *Device) (err error) {
	d.link = link{
		remedy: "Give it a faster link, with no hub and no other busy device", rates: s.ranges(s.device, s.rates),
	}
	hertz := nearestIn(d.link.rates, float64(r.Rate.Hertz()))
	if err := s.accepted("the sample rate", s.setRate(s.device, soapyTX, 0, hertz)); err != nil {
		return err
	}
	if d.Rate, err = grantedRate(r.Rate, s.rate(s.device, soapyTX, 0)); err != nil {
		return err
	}
	// A radio's own choice of filter may be narrower than a television channel.
	if widths := s.ranges(s.device, s.bandwidths); len(widths) > 0 {
		d.Bandwidth = standard.Hertz(nearestIn(widths, float64(d.Rate.Hertz())))
		return s.accepted("the bandwidth", s.setBandwidth(s.device, soapyTX, 0, float64(d.Bandwidth)))
	}
	return nil
}

func (s *soapy) tune(r Request, d *Device) error {
	hertz := float64(r.Frequency)
	if nearest := nearestIn(s.ranges(s.device, s.frequencies), hertz); nearest != hertz {
		return refusef("the radio cannot tune to %v.\nThe nearest that it can is %v",
			r.Frequency, standard.Hertz(nearest))
	}
	if err := s.accepted("the frequency", s.setFrequency(s.device, soapyTX, 0, hertz, nil)); err != nil {
		return err
	}
	d.Frequency = cmp.Or(standard.Hertz(s.frequency(s.device, soapyTX, 0)), r.Frequency)
	d.Bandwidth = cmp.Or(standard.Hertz(s.bandwidth(s.device, soapyTX, 0)), d.Bandwidth)
	// Some drivers load a gain of their own with each band.
	err := s.applyGain(d)
	s.readGain(d)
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
