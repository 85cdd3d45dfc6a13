// Package decoded decodes a signal into files: its pictures, its sound and its data.
package decoded

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/cvbsgen/cvbsgen"
	"github.com/cvbsgen/cvbsgen/decoder"
	"github.com/cvbsgen/cvbsgen/internal/parallel"
	"github.com/cvbsgen/cvbsgen/internal/setting"
	"github.com/cvbsgen/cvbsgen/internal/video/export"
	"github.com/cvbsgen/cvbsgen/standard"
)

// Files names the outputs. An empty path is left out, and "-" is standard output.
type Files struct {
	// Pictures is Y4M; MP4 or Matroska, with any sound; or PNG: the first frame, or with %d in
	// its name a file for each.
	Pictures string
	// Depth is their number of bits, or 0 for 8.
	Depth int
	// SquarePixels scales a PNG across to its true shape.
	SquarePixels bool
	// Sound is WAV, Captions is SRT or SCC, and Teletext is t42 or TTI. The others are text.
	Sound, TimeCode, Captions, WideScreen, Teletext string
}

// Paths returns the outputs that are wanted.
func (f Files) Paths() []string {
	all := []string{f.TimeCode, f.Captions, f.WideScreen, f.Teletext, f.Pictures, f.Sound}
	return slices.DeleteFunc(all, func(path string) bool { return path == "" })
}

// OnePicture reports whether Pictures is a PNG file that gets only the first frame.
func (f Files) OnePicture() bool { return export.IsPNG(f.Pictures) && !export.IsNumbered(f.Pictures) }

// Job is a run of the decoder. Stdout, Warn and OnFrame must be set.
type Job struct {
	Files
	// Name is the signal's, for messages, and Start is the time of its first sample.
	Name  string
	Start standard.Seconds
	// Frames is the most to decode, or 0 for all.
	Frames int64
	// Decoder has the method and its settings; the rest follows from the signal.
	Decoder decoder.Options

	Stdout io.Writer
	Warn   func(error)
	// OnFrame is called with the number of frames done, and the expected total, or 0.
	OnFrame func(done, expected int64)
}

func (j *Job) warnf(format string, args ...any) { j.Warn(fmt.Errorf(format, args...)) }

func (j *Job) named(err error) error { return fmt.Errorf("%s: %w", j.Name, err) }

// Summary is what a run has decoded.
type Summary struct {
	Frames   int64
	Standard standard.Standard // of the last frame
}

// run is a job under way.
type run struct {
	openOutputs
	done    Summary
	signal  *cvbsgen.Signal
	decoder *decoder.Decoder
	data    *extraction

	gaps       int
	colourless int64 // frames
}

// Write decodes a signal. If ctx ends first, the files hold what was decoded so far, and
// the error is ctx.Err().
func Write(ctx context.Context, signal *cvbsgen.Signal, j Job) (Summary, error) {
	r := &run{openOutputs: openOutputs{&j, j.Paths()}, signal: signal}
	err := r.decode(ctx)
	return r.done, err
}

func (r *run) decode(ctx context.Context) error {
	track, err := r.listen()
	if err != nil {
		return r.named(err)
	}
	if r.data, err = newExtraction(&r.openOutputs); err != nil {
		return err
	}
	defer r.data.discard()
	if r.decoder, err = parallel.Abandoning(ctx, r.newDecoder); err != nil {
		return r.named(err)
	}
	pictures := &export.Sink{
		Path: r.Pictures, Stdout: r.Stdout, SquarePixels: r.SquarePixels, Depth: r.Depth,
		Raster: r.decoder.Standard().Raster, FrameRate: r.decoder.FrameRate,
	}
	var sink frameSink = closableSink{pictures, &r.openOutputs, r.Pictures}
	if track != nil {
		sound := &soundSink{frameSink: sink, run: r, track: track}
		if pictures.Sound, err = sound.open(); err != nil {
			sound.Discard()
			return err
		}
		sink = sound
	}
	defer sink.Discard()
	return r.finish(sink, r.copyFrames(ctx, sink))
}

func (r *run) newDecoder() (*decoder.Decoder, error) {
	opts := r.Decoder
	opts.Standard, opts.Black = r.signal.Standard(), r.signal.File().Black
	opts.OnGap, opts.OnField, opts.Warn = r.noteGap, r.data.onField, r.Warn
	opts.KeepTime = !r.OnePicture() || r.Sound != ""
	d, err := decoder.New(r.signal, r.signal.Rate(), opts)
	if err != nil {
		return nil, err
	}
	return d, r.data.Check(d.Standard())
}

func (r *run) copyFrames(ctx context.Context, sink frameSink) error {
	most, frameRate := r.Frames, r.decoder.Standard().Raster.FrameRate()
	expected := int64(float64(r.signal.Len()) * float64(frameRate.Hertz()/r.signal.Rate().Hertz()))
	if most > 0 && (expected == 0 || most < expected) {
		expected = most
	}
	for most == 0 || r.done.Frames < most {
		frame, err := parallel.Abandoning(ctx, r.decoder.Next)
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return r.named(err)
		}
		if err := cmp.Or(sink.Write(frame), r.data.flush()); err != nil {
			return err
		}
		r.countFrame()
		r.OnFrame(r.done.Frames, expected)
	}
	if sound, ok := sink.(*soundSink); ok {
		return sound.drain()
	}
	return nil
}

func (r *run) countFrame() {
	std := r.decoder.Standard()
	r.done.Frames++
	if last := r.done.Standard.Name; last != "" && last != std.Name {
		r.warnf("the signal changes from %s to %s at frame %d", last, std.Name, r.done.Frames)
	}
	r.done.Standard = std
	if len(std.Subcarriers()) > 0 && !r.decoder.Coloured() {
		r.colourless++
	}
}

// gapsShown keeps a worn tape from filling the screen.
const gapsShown = 10

func (r *run) noteGap(g decoder.Gap) {
	if r.gaps < gapsShown {
		r.warnf("no sync from %.5f s to %.5f s", r.Start+g.From, r.Start+g.To)
	}
	r.gaps++
}

// finish keeps the files, unless the run has failed.
func (r *run) finish(sink frameSink, err error) error {
	switch interrupted := errors.Is(err, context.Canceled); {
	case interrupted:
		return cmp.Or(sink.Commit(), r.data.commit(), err)
	case err != nil:
		return err
	case r.done.Frames == 0:
		name := r.decoder.Standard().Name
		return r.named(fmt.Errorf("it is %s, but holds no whole frame or field; give a longer signal", name))
	}
	if err := cmp.Or(sink.Commit(), r.data.commit()); err != nil {
		return err
	}
	if r.gaps > gapsShown {
		r.warnf("sync was missing in %d more places", r.gaps-gapsShown)
	}
	// No monochrome standard is without interlace, so such a signal is taken for one with colour.
	if monochrome := r.colourless == r.done.Frames && r.signal.Standard() == nil; r.colourless > 0 && !monochrome {
		r.warnf("found no %s colour in %s", r.done.Standard.Name, setting.Plural(r.colourless, "frame"))
	}
	if skipped := int64(r.decoder.Skipped()); skipped > 0 {
		r.warnf("skipped %s in which the signal starts, ends or loses sync", setting.Plural(skipped, "frame"))
	}
	if repeated := int64(r.decoder.Repeated()); repeated > 0 {
		r.warnf("repeated a picture for %s that it lacks, to keep the time", setting.Plural(repeated, "frame"))
	}
	return nil
}
