// Package encoder turns pictures into composite video.
//
// The signal is a function of continuous time, read at the sample rate: no
// line, edge or carrier is rounded to a whole sample. Samples are volts, with
// blanking at 0. Sample 0 is 0H of line 1 of colour field 1.
package encoder

import (
	"errors"
	"fmt"
	"io"

	"github.com/cvbsgen/cvbsgen/internal/parallel"
	"github.com/cvbsgen/cvbsgen/internal/plan"
	"github.com/cvbsgen/cvbsgen/picture"
	"github.com/cvbsgen/cvbsgen/standard"
	tvsync "github.com/cvbsgen/cvbsgen/sync"
)

// Encoder generates one signal. It holds nothing that needs closing, and is
// for one goroutine at a time.
type Encoder struct {
	raster    standard.Raster
	opts      Options
	source    picture.Source
	planner   *plan.Planner
	renderers []*renderer
	length    int64

	field   int64 // that picture belongs to
	picture picture.Picture
	coming  plan.Plan
	status  Status
	batch   []plan.Plan
	buffer  []float32
	unread  []float32
	err     error
}

// A batch of lines is rendered in one go. It never crosses into another field,
// and stops growing at batchSamples.
const batchSamples = 1 << 19

// New returns an encoder that shows source in a standard.
func New(std standard.Standard, source picture.Source, opts Options) (*Encoder, error) {
	if source == nil {
		return nil, errors.New("the encoder has no picture source; pass a pattern, a frame or a playlist")
	}
	opts = opts.withDefaults(std)
	if err := opts.Check(std); err != nil {
		return nil, err
	}
	e := &Encoder{raster: std.Raster, opts: opts, source: source, field: -1}
	newRenderer, err := designRenderer(std, opts)
	if err != nil {
		return nil, err
	}
	for range opts.Jobs {
		e.renderers = append(e.renderers, newRenderer())
	}
	if e.planner, err = plan.New(opts.circuits(std)); err != nil {
		return nil, err
	}
	e.coming = e.planner.Next()
	if opts.Genlock != nil {
		return e, nil
	}
	end, err := tvsync.NewGenerator(std, opts.Rate, tvsync.Options{StartFrame: opts.StartFrame + opts.Frames})
	if err != nil {
		return nil, err
	}
	e.length = end.Next().Start.Ceil() - e.coming.Start.Ceil()
	return e, nil
}

// Rate returns the sample rate.
func (e *Encoder) Rate() standard.Rate { return e.opts.Rate }

// Channels returns 2 if luma and chroma are separate, and otherwise 1.
func (e *Encoder) Channels() int { return e.opts.channels() }

// Len returns the number of samples in each channel of Options.Frames frames,
// which is 0 if that is. The signal is shorter if its source ends first. With
// genlock the length cannot be known beforehand, and Len returns 0.
func (e *Encoder) Len() int64 { return e.length }

// Read fills p with the next samples, channels interleaved, and returns how
// many it wrote. That is len(p) unless the signal ends or the source fails;
// the next call then returns 0 and io.EOF, or the source's error.
func (e *Encoder) Read(p []float32) (n int, err error) {
	for n < len(p) {
		if len(e.unread) == 0 && e.err == nil {
			e.err = e.refill()
		}
		if len(e.unread) == 0 {
			break
		}
		copied := copy(p[n:], e.unread)
		e.unread, n = e.unread[copied:], n+copied
	}
	if n == 0 && len(e.unread) == 0 {
		return 0, e.err
	}
	return n, nil
}

func (e *Encoder) refill() error {
	if err := e.planner.Pulses.Err(); err != nil {
		return err
	}
	first := e.coming
	if e.opts.Frames > 0 && first.Frame >= e.opts.StartFrame+e.opts.Frames {
		return io.EOF
	}
	if err := e.fetchPicture(first.Frame*int64(len(e.raster.Fields)) + int64(first.Field)); err != nil {
		return err
	}
	e.batch = e.batch[:0]
	samples := 0
	for p := &e.coming; p.Frame == first.Frame && p.Field == first.Field && samples < batchSamples; {
		samples += p.Samples() * e.Channels()
		e.watch()
		e.batch, e.coming = append(e.batch, e.coming), e.planner.Next()
	}
	if cap(e.buffer) < samples {
		e.buffer = make([]float32, samples+samples/16)
	}
	e.unread = e.buffer[:samples]
	e.renderBatch()
	return nil
}

func (e *Encoder) fetchPicture(field int64) (err error) {
	if field == e.field {
		return nil
	}
	e.field = field
	if e.picture, err = e.source.Field(field); err != nil {
		return err
	}
	if e.picture == nil || e.picture.Rows() != e.raster.Grid.Rows {
		return fmt.Errorf("the picture does not have the raster's %d rows; make the source for the same standard", e.raster.Grid.Rows)
	}
	return nil
}

// renderBatch shares the lines among the renderers. A line's samples follow
// from its plan and the picture alone, so the sharing cannot change them.
func (e *Encoder) renderBatch() {
	origin := e.batch[0].Start.Ceil()
	parallel.Each(e.renderers, len(e.batch), func(r *renderer, i int) {
		p := &e.batch[i]
		r.render(e.unread[int(p.Start.Ceil()-origin)*e.Channels():][:p.Samples()*e.Channels()], p, e.picture)
	})
}
