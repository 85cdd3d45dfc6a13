package device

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
