// Package encoder turns pictures into composite video.
//
// The signal is a function of continuous time, read at the sample rate: no
// line, edge or carrier is rounded to a whole sample. Samples are volts, with
// blanking at 0. Sample 0 is 0H of line 1 of colour field 1.
package encoder

import (
	"errors"
	"io"

	"github.com/cvbsgen/cvbsgen/internal/circuit"
	"github.com/cvbsgen/cvbsgen/internal/parallel"
	"github.com/cvbsgen/cvbsgen/picture"
	"github.com/cvbsgen/cvbsgen/standard"
)

// Encoder generates one signal. It holds nothing that needs closing, and is
// for one goroutine at a time.
type Encoder struct {
	raster    standard.Raster
	opts      Options
	source    picture.Source
	planner   *circuit.Planner
	transport *transport
	team      *parallel.Team[*renderer]
	length    int64
	position  int64 // the index of the first sample that has not been rendered
	status    Status
	changes   []Status // in the planned field

	// The plans of one field are made while the field before it is rendered.
	due, planned, spent []circuit.Plan
	coming              circuit.Plan // the first after those
	picture             picture.Picture

	batch  batch
	render func(*renderer, int) // the batch's, bound once

	line   []float32 // holds a line that is longer than the room left for it
	unread []float32
	err    error
}

// New returns an encoder that shows source in a standard.
func New(std standard.Standard, source picture.Source, opts Options) (*Encoder, error) {
	if source == nil {
		return nil, errors.New("the encoder has no picture source; pass a pattern, a frame or a playlist")
	}
	opts = opts.withDefaults(std)
	if err := opts.Check(std); err != nil {
		return nil, err
	}
	e := &Encoder{raster: std.Raster, opts: opts, source: source}
	e.render = e.batch.renderLine
	newRenderer, err := designRenderer(std, opts)
	if err != nil {
		return nil, err
	}
	e.team = parallel.NewTeam(opts.Jobs, newRenderer)
	if e.planner, err = circuit.New(opts.circuits(std)); err != nil {
		return nil, err
	}
	e.transport = newTransport(e.planner, std.Raster, opts)
	e.coming = e.transport.next()
	e.position = e.coming.Start.Ceil()
	if opts.Genlock != nil {
		return e, nil
	}
	end, err := opts.frameStart(std, opts.StartFrame+opts.Frames)
	if err != nil {
		return nil, err
	}
	e.length = end - e.position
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

// Position returns the index of the next sample, counted from sample 0 of frame 0.
// A source that calls it from Field learns where that field begins.
func (e *Encoder) Position() int64 { return e.position - int64(len(e.unread)/e.Channels()) }

// Read fills p with the next samples, channels interleaved, and returns how
// many it wrote. That is len(p) unless the signal ends or the source fails;
// the next call then returns 0 and io.EOF, or the source's error. Lines are
// rendered straight into p, so threads work best on a p that holds a field.
func (e *Encoder) Read(p []float32) (n int, err error) {
	for n < len(p) && (len(e.unread) > 0 || e.hasLines()) {
		if len(e.unread) == 0 {
			if rendered := e.renderInto(batch{volts: p[n:]}, len(p)-n); rendered > 0 {
				n += rendered
				continue
			}
			e.unread = zeros(&e.line, e.due[0].Samples()*e.Channels())
			e.renderInto(batch{volts: e.unread}, len(e.unread))
		}
		copied := copy(p[n:], e.unread)
		e.unread, n = e.unread[copied:], n+copied
	}
	if n == 0 && len(e.unread) == 0 {
		return 0, e.err
	}
	return n, nil
}

// Packer turns volts into the codes of a file or a device.
type Packer interface {
	// Size returns the bytes in one code.
	Size() int
	// Pack is given whole lines, from several goroutines at once.
	Pack(codes []byte, volts []float32)
}

// ReadPacked is like Read, and faster where the samples are wanted as codes: each
// line is packed by the goroutine that renders it. It writes whole lines, up to
// the end of a field, and returns their bytes. It fails with io.ErrShortBuffer if
// p cannot hold one, or if Read has left part of a line.
func (e *Encoder) ReadPacked(p []byte, packer Packer) (n int, err error) {
	if len(e.unread) == 0 && !e.hasLines() {
		return 0, e.err
	}
	if size := packer.Size(); len(e.unread) == 0 && size > 0 {
		n = size * e.renderInto(batch{codes: p, packer: packer}, len(p)/size)
	}
	if n == 0 {
		return 0, io.ErrShortBuffer
	}
	return n, nil
}
