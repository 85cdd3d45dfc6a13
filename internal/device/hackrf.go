package device

import (
	"cmp"
	"fmt"
	"math"
	"sync"
	"time"
	"unsafe"

	"github.com/cvbsgen/cvbsgen/internal/file/pcm"
	"github.com/cvbsgen/cvbsgen/standard"
)

// The limits of a HackRF One, few of which its library checks.
const (
	hackrfMinRate, hackrfMaxRate           = 2e6, 20e6
	hackrfMinFrequency, hackrfMaxFrequency = 1e6, 6e9
	hackrfMaxGain                          = 47 // dB, in whole steps
	hackrfMaxDivider                       = 31

	// The library keeps so many buffers of so many samples on the bus.
	hackrfBuffers, hackrfBufferSamples = 4, 131072

	hackrfStreaming, hackrfNotFound = 1, -5
)

var hackrfLink = link{
	usbBytes: 2, rates: []valueRange{{Min: hackrfMinRate, Max: hackrfMaxRate}},
	remedy: "Give it a USB port with no hub and no other busy device",
}

// hackrfAPI is the part of hackrf.h that is used.
type hackrfAPI struct {
	init, exit                     func() int32
	list                           func() *hackrfList
	freeList                       func(*hackrfList)
	open                           func(device *uintptr) int32
	openBySerial                   func(serial string, device *uintptr) int32
	setRate                        func(device uintptr, hertz, divider uint32) int32
	nearestFilter                  func(hertz uint32) uint32
	setFilter, setGain             func(device uintptr, value uint32) int32
	setFrequency                   func(device uintptr, hertz uint64) int32
	setAmplifier                   func(device uintptr, on bool) int32
	start                          func(device, callback, context uintptr) int32
	isStreaming, stop, closeDevice func(device uintptr) int32
	errorName                      func(code int32) string
	state                          func(device uintptr, state *hackrfState) int32 // nil before 2022.09
}

type hackrfList struct {
	serials **byte
	_, _    uintptr
	count   int32
}

type hackrfTransfer struct {
	_                   uintptr
	buffer              *byte
	length, validLength int32
}

type hackrfState struct {
	_          [4]uint32
	shortfalls uint32
	_          [5]uint32
}

var loadHackRF = sync.OnceValues(func() (*hackrfAPI, error) {
	c := new(hackrfAPI)
	return c, library{"libhackrf", fromPackage("libhackrf0"), map[string][]string{
		"linux": {"libhackrf.so.0"}, "darwin": onMacOS("libhackrf.0.dylib"), "windows": {"libhackrf.dll", "hackrf.dll"},
	}}.load(symbols{
		"hackrf_init": &c.init, "hackrf_exit": &c.exit, "hackrf_error_name": &c.errorName,
		"hackrf_device_list": &c.list, "hackrf_device_list_free": &c.freeList,
		"hackrf_open": &c.open, "hackrf_open_by_serial": &c.openBySerial, "hackrf_close": &c.closeDevice,
		"hackrf_set_sample_rate_manual": &c.setRate, "hackrf_set_freq": &c.setFrequency,
		"hackrf_compute_baseband_filter_bw": &c.nearestFilter, "hackrf_set_baseband_filter_bandwidth": &c.setFilter,
		"hackrf_set_txvga_gain": &c.setGain, "hackrf_set_amp_enable": &c.setAmplifier,
		"hackrf_start_tx": &c.start, "hackrf_is_streaming": &c.isStreaming, "hackrf_stop_tx": &c.stop,
	}, symbols{"hackrf_get_m0_state": &c.state})
})

// initHackRF leaves the call of exit to its caller.
func initHackRF() (*hackrfAPI, error) {
	c, err := loadHackRF()
	if err != nil {
		return nil, err
	}
	if code := c.init(); code != 0 {
		return nil, fmt.Errorf("libhackrf cannot reach the USB (%s).\n"+
			"Check that this machine or container has access to it", c.errorName(code))
	}
	return c, nil
}

func (c *hackrfAPI) check(doing string, code int32) error {
	if code == 0 {
		return nil
	}
	return fmt.Errorf("could not %s (%s)", doing, c.errorName(code))
}

func findHackRF() (found []Found, err error) {
	c, err := initHackRF()
	if err != nil {
		return nil, err
	}
	defer c.exit()
	list := c.list()
	if list == nil {
		return nil, nil
	}
	defer c.freeList(list)
	for _, serial := range unsafe.Slice(list.serials, list.count) {
		if serial == nil {
			found = append(found, Found{"", "HackRF, whose serial number cannot be read; check the udev rules"})
		} else {
			found = append(found, Found{goString(serial), "HackRF"})
		}
	}
	return found, nil
}

type hackrf struct {
	*hackrfAPI
	device uintptr
}

func openHackRF(r Request) (*Device, error) {
	gain, err := r.gainWithin(0, hackrfMaxGain)
	if err != nil {
		return nil, err
	}
	if r.Frequency < hackrfMinFrequency || r.Frequency > hackrfMaxFrequency {
		return nil, refusef("a HackRF cannot tune to %v.\nGive a frequency from 1 MHz to 6 GHz", r.Frequency)
	}
	c, err := initHackRF()
	if err != nil {
		return nil, err
	}
	h := &hackrf{hackrfAPI: c}
	if err := h.connect(r.Address); err != nil {
		c.exit()
		return nil, err
	}
	d := &Device{
		Format: newFormat(hackrfRate(r.Rate), pcm.S8, 2), Name: "the HackRF", driver: h,
		prefill:   hackrfBuffers * hackrfBufferSamples,
		Frequency: standard.Hertz(math.Round(float64(r.Frequency))), Gain: math.Floor(gain),
		Amplifier: r.Amplifier, link: hackrfLink,
	}
	d.Bandwidth = standard.Hertz(h.nearestFilter(uint32(d.Rate.Hertz())))
	if err := h.tune(d); err != nil {
		_ = h.close() // the first error says more
		return nil, fmt.Errorf("the HackRF %w.\n%s", err, checkTheCable)
	}
	return d, nil
}

func (h *hackrf) connect(serial string) error {
	var code int32
	if serial == "" {
		code = h.open(&h.device)
	} else {
		code = h.openBySerial(serial, &h.device)
	}
	switch {
	case code == 0:
		return nil
	case code != hackrfNotFound:
		return fmt.Errorf("the HackRF cannot be opened (%s).\nClose any other program that is using it",
			h.errorName(code))
	case serial != "":
		return fmt.Errorf("no HackRF has a serial number that ends in %s.\nSee cvbsgen list devices", serial)
	}
	return fmt.Errorf("no HackRF was found.\n%s", plugItIn)
}

// hackrfRate returns the nearest rate that the firmware can be told exactly.
func hackrfRate(asked standard.Rate) standard.Rate {
	hertz := min(max(asked.Hertz(), hackrfMinRate), hackrfMaxRate)
	if hertz == asked.Hertz() && asked.Rat().Denom().Int64() <= hackrfMaxDivider {
		return asked
	}
	return standard.NewRate(int64(hertz+0.5), 1)
}

func (h *hackrf) tune(d *Device) error {
	rate := d.Rate.Rat()
	return cmp.Or(
		h.check("set its rate", h.setRate(h.device, uint32(rate.Num().Int64()), uint32(rate.Denom().Int64()))),
		// Setting the rate narrows the filter to three quarters of it, which would take off the sound carrier.
		h.check("set its filter", h.setFilter(h.device, uint32(d.Bandwidth))),
		h.check("set its gain", h.setGain(h.device, uint32(d.Gain))),
		h.check("switch its amplifier", h.setAmplifier(h.device, d.Amplifier)),
		h.check("tune", h.setFrequency(h.device, uint64(d.Frequency))),
	)
}

func (h *hackrf) play(q *queue) error {
	// One buffer more than the bus holds empties the radio's own memory too. This
	// serves libraries that have no call to flush.
	tail := newTail(q, hackrfBuffers+1)
	supply := newCallback(func(t *hackrfTransfer) uintptr {
		tail.follow(q.read(unsafe.Slice(t.buffer, t.length)))
		t.validLength = t.length
		return 0
	})
	if err := h.check("start", h.start(h.device, supply, 0)); err != nil {
		return err
	}
	err := h.pollUntilDone(q, tail)
	return cmp.Or(err, h.check("stop", h.stop(h.device)))
}

func (h *hackrf) pollUntilDone(q *queue, tail *tail) error {
	poll := time.NewTicker(pollInterval)
	defer poll.Stop()
	for over := false; !over; {
		select {
		case <-q.stopped:
			return nil
		case <-tail.out:
			over = true
		case <-poll.C:
		}
		if h.isStreaming(h.device) != hackrfStreaming {
			return errLost
		}
		if state := new(hackrfState); h.state != nil && h.state(h.device, state) == 0 {
			q.reported.Store(int64(state.shortfalls))
		}
	}
	return nil
}

func (h *hackrf) close() error {
	defer h.exit()
	return h.check("close", h.closeDevice(h.device))
}
