package ffmpeg

import (
	"bytes"
	"errors"
	"io"
	"sync"
	"time"
)

// headSize is the most of a stream that is probed.
const headSize = 2 << 20

// head collects the beginning of a stream, which may come slowly, and then gives the whole stream.
type head struct {
	source io.Reader

	mutex sync.Mutex
	data  []byte
	last  bool // no more is wanted
	err   error
	done  chan struct{} // closed once nothing reads the source for it
}

func collectHead(source io.Reader) *head {
	h := &head{source: source, done: make(chan struct{})}
	go func() {
		defer close(h.done)
		for piece, more := make([]byte, 64<<10), true; more; {
			n, err := source.Read(piece[:min(len(piece), headSize-len(h.data))])
			h.mutex.Lock()
			h.data, h.err = append(h.data, piece[:n]...), err
			more = err == nil && !h.last && len(h.data) < headSize
			h.mutex.Unlock()
		}
	}()
	return h
}

// await returns what has come when the head is complete or the time is up. A nil timeout never is.
func (h *head) await(timeout <-chan time.Time) (data []byte, complete bool, err error) {
	select {
	case <-h.done:
		complete = true
	case <-timeout:
	}
	h.mutex.Lock()
	defer h.mutex.Unlock()
	if !errors.Is(h.err, io.EOF) {
		err = h.err
	}
	return h.data, complete, err
}

// stream stops collecting, and returns the stream from its start. It does not wait for a read that is under way.
func (h *head) stream() io.Reader {
	h.mutex.Lock()
	defer h.mutex.Unlock()
	h.last = true
	return io.MultiReader(bytes.NewReader(h.data), &rest{head: h, from: len(h.data)})
}

// rest is the part of a stream that follows what had been collected.
type rest struct {
	*head
	from int
}

func (r *rest) Read(p []byte) (int, error) {
	<-r.done
	if n := copy(p, r.data[r.from:]); n > 0 {
		r.from += n
		return n, nil
	} else if r.err != nil {
		return 0, r.err
	}
	return r.source.Read(p)
}
