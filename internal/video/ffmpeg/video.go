package ffmpeg

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/cvbsgen/cvbsgen/internal/video/y4m"
	"github.com/cvbsgen/cvbsgen/standard"
)

// Format describes one frame, turned upright.
type Format struct {
	// Header gives the layout of the planes and the field order; not the rate or the shape.
	y4m.Header
	// The size and shape are the frame's own, before ffmpeg made it smaller.
	SourceWidth, SourceHeight int
	SourcePixelAspect         float64
	// Matrix is by ffmpeg's name, and may be unknown. Converted is true if ffmpeg chose it.
	Matrix    string
	Converted bool
}

// Span is the time for which a frame is shown. A [Sound] of the same job counts from the same zero.
type Span struct{ Start, End standard.Seconds }

// Slack is how much earlier or later than its picture a track may begin or end by
// the padding of its codec alone.
const Slack standard.Seconds = 0.1

// Decoder is a running ffmpeg, whose output is every frame of a video, once.
type Decoder struct {
	*running[entry]
	job        Job
	conversion conversion
	described  videoLog

	clock  frameClock
	next   *entry // nil after the last
	first  entry
	frames int64
	ends   standard.Seconds // when the last frame ends, leaving aside the sound
}

// Decode starts ffmpeg and waits for it to find a frame. The caller closes the decoder.
func Decode(ctx context.Context, j Job) (*Decoder, error) {
	has, err := installed()
	if err != nil {
		return nil, err
	}
	d := &Decoder{job: j, conversion: newConversion(j.Video, has)}
	d.described = videoLog{hasColours: has.frameColours, warn: j.Warn, timeline: newTimeline(j)}
	before := slices.Concat(j.inputArguments(has), j.ownShapes(has))
	if d.running, err = start(ctx, j.Input, d.described.parse, before, d.arguments(has)); err != nil {
		return nil, err
	}
	d.advance()
	if d.next == nil {
		return nil, errors.Join(d.end(), d.Close())
	}
	d.first = *d.next
	for _, warning := range d.conversion.warnings() {
		j.Warn(warning)
	}
	return d, nil
}

func (d *Decoder) arguments(has features) []string {
	args := []string{"-vsync", "passthrough"}
	if has.fpsMode {
		args[0] = "-fps_mode"
	}
	if has.autoscale {
		args = append(args, "-noautoscale")
	}
	args = append(args, "-vf", d.conversion.filters(), "-f", "rawvideo", "-")
	if d.job.Track != nil {
		args = append(args, alsoReading(d.job.Track.stream.Index)...)
	}
	return append(mapStream(d.job.Video.index), args...)
}

// advance waits for the next entry.
func (d *Decoder) advance() {
	e, more := <-d.entries
	d.next = nil
	if more {
		e.period = cmp.Or(e.period, usualPeriod)
		e.start = d.clock.next(e)
		d.next = &e
	}
}

// Read reads a frame. It waits until the one after it is known, which is where it ends.
// The last frame lasts as long as the sound does. After it comes io.EOF, or ffmpeg's failure.
// A live frame cannot wait for the next, and lasts the usual time.
func (d *Decoder) Read(dst *y4m.Frame) (Format, Span, error) {
	if d.job.Live && d.frames > 0 && d.next != nil {
		d.advance()
	}
	if d.next == nil {
		return Format{}, Span{}, d.end()
	}
	e := *d.next
	format, err := d.format(e)
	if err != nil {
		return Format{}, Span{}, err
	}
	if err := dst.Read(d.data, format.Header); err != nil {
		d.next = nil
		return Format{}, Span{}, cmp.Or(d.failure(d.finish()), d.truncated())
	}
	if d.frames++; d.job.Live {
		d.ends = e.start + e.period
		return format, Span{e.start, d.ends}, nil
	}
	d.advance()
	if d.next != nil {
		return format, Span{e.start, d.next.start}, nil
	}
	return format, d.lastSpan(e), nil
}

// lastSpan ends the last frame with the last packet, where that is clearly not after the usual time.
func (d *Decoder) lastSpan(e entry) Span {
	packet := d.described.timeline.video.last
	span, leeway := Span{e.start, e.start + e.period}, e.period/4
	switch {
	case packet.Start > span.Start+leeway:
		// Some codecs give no frame where nothing changes. An edit list may hide some too.
		if d.log.errors == 0 {
			span.End = max(span.End, min(packet.Start+e.period, d.first.start+d.job.Video.duration))
		}
	case packet.End > max(packet.Start, span.Start) && max(packet.End-span.End, span.End-packet.End) > leeway:
		span.End = packet.End
	}
	d.ends = span.End
	if end := d.soundEnds(); end > span.End+Slack {
		span.End = end
	}
	return span
}

// soundEnds leaves out the padding of the last packet, if the file says how long the track is.
func (d *Decoder) soundEnds() standard.Seconds {
	end, stated := d.described.timeline.sound.due(), standard.Seconds(0)
	if d.job.Track != nil {
		stated = d.job.Track.stream.duration()
	}
	switch {
	case d.job.gapless && d.job.Video.start < Slack: // or else the length includes the start
		return stated
	case stated > 0 && end-Slack < stated:
		return min(end, stated)
	}
	return end
}

func (d *Decoder) format(e entry) (Format, error) {
	c, sized := d.conversion, e
	if !c.has.autoscale {
		sized = d.first
	}
	if min(e.width, e.height) < 1 {
		return Format{}, errors.New("ffmpeg found a frame of no size in it; check that it is a whole video")
	}
	if e.height != sized.height && e.interlace != y4m.Progressive {
		d.job.Warn("its height changes, and this ffmpeg blends the fields from there on; install ffmpeg 4.4 or later")
	}
	if e.transfer != "" && isHDR(e.transfer) != isHDR(c.transfer) && (c.toneMapped || isHDR(e.transfer)) {
		d.job.Warn("only part of it is HDR, so the rest will look wrong; split the file where it changes")
	}
	f := Format{
		Header:      y4m.Header{Width: min(sized.width, c.width), Height: min(sized.height, c.height)},
		SourceWidth: e.width, SourceHeight: e.height, SourcePixelAspect: cmp.Or(e.pixelAspect, 1),
		Matrix: cmp.Or(e.matrix, c.matrix), Converted: c.toneMapped || rgbFormats.MatchString(e.pixelFormat),
	}
	f.Interlace, f.Depth = e.interlace, c.depth
	f.Chroma = c.chroma(float64(f.Width)/float64(e.width), float64(f.Height)/float64(e.height))
	if f.Converted {
		f.Matrix = "bt470bg"
	}
	return f, nil
}

// end takes a video for truncated if ffmpeg both complained and came up
// short, since ffmpeg itself calls that a success.
func (d *Decoder) end() error {
	const slack = 3 // frames
	if err := d.failure(d.finish()); err != nil {
		return err
	}
	switch {
	case d.frames == 0:
		return fmt.Errorf("ffmpeg found no frames in it (%s); check that it is a whole video",
			d.log.complaint("it is empty"))
	case d.log.errors == 0:
	case d.ends+slack*d.first.period < 0.98*d.job.Video.duration:
		return d.truncated()
	default:
		d.job.Warn(fmt.Sprintf("its picture is damaged in places (%s)", d.log.last))
	}
	return io.EOF
}

func (d *Decoder) truncated() error {
	return fmt.Errorf("the video is truncated after frame %d (%s); copy it again",
		d.frames, d.log.complaint("ffmpeg stopped"))
}
