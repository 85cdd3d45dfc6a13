package device

import (
	"fmt"
	"runtime"
	"time"
	"unsafe"
)

func (s *soapy) play(q *queue) error {
	return onOneThread(func() error {
		if err := s.cause(s.activate(s.device, s.stream, 0, 0, 0)); err != nil {
			return fmt.Errorf("could not start (%w)", err)
		}
		s.active = true
		if err := s.startAmplifier(); err != nil {
			return fmt.Errorf("could not switch its amplifier on (%w)", err)
		}
		const smallest, largest = 1 << 10, 1 << 20 // samples in a write
		mtu := int(min(max(s.mtu(s.device, s.stream), smallest), largest))
		run := &soapyRun{soapy: s, queue: q, buffer: make([]byte, mtu*q.format.stride())}
		var pins runtime.Pinner
		defer pins.Unpin()
		pins.Pin(&run.buffer[0])

		if err := run.sendSignal(); err != nil {
			return err
		}
		return flush(q, run.buffer, run.writeBuffer)
	})
}

// soapyRun is an active stream.
type soapyRun struct {
	*soapy
	queue  *queue
	buffer []byte
	// underflows counts those that the driver has reported since it was last zeroed.
	underflows int64
	noStatus   bool
}

// sendSignal returns when the driver has the whole signal, and a buffer of zeros to push
// out one that is part full. Only an underflow between those writes is a gap in the signal.
// SoapyHackRF always has one before them: it starts on empty buffers, even if it is
// written to before it is activated.
func (r *soapyRun) sendSignal() error {
	q := r.queue
	var polled time.Time
	for ended := false; !ended && !closed(q.stopped); {
		ended = q.read(r.buffer) == 0
		if q.format.Scale != q.format.Type.FullScale() {
			q.clipped.Add(saturate(r.buffer, int16(q.format.Scale.CodesPerVolt)))
		}
		if err := r.writeBuffer(false); err != nil {
			return err
		}
		if ended || time.Since(polled) >= pollInterval {
			r.pollStatus()
			if polled.IsZero() {
				r.underflows = 0
			}
			polled = time.Now()
			q.reported.Store(r.underflows)
		}
	}
	return nil
}

// saturate limits 16-bit codes to the range of a narrower converter, in which
// they would wrap. It returns how many it changed.
func saturate(buffer []byte, highest int16) (clipped int64) {
	codes := unsafe.Slice((*int16)(unsafe.Pointer(&buffer[0])), len(buffer)/2)
	for i, code := range codes {
		if limited := min(max(code, -highest-1), highest); limited != code {
			codes[i] = limited
			clipped++
		}
	}
	return clipped
}

func (r *soapyRun) writeBuffer(last bool) error {
	const timeout = 100_000 // µs
	stride := r.queue.format.stride()
	for rest := r.buffer; len(rest) > 0 && !closed(r.queue.stopped); {
		var flags int32
		if last {
			flags = soapyEndBurst
		}
		switch n := r.write(r.device, r.stream, new(&rest[0]), uint(len(rest)/stride), &flags, 0, timeout); {
		case n >= 0:
			rest = rest[min(int(n)*stride, len(rest)):]
		case n == soapyUnderflow:
			r.underflows++
		case n != soapyTimeout:
			return fmt.Errorf("%w (%w)", errLost, r.cause(n))
		}
	}
	return nil
}

func (r *soapyRun) pollStatus() {
	const mostEvents = 64 // so that a driver that always has one cannot hold up the samples
	for i := 0; i < mostEvents && !r.noStatus; i++ {
		code := r.status(r.device, r.stream, new(uint), new(int32), new(int64), 0)
		r.noStatus = code == soapyNotSupported
		if code != soapyUnderflow {
			return
		}
		r.underflows++
	}
}
