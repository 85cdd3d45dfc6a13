package parallel

import (
	"fmt"
	"io/fs"
	"sync"
)

// Guard lets one goroutine close an input while another may be stuck in reading it.
type Guard struct {
	release func() error

	mutex           sync.Mutex
	reading, closed bool
}

// NewGuard returns a guard that calls release once, when it is closed and no read is under way.
func NewGuard(release func() error) *Guard { return &Guard{release: sync.OnceValue(release)} }

// Read calls read, unless the guard is closed.
func (g *Guard) Read(read func() (int, error)) (int, error) {
	if !g.setReading(true) {
		return 0, fmt.Errorf("the signal cannot be read (%w); generate or open it again", fs.ErrClosed)
	}
	n, err := read()
	if !g.setReading(false) {
		_ = g.release() // Close has returned, so nobody is left to tell
	}
	return n, err
}

func (g *Guard) setReading(reading bool) (open bool) {
	g.mutex.Lock()
	defer g.mutex.Unlock()
	g.reading = reading && !g.closed
	return !g.closed
}

// Close does not wait for a read. It may be called again.
func (g *Guard) Close() error {
	g.mutex.Lock()
	reading := g.reading
	g.closed = true
	g.mutex.Unlock()
	if reading {
		return nil
	}
	return g.release()
}
