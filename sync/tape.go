package sync

import "io"

// Reader is a source of samples in the manner of [io.Reader].
type Reader interface {
	Read(samples []float32) (n int, err error)
}

// tape is a window that slides along a signal.
type tape struct {
	source  Reader
	samples []float32
	first   int64 // the place of samples[0] in the signal
	needed  int64 // samples before this one may be dropped
	err     error // what ended the source
	padded  []float32
}

func (t *tape) end() int64 { return t.first + int64(len(t.samples)) }

// reach reads up to a sample, and reports whether the signal is that long.
func (t *tape) reach(end int64) bool {
	const (
		readSize = 1 << 15
		maxIdle  = 100
	)
	for idle := 0; t.end() < end && t.err == nil; idle++ {
		t.makeRoom(readSize)
		var n int
		n, t.err = t.source.Read(t.samples[len(t.samples):][:readSize])
		if t.samples = t.samples[:len(t.samples)+n]; n > 0 {
			idle = 0
		} else if idle == maxIdle && t.err == nil {
			t.err = io.ErrNoProgress
		}
	}
	return t.end() >= end
}

func (t *tape) makeRoom(n int) {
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

// slice returns n samples from the given one, until the next call. Beyond
// either end the signal stays at its last value.
func (t *tape) slice(from int64, n int) []float32 {
	if t.reach(from+int64(n)) && from >= t.first {
		return t.samples[from-t.first:][:n]
	}
	t.padded = t.padded[:0]
	for i := range int64(n) {
		var v float32
		if len(t.samples) > 0 {
			v = t.samples[min(max(from+i, t.first), t.end()-1)-t.first]
		}
		t.padded = append(t.padded, v)
	}
	return t.padded
}
