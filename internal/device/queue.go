package device

import (
	"errors"
	"io"
	"sync"
	"sync/atomic"
	"time"

	"github.com/cvbsgen/cvbsgen/standard"
)

// queue is a ring of samples between a source and a driver, each on its own
// thread. The driver gets whole buffers, filled out with zeros after the end.
type queue struct {
	format  Format
	ring    []byte
	length  int // bytes that it holds once the device has started
	created time.Time
	// primed is closed once the ring is first full, or the source has ended.
	primed, stopped chan struct{}
	// reported is the underruns that the driver knows of, and clipped the samples that it has limited.
	reported, clipped atomic.Int64

	mutex          sync.Mutex
	changed        *sync.Cond
	written, taken int64 // bytes
	end            error // why no more will be written
	starving       bool  // the driver is waiting for the source
	alive          bool  // the driver has come for samples
	late           int64 // times that the source held it up until, by the clock, it ran dry
	meter          meter
}

// newQueue returns a queue of so many samples, which holds prefill more until the device starts.
func newQueue(f Format, samples, prefill int) *queue {
	q := &queue{
		format:  f,
		length:  samples * f.stride(),
		ring:    make([]byte, (samples+prefill)*f.stride()),
		created: time.Now(),
	}
	q.primed, q.stopped = make(chan struct{}), make(chan struct{})
	q.changed = sync.NewCond(&q.mutex)
	return q
}

// fill reads the source until it ends or the queue is stopped. Its reads are
// short, since they add to the latency, unless the source needs more room.
func (q *queue) fill(source io.Reader) {
	const readLength, largestRead = 0.02, 1 << 26 // seconds, bytes
	prime := sync.OnceFunc(func() { close(q.primed) })
	defer prime()
	buffer := make([]byte, q.format.samples(readLength)*q.format.stride())
	for {
		n, err := source.Read(buffer)
		if errors.Is(err, io.ErrShortBuffer) && len(buffer) < largestRead {
			buffer = make([]byte, 2*len(buffer))
		} else if !q.put(buffer[:n], err, prime) {
			return
		}
	}
}

// put adds the result of a read, waiting for room. It reports whether more is wanted.
func (q *queue) put(p []byte, end error, whenFull func()) bool {
	q.mutex.Lock()
	defer q.mutex.Unlock()
	for len(p) > 0 && !closed(q.stopped) {
		free := int(max(int64(len(q.ring))-q.written, int64(q.length-q.held())))
		if free <= 0 {
			whenFull()
			q.changed.Wait()
			continue
		}
		copied := copy(q.ring[q.written%int64(len(q.ring)):], p[:min(len(p), free)])
		p, q.written = p[copied:], q.written+int64(copied)
		q.changed.Broadcast()
	}
	q.end = end
	q.changed.Broadcast()
	return end == nil && !closed(q.stopped)
}

func (q *queue) held() int { return int(q.written - q.taken) }

// read fills p, waiting for the source if it must. It returns how many of the
// bytes are signal: fewer than all only at the end, or once the queue is stopped.
func (q *queue) read(p []byte) (n int) {
	q.mutex.Lock()
	defer q.mutex.Unlock()
	waited := false
	for n < len(p) && !closed(q.stopped) && (q.held() > 0 || q.end == nil) {
		if q.held() == 0 {
			waited, q.starving = true, true
			began := time.Now()
			q.changed.Wait()
			q.meter.excuse(time.Since(began))
			continue
		}
		from := q.ring[q.taken%int64(len(q.ring)):]
		copied := copy(p[n:], from[:min(len(from), q.held())])
		n, q.taken = n+copied, q.taken+int64(copied)
		q.changed.Broadcast()
	}
	clear(p[n:])
	if waited && n > 0 && q.meter.dry(time.Now()) {
		q.late++
	}
	q.handOver(len(p))
	return n
}

// handOver tells the watchdog and the meter that the device has taken so many bytes.
func (q *queue) handOver(bytes int) {
	q.starving, q.alive = false, true
	if !closed(q.stopped) {
		q.meter.record(time.Now(), q.lasts(bytes))
	}
}

// bypass notes that the device has taken so many bytes that did not come from the queue.
func (q *queue) bypass(bytes int) {
	q.mutex.Lock()
	defer q.mutex.Unlock()
	q.handOver(bytes)
}

// beat gives the meter its heartbeat until the queue is stopped.
func (q *queue) beat() {
	beats := time.NewTicker(heartbeat)
	defer beats.Stop()
	for {
		select {
		case <-q.stopped:
			return
		case <-beats.C:
		}
		q.mutex.Lock()
		q.meter.awake(time.Now())
		q.mutex.Unlock()
	}
}

// buffered returns how much, by the clock, the device has buffered now, and the most that it has had.
func (q *queue) buffered() (now, depth time.Duration) {
	q.mutex.Lock()
	defer q.mutex.Unlock()
	return time.Until(q.meter.runsDry), q.meter.depth
}

// inDoubt is as [meter.inDoubt].
func (q *queue) inDoubt() bool {
	q.mutex.Lock()
	defer q.mutex.Unlock()
	return q.meter.inDoubt()
}

func (q *queue) verdict() verdict {
	q.mutex.Lock()
	defer q.mutex.Unlock()
	return q.meter.verdict
}

func (q *queue) seconds(bytes int64) standard.Seconds {
	return standard.Seconds(bytes/int64(q.format.stride())) * q.format.Rate.Period()
}

func (q *queue) lasts(bytes int) time.Duration {
	return time.Duration(float64(q.seconds(int64(bytes))) * float64(time.Second))
}

// ready reports whether so many bytes can be taken without waiting.
func (q *queue) ready(bytes int) bool {
	q.mutex.Lock()
	defer q.mutex.Unlock()
	return q.held() >= bytes || q.end != nil
}

// slack is as [Device.Slack].
func (q *queue) slack() time.Duration {
	const grace = time.Second // for a live source to fill the queue
	q.mutex.Lock()
	defer q.mutex.Unlock()
	if !closed(q.primed) {
		return time.Until(q.created.Add(grace + q.lasts(len(q.ring))))
	}
	return q.lasts(q.held() - q.length/2)
}

func (q *queue) holdsAny() bool {
	q.mutex.Lock()
	defer q.mutex.Unlock()
	return q.held() >= q.format.stride()
}

// responded reports whether the device has shown life since it was last asked,
// or is itself waiting for the source.
func (q *queue) responded() bool {
	q.mutex.Lock()
	defer q.mutex.Unlock()
	alive := q.alive || q.starving
	q.alive = false
	return alive
}

func (q *queue) report() Report {
	q.mutex.Lock()
	defer q.mutex.Unlock()
	underruns := max(q.reported.Load(), q.late, q.meter.absences)
	return Report{Sent: q.seconds(q.taken), Underruns: underruns, Clipped: q.clipped.Load()}
}

// failure returns the error of the source, if it has had one.
func (q *queue) failure() error {
	q.mutex.Lock()
	defer q.mutex.Unlock()
	if errors.Is(q.end, io.EOF) {
		return nil
	}
	return q.end
}

// stop releases both sides. It is called once.
func (q *queue) stop() {
	q.mutex.Lock()
	defer q.mutex.Unlock()
	close(q.stopped)
	q.changed.Broadcast()
}

func closed(event <-chan struct{}) bool {
	select {
	case <-event:
		return true
	default:
		return false
	}
}
