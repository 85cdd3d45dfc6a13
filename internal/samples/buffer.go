// Package samples works on long signals in bounded memory: a window that slides
// along one, a resampler, and a filter that passes one through stages on several threads.
package samples

import "io"

// Reader is a source of samples in the manner of [io.Reader].
type Reader interface {
	Read(samples []float32) (n int, err error)
}

// Buffer is a window that slides along a signal.
type Buffer struct {
	source  Reader
	samples []float32
	first   int64 // the place of samples[0] in the signal
	needed  int64 // samples before this one may be dropped
	err     error // what ended the source
	padded  []float32
	// leastRead is zero where reading ahead would add to the latency.
	leastRead int
}

// mostRead holds a field at the usual rates, so that an encoder can share it among threads.
const mostRead = 1 << 20

// NewBuffer returns a buffer at the start of a signal.
func NewBuffer(source Reader) Buffer { return Buffer{source: source, leastRead: 1 << 15} }

// End returns the number of samples read so far.
func (t *Buffer) End() int64 { return t.first + int64(len(t.samples)) }

// Err returns what ended the source, or nil if it has not ended.
func (t *Buffer) Err() error { return t.err }

// Release lets the samples before a place be dropped.
func (t *Buffer) Release(before int64) { t.needed = before }

// Reach reads up to a sample, and reports whether the signal is that long.
func (t *Buffer) Reach(end int64) bool {
	const maxIdle = 100
	for idle := 0; t.End() < end && t.err == nil; idle++ {
		size := int(min(max(end-t.End(), int64(t.leastRead)), mostRead))
		t.makeRoom(size)
		var n int
		n, t.err = t.source.Read(t.samples[len(t.samples):][:size])
		if t.samples = t.samples[:len(t.samples)+n]; n > 0 {
			idle = 0
		} else if idle == maxIdle && t.err == nil {
			t.err = io.ErrNoProgress
		}
	}
	return t.End() >= end
}

func (t *Buffer) makeRoom(n int) {
	if cap(t.samples)-len(t.samples) >= n {
		return
	}
	drop := int(min(max(t.needed-t.first, 0), int64(len(t.samples))))
	kept, room := t.samples[drop:], t.samples[:0]
	if size := len(kept) + n; 3*size/2 > cap(room) {
		room = make([]float32, 0, 2*size)
	}
	room = append(room, kept...)
	t.samples, t.first = room, t.first+int64(drop)
}

// Slice returns n samples from the given one, until the next call. Beyond
// either end the signal stays at its last value.
func (t *Buffer) Slice(from int64, n int) []float32 {
	if t.Reach(from+int64(n)) && from >= t.first {
		return t.samples[from-t.first:][:n]
	}
	t.padded = t.padded[:0]
	for i := range int64(n) {
		var v float32
		if len(t.samples) > 0 {
			v = t.samples[min(max(from+i, t.first), t.End()-1)-t.first]
		}
		t.padded = append(t.padded, v)
	}
	return t.padded
}
