package export

import (
	"sync"

	"github.com/cvbsgen/cvbsgen/dsp"
	"github.com/cvbsgen/cvbsgen/picture"
)

// Truth weaves the fields that an encoder is given into frames, and writes them. They are
// what a perfect decoder would return. Any goroutine may call its methods.
type Truth struct {
	mutex      sync.Mutex
	sink       *Sink // nil once it is closed
	next, end  int64 // fields; end is 0 if there is none
	frame      *picture.Frame
	row        *picture.Row
	toEvenSite *dsp.Resampler
}

// NewTruth returns one for so many frames, or 0 for all, from a first.
func NewTruth(sink *Sink, first, frames int64) *Truth {
	r, fields := sink.Raster, int64(len(sink.Raster.Fields))
	t := &Truth{
		sink: sink, next: first * fields,
		frame: picture.NewFrame(r.Grid), row: picture.NewRow(r.Grid.Width), toEvenSite: dsp.NewInterpolator(4, 1),
	}
	if frames > 0 {
		t.end = (first + frames) * fields
	}
	return t
}

// Add takes the rows that field n shows.
func (t *Truth) Add(n int64, p picture.Picture) error {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	if t.sink == nil || n < t.next || t.end > 0 && n >= t.end || p == nil || p.Rows() != t.frame.Height {
		return nil
	}
	t.next = n + 1
	fields := t.sink.Raster.Fields
	field := int(n % int64(len(fields)))
	for y := fields[field].TopRow % len(fields); y < t.frame.Height; y += len(fields) {
		p.Row(t.row, y)
		woven, site := t.frame.Slice(y), dsp.Timebase{Start: -t.row.ChromaShift / 2, Step: 1}
		copy(woven.Y, t.row.Y)
		t.toEvenSite.Resample(woven.U, t.row.U, site)
		t.toEvenSite.Resample(woven.V, t.row.V, site)
	}
	if field < len(fields)-1 {
		return nil
	}
	return t.sink.Write(t.frame)
}

// Close puts the video in place if it is to be kept, and may be called again.
func (t *Truth) Close(keep bool) (err error) {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	if t.sink == nil {
		return nil
	}
	if keep {
		err = t.sink.Commit()
	}
	t.sink.Discard()
	t.sink = nil
	return err
}
