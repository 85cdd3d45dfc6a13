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
	first   int64 // the index of samples[0] in the signal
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
func (b *Buffer) End() int64 { return b.first + int64(len(b.samples)) }

// Err returns what ended the source, or nil if it has not ended.
func (b *Buffer) Err() error { return b.err }

// Release lets the samples before an index be dropped.
func (b *Buffer) Release(before int64) { b.needed = before }

// Reach reads up to a sample, and reports whether the signal is that long.
func (b *Buffer) Reach(end int64) bool {
	const maxIdle = 100
	for idle := 0; b.End() < end && b.err == nil; idle++ {
		size := int(min(max(end-b.End(), int64(b.leastRead)), mostRead))
		b.makeRoom(size)
		var n int
		n, b.err = b.source.Read(b.samples[len(b.samples):][:size])
		b.samples = b.samples[:len(b.samples)+n]
		if n > 0 {
			idle = 0
		} else if idle == maxIdle && b.err == nil {
			b.err = io.ErrNoProgress
		}
	}
	return b.End() >= end
}

func (b *Buffer) makeRoom(n int) {
	if cap(b.samples)-len(b.samples) >= n {
		return
	}
	drop := int(min(max(b.needed-b.first, 0), int64(len(b.samples))))
	kept, room := b.samples[drop:], b.samples[:0]
	if size := len(kept) + n; 3*size/2 > cap(room) {
		room = make([]float32, 0, 2*size)
	}
	room = append(room, kept...)
	b.samples, b.first = room, b.first+int64(drop)
}

// Slice returns n samples from the given one, until the next call. Beyond
// either end the signal stays at its last value.
func (b *Buffer) Slice(from int64, n int) []float32 {
	if b.Reach(from+int64(n)) && from >= b.first {
		return b.samples[from-b.first:][:n]
	}
	b.padded = b.padded[:0]
	for i := range int64(n) {
		var v float32
		if len(b.samples) > 0 {
			v = b.samples[min(max(from+i, b.first), b.End()-1)-b.first]
		}
		b.padded = append(b.padded, v)
	}
	return b.padded
}
