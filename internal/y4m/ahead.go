package y4m

import (
	"errors"
	"io"
	"time"
)

// Frame is the planes of one frame: Y′, Cb and Cr.
type Frame struct {
	Planes [3][]byte
	// Count is the number of frames up to and including this one.
	Count  int64
	memory []byte
}

// Ahead reads on a goroutine of its own, so that the next frame arrives while
// the current one is in use.
type Ahead struct {
	Frame // the current one

	requests chan request
	results  chan result
	waiting  bool   // for the result of a request
	next     result // that has arrived, and is not yet current
}

type request struct {
	frame int64
	spare []byte
}

type result struct {
	Frame // with a Count of 0 if there was no further frame
	err   error
}

// NewAhead takes over a reader. Close ends its goroutine.
func NewAhead(r *Reader) *Ahead {
	a := &Ahead{requests: make(chan request, 1), results: make(chan result, 1)}
	go func() {
		for asked := range a.requests {
			a.results <- r.fetch(asked)
		}
	}()
	return a
}

func (r *Reader) fetch(asked request) (got result) {
	before := r.read
	r.frame = asked.spare
	if got.err = r.ReadTo(asked.frame); r.read > before && (got.err == nil || errors.Is(got.err, io.EOF)) {
		got.Planes, got.Count = [3][]byte{r.Plane(0), r.Plane(1), r.Plane(2)}, r.read
	}
	got.memory = r.frame
	return got
}

// Expect starts to read frame n, which lies ahead, unless one is on its way already.
func (a *Ahead) Expect(n int64) {
	if !a.waiting && a.next.Count == 0 && a.next.err == nil {
		a.requests <- request{n, a.next.memory}
		a.waiting = true
	}
}

// Await reports whether Has would return at once, after waiting as long as patience says.
func (a *Ahead) Await(n int64, patience func() time.Duration) bool {
	if n < a.Count {
		return true
	}
	if a.Expect(n); a.waiting && len(a.results) == 0 {
		select {
		case a.next = <-a.results:
			a.waiting = false
		case <-time.After(patience()):
			return false
		}
	}
	return true
}

// Has reports whether the stream reaches frame n, which must be no later than
// the one that is expected.
func (a *Ahead) Has(n int64) (bool, error) {
	if n < a.Count {
		return true, nil
	}
	a.Expect(n)
	if a.waiting {
		a.next, a.waiting = <-a.results, false
	}
	if a.next.err != nil && !errors.Is(a.next.err, io.EOF) {
		return false, a.next.err
	}
	return n < a.next.Count, nil
}

// ReadTo makes frame n current, or the last frame if the stream is shorter.
func (a *Ahead) ReadTo(n int64) error {
	for n >= a.Count {
		if _, err := a.Has(n); err != nil || a.next.Count == 0 {
			return err
		}
		a.Frame, a.next.Frame = a.next.Frame, Frame{memory: a.memory}
	}
	return nil
}

// Close does not wait: the goroutine ends once any read under way returns.
func (a *Ahead) Close() { close(a.requests) }
