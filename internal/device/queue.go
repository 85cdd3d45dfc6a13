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
	format Format
	ring   []byte
	// primed is closed once the ring is first full, or the source has ended.
	primed, stopped chan struct{}
	// reported is the underruns that the driver knows of, and clipped the samples that it has limited.
	reported, clipped atomic.Int64

	mutex          sync.Mutex
	changed        *sync.Cond
	written, taken int64     // bytes
	end            error     // why no more will be written
	starving       bool      // the driver is waiting for the source
	alive          bool      // the driver has come for samples
	runsDry        time.Time // when, by the clock, the device will have played all that it has
	late           int64     // times that the source held it up beyond that
}

// ringParts is how many reads of the source fill the ring.
const ringParts = 16

func newQueue(f Format, samples int) *queue {
	q := &queue{format: f, primed: make(chan struct{}), stopped: make(chan struct{})}
	q.ring = make([]byte, (samples+ringParts-1)/ringParts*ringParts*f.stride())
	q.changed = sync.NewCond(&q.mutex)
	return q
}

// fill reads the source until it ends or the queue is stopped.
func (q *queue) fill(source io.Reader) {
	prime := sync.OnceFunc(func() { close(q.primed) })
	defer prime()
	for room := q.room(prime); room != nil; room = q.room(prime) {
		n, err := source.Read(room)
		q.mutex.Lock()
		q.written, q.end = q.written+int64(n), err
		q.mutex.Unlock()
		q.changed.Broadcast()
	}
}

// room waits for the next part of the ring to be free. It is nil at the end.
func (q *queue) room(whenFull func()) []byte {
	q.mutex.Lock()
	defer q.mutex.Unlock()
	at, part := int(q.written%int64(len(q.ring))), len(q.ring)/ringParts
	size := part - at%part
	for q.end == nil && !closed(q.stopped) {
		if len(q.ring)-q.held() >= size {
			return q.ring[at : at+size]
		}
		whenFull()
		q.changed.Wait()
	}
	return nil
}

func (q *queue) held() int { return int(q.written - q.taken) }

// take fills p, waiting for the source if it must. It returns how many of the
// bytes are signal: fewer than all only at the end, or once the queue is stopped.
func (q *queue) take(p []byte) (n int) {
	q.mutex.Lock()
	defer q.mutex.Unlock()
	waited := false
	for n < len(p) && !closed(q.stopped) && (q.held() > 0 || q.end == nil) {
		if q.held() == 0 {
			waited, q.starving = true, true
			q.changed.Wait()
			continue
		}
		from := q.ring[q.taken%int64(len(q.ring)):]
		copied := copy(p[n:], from[:min(len(from), q.held())])
		n, q.taken = n+copied, q.taken+int64(copied)
		q.changed.Broadcast()
	}
	clear(p[n:])
	q.handOver(n, waited)
	return n
}

// handOver keeps time for the watchdog, and for devices that count no underruns.
func (q *queue) handOver(bytes int, waited bool) {
	q.starving, q.alive = false, true
	if now := time.Now(); now.After(q.runsDry) {
		if waited && bytes > 0 && !q.runsDry.IsZero() {
			q.late++
		}
		q.runsDry = now
	}
	q.runsDry = q.runsDry.Add(time.Duration(float64(q.duration(int64(bytes))) * float64(time.Second)))
}

func (q *queue) duration(bytes int64) standard.Seconds {
	return standard.Seconds(bytes/int64(q.format.stride())) * q.format.Rate.Period()
}

// ready reports whether so many bytes can be taken without waiting. Asking is a
// sign of life.
func (q *queue) ready(bytes int) bool {
	q.mutex.Lock()
	defer q.mutex.Unlock()
	q.alive = true
	return q.held() >= bytes || q.end != nil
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
	return Report{Sent: q.duration(q.taken), Underruns: max(q.reported.Load(), q.late), Clipped: q.clipped.Load()}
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

// tail follows the last samples through a library that cannot be drained, by
// counting the empty buffers that it takes after them.
type tail struct {
	buffers int
	out     chan struct{} // closed when the samples have left the device
}

func newTail(buffers int) *tail { return &tail{buffers, make(chan struct{})} }

// follow is told the bytes of signal in each buffer.
func (t *tail) follow(signal int) {
	if signal > 0 {
		return
	}
	if t.buffers--; t.buffers == 0 {
		close(t.out)
	}
}
