package samples

import "slices"

// Window holds a stretch of a signal that is made as it is needed. It never slides back.
type Window struct {
	first   int64
	samples []float32
}

// End returns the index after the last sample.
func (w *Window) End() int64 { return w.first + int64(len(w.samples)) }

// Slide drops what lies before one index and makes room up to another. It returns
// that room, for the caller to fill, and where it begins.
func (w *Window) Slide(from, to int64) (room []float32, at int64) {
	if len(w.samples) == 0 || from > w.End() {
		w.first, w.samples = from, w.samples[:0]
	} else if from > w.first {
		w.first, w.samples = from, slices.Delete(w.samples, 0, int(from-w.first))
	}
	at, kept := w.End(), len(w.samples)
	n := int(max(to-at, 0))
	w.samples = slices.Grow(w.samples, n)[:kept+n]
	return w.samples[kept:], at
}

// From returns the samples from an index on, which lies in the window.
func (w *Window) From(index int64) []float32 { return w.samples[index-w.first:] }
