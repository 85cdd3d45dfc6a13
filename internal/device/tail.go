package device

import "time"

// tail follows the last samples through a library that cannot be drained, by
// counting the empty buffers that it takes after them.
type tail struct {
	queue   *queue
	buffers int
	out     chan struct{} // closed when the samples have left the device
}

func newTail(q *queue, buffers int) *tail { return &tail{q, buffers, make(chan struct{})} }

// follow takes the number of signal bytes in each buffer. A short run goes on until the
// meter has decided whether a device that seems slow really is.
func (t *tail) follow(signal int) {
	if signal > 0 || closed(t.out) {
		return
	}
	t.buffers--
	if t.buffers <= 0 && !t.queue.inDoubt() {
		close(t.out)
	}
}

// flush writes zeros until the last sample has left a FIFO of unknown depth. That takes as
// many as the device has ever had buffered, and a margin for its having started late.
func flush(q *queue, buffer []byte, write func(last bool) error) error {
	const (
		// SoapyHackRF starts four buffers late.
		marginBuffers, marginTime = 8, 250 * time.Millisecond
		// A driver that never pushes back is given no more than this ahead of the clock.
		mostAhead = time.Second
	)
	each := q.lasts(len(buffer))
	margin := newTail(q, max(marginBuffers, int(marginTime/each)))
	buffered, _ := q.buffered()
	ceiling := max(buffered, mostAhead)
	for sent := time.Duration(0); !closed(margin.out) && !closed(q.stopped); {
		q.read(buffer)
		buffered, depth := q.buffered()
		if sent < depth {
			sent += each
		} else {
			margin.follow(0)
		}
		if err := write(closed(margin.out)); err != nil {
			return err
		}
		if buffered > ceiling {
			select {
			case <-time.After(buffered - ceiling):
			case <-q.stopped:
			}
		}
	}
	return nil
}
