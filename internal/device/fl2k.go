package device

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"runtime"
	"strconv"
	"sync"
	"sync/atomic"
	"time"

	"github.com/cvbsgen/cvbsgen/internal/file/pcm"
	"github.com/cvbsgen/cvbsgen/standard"
)

const (
	fl2kBufferSamples = 1280 * 1024
	// The library has four buffers on the bus and two spare, and asks for the
	// next before it has room for it.
	fl2kOnBus, fl2kAhead = 4, 3

	fl2kBusy = -6 // libusb's code, passed on

	installFL2K = "Install osmo-fl2k 0.2 or later from its source: " +
		"release 0.1.1, Debian's libosmo-fl2k0, cannot send on Linux 5.5 and later"
)

var fl2kLink = link{
	usbBytes: 3, rates: []valueRange{{Min: 70e6 / 9, Max: math.Inf(1)}},
	remedy: "Give it a USB 3 port with no hub and no other busy device",
}

// fl2kAPI is the part of osmo-fl2k.h that is used.
type fl2kAPI struct {
	count             func() uint32
	name              func(index uint32) string
	open              func(device *uintptr, index uint32) int32
	setRate           func(device uintptr, hertz uint32) int32
	rate              func(device uintptr) uint32
	start             func(device, callback, context uintptr, buffers uint32) int32
	stop, closeDevice func(device uintptr) int32
	// since02 is never called. It is nil in release 0.1.1, which has no I²C.
	since02 func()
}

type fl2kRequest struct {
	_             uintptr
	underflows, _ uint32
	_, failed, _  int32
	red, green, _ *byte
}

var loadFL2K = sync.OnceValues(func() (*fl2kAPI, error) {
	c := new(fl2kAPI)
	return c, library{"libosmo-fl2k", installFL2K, map[string][]string{
		"linux":   {"libosmo-fl2k.so.0"},
		"darwin":  onMacOS("libosmo-fl2k.0.dylib"),
		"windows": {"libosmo-fl2k.dll", "osmo-fl2k.dll"},
	}}.load(symbols{
		"fl2k_get_device_count": &c.count, "fl2k_get_device_name": &c.name,
		"fl2k_open": &c.open, "fl2k_close": &c.closeDevice,
		"fl2k_set_sample_rate": &c.setRate, "fl2k_get_sample_rate": &c.rate,
		"fl2k_start_tx": &c.start, "fl2k_stop_tx": &c.stop,
	}, symbols{"fl2k_i2c_read": &c.since02})
})

// outdated reports a library that sends to an endpoint of the adapter's second interface.
// Linux drops that endpoint as a duplicate since 5.5, and in the later updates of older
// kernels. Release 0.2 uses the first interface (osmo-fl2k a9f3771).
func (c *fl2kAPI) outdated() bool { return runtime.GOOS == "linux" && c.since02 == nil }

func findFL2K() (found []Found, err error) {
	c, err := loadFL2K()
	if err != nil {
		return nil, err
	}
	var caveat string
	if c.outdated() {
		caveat = "; on Linux 5.5 and later it needs libosmo-fl2k 0.2, and this is 0.1"
	}
	for i := range c.count() {
		found = append(found, Found{fmt.Sprint(i), c.name(i) + caveat})
	}
	return found, nil
}

// fl2k puts the first channel on the red DAC, and any second on the green.
type fl2k struct {
	*fl2kAPI
	device  uintptr
	hertz   uint32
	gone    bool
	samples []byte
	dacs    [2][]byte
	pins    runtime.Pinner
	// sending is set once a transfer is known to have reached the adapter.
	sending atomic.Bool
}

func openFL2K(r Request) (*Device, error) {
	index, err := strconv.ParseUint(cmp.Or(r.Address, "0"), 10, 16)
	if err != nil {
		return nil, refusef("%q is not the index of an FL2K.\nGive a number from 0; see cvbsgen list devices",
			r.Address)
	}
	c, err := loadFL2K()
	if err != nil {
		return nil, err
	}
	f := &fl2k{fl2kAPI: c, hertz: uint32(min(r.Rate.Hertz()+0.5, math.MaxInt32))}
	if err := f.connect(uint32(index)); err != nil {
		return nil, err
	}
	code := c.setRate(f.device, f.hertz)
	rate := fl2kRate(c.rate(f.device))
	// The adapter waits for the start at its lowest rate, as the library leaves it.
	if code < 0 || rate.IsZero() || c.setRate(f.device, 1) < 0 {
		c.closeDevice(f.device)
		return nil, fmt.Errorf("the FL2K could not set its rate.\n%s", checkTheCable)
	}
	return &Device{
		Format: newFormat(rate, pcm.U8, r.Channels), Name: "the FL2K", driver: f,
		prefill: fl2kAhead * fl2kBufferSamples, advice: f.advice, link: fl2kLink,
	}, nil
}

// advice is the remedy for a stall.
func (f *fl2k) advice() string {
	if f.outdated() && !f.sending.Load() {
		return installFL2K
	}
	return "Use a USB 3 port, and on Linux write 0 to /sys/module/usbcore/parameters/usbfs_memory_mb"
}

func (f *fl2k) connect(index uint32) error {
	switch count := f.count(); {
	case count == 0:
		return fmt.Errorf("no FL2K was found.\n%s", plugItIn)
	case index >= count:
		return fmt.Errorf("there is no FL2K %d; the last is %d.\nSee cvbsgen list devices", index, count-1)
	}
	switch code := f.open(&f.device, index); {
	case code == fl2kBusy:
		return errors.New("the FL2K is busy.\nClose any other program that is using it")
	case code < 0:
		return fmt.Errorf("the FL2K cannot be opened (error %d).\n%s", code, plugItIn)
	}
	return nil
}

// fl2kRate recovers the synthesiser's rate, 10 MHz × N/D, from the library's
// figure. That is up to 16 Hz low, and such rates lie over 2 kHz apart.
func fl2kRate(reported uint32) standard.Rate {
	const reference, maxDivider, truncation = 10_000_000, 63, 20
	for d := int64(1); d <= maxDivider; d++ {
		n := (int64(reported)*d + reference/2) / reference
		if rate := standard.NewRate(reference*n, d); math.Abs(float64(rate.Hertz())-float64(reported)) < truncation {
			return rate
		}
	}
	return standard.NewRate(int64(reported), 1)
}

// fl2kRun is what the library's thread works with.
type fl2kRun struct {
	*fl2k
	queue *queue
	tail  *tail
	lost  chan struct{}
	// Closing park asks the thread to wait in its next callback, and parked is closed when it does.
	park, parked chan struct{}
	starved      bool
	// gaps counts the times that the source was late, and replays the buffers that the library sent twice.
	gaps, replays int64
	supplied      int64
}

func (f *fl2k) play(q *queue) error {
	// The library reads these after the callback has returned.
	for i := range f.dacs {
		f.dacs[i] = make([]byte, fl2kBufferSamples)
		f.pins.Pin(&f.dacs[i][0])
	}
	f.samples = f.dacs[0]
	if q.format.Channels == 2 {
		f.samples = make([]byte, 2*fl2kBufferSamples)
	}
	run := &fl2kRun{fl2k: f, queue: q, tail: newTail(q, fl2kOnBus+fl2kAhead)}
	run.lost, run.park, run.parked = make(chan struct{}), make(chan struct{}), make(chan struct{})
	if code := f.start(f.device, newCallback(run.supply), 0, fl2kOnBus); code < 0 {
		return fmt.Errorf("could not start (error %d)", code)
	}
	if f.setRate(f.device, f.hertz) < 0 {
		return cmp.Or(run.end(), errors.New("could not set its rate"))
	}
	select {
	case <-q.stopped:
	case <-run.tail.out:
	case <-run.lost:
	}
	return run.end()
}

// end stops the library. Release 0.1.1 frees its buffers without waiting for the
// thread that fills them, so that thread is first caught in a callback, for good.
func (r *fl2kRun) end() error {
	const longestBuffer = 250 * time.Millisecond
	if r.since02 == nil {
		close(r.park)
		select {
		case <-r.parked:
		case <-r.lost:
		case <-time.After(longestBuffer):
		}
	}
	if r.gone = closed(r.lost); r.gone {
		return errLost
	}
	r.stop(r.device)
	return nil
}

// supply is the callback. It never waits for the source: an adapter that was
// unplugged meanwhile would have it return into freed memory.
func (r *fl2kRun) supply(request *fl2kRequest) uintptr {
	if request.failed != 0 {
		if !closed(r.lost) {
			close(r.lost)
		}
		return 0
	}
	if closed(r.park) {
		close(r.parked)
		select {}
	}
	// The library does not report a transfer that the kernel refuses, but then it
	// replays nothing, and takes no more buffers than it has.
	const ownBuffers = fl2kOnBus + 2
	r.supplied++
	r.sending.Store(r.supplied > ownBuffers || request.underflows > 0)
	r.fill(int64(request.underflows))

	request.red = &r.dacs[0][0]
	if r.queue.format.Channels == 2 {
		for i := range fl2kBufferSamples {
			r.dacs[0][i], r.dacs[1][i] = r.samples[2*i], r.samples[2*i+1]
		}
		request.green = &r.dacs[1][0]
	}
	return 0
}

// fill gets the next samples, or zeros if they are late. Zeros and replays cross the link as
// samples do, so the meter counts them.
func (r *fl2kRun) fill(replays int64) {
	if replays > r.replays {
		r.queue.bypass(int(replays-r.replays) * len(r.samples))
		r.replays = replays
	}
	ready := r.queue.ready(len(r.samples))
	if ready {
		r.tail.follow(r.queue.read(r.samples))
	} else {
		clear(r.samples)
		r.queue.bypass(len(r.samples))
	}
	if !ready && !r.starved {
		r.gaps++
	}
	r.starved = !ready
	r.queue.reported.Store(r.replays + r.gaps)
}

// close leaves a lost adapter open, since the library would free it under its
// own threads. The buffers stay pinned, and the callback keeps the pins alive.
func (f *fl2k) close() error {
	if f.gone {
		return nil
	}
	if code := f.closeDevice(f.device); code < 0 {
		return fmt.Errorf("could not close (error %d)", code)
	}
	return nil
}
