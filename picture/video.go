package picture

import (
	"errors"
	"io"
	"math"
	"time"

	"github.com/cvbsgen/cvbsgen/internal/video/y4m"
	"github.com/cvbsgen/cvbsgen/standard"
)

// video plays frames in real time: each field of the signal shows the frame, or the
// field of one, that is current at its middle. A goroutine reads the next frame
// while the current one is in use.
type video struct {
	raster standard.Raster
	stream io.Closer
	live   *liveFrames // nil unless it comes through a pipe, in real time
	// soundStart is the time in the input's sound at which the video begins.
	soundStart standard.Seconds

	current  timedFrame
	requests chan request
	results  chan result
	waiting  bool    // for the result of a request
	next     *result // that has arrived, and is not yet current
	arrived  result  // where that is kept
	spare    y4m.Frame
}

// request asks for the next frame that is shown beyond a time.
type request struct {
	beyond standard.Seconds
	memory y4m.Frame
}

// result is a frame, an error, or both: the last frame comes with io.EOF if it ends too soon.
type result struct {
	timedFrame
	err error
}

// newLiveClip is newVideoClip for a source that may be live. began is when its first bytes came, or zero if
// it is not wanted in real time. live says that it is known to be so.
func (f fitter) newLiveClip(frames frameReader, began time.Time, live bool) (clip, error) {
	if !began.IsZero() {
		frames = newLiveFrames(frames, began, live)
	}
	return f.newVideoClip(frames)
}

// newVideoClip waits for the first frame. It closes the frames if it fails.
func (f fitter) newVideoClip(frames frameReader) (clip, error) {
	v := &video{raster: f.raster, stream: frames, requests: make(chan request, 1), results: make(chan result, 1)}
	schedule := &schedule{frames: frames, fitter: f}
	if err := schedule.next(&v.current, 0); err != nil {
		return nil, errors.Join(err, frames.Close())
	}
	v.soundStart = schedule.zero
	v.live, _ = frames.(*liveFrames)
	go func() {
		var got result // which escapes, so there is only one
		for asked := range v.requests {
			got = result{timedFrame: timedFrame{Frame: asked.memory}}
			for got.err == nil && (got.layout == nil || got.until <= asked.beyond) {
				got.err = schedule.next(&got.timedFrame, asked.beyond)
			}
			v.results <- got
		}
	}()
	return v, nil
}

// middle returns the time of the middle of a field. A frame that begins just then is current.
func middle(field int64, r standard.Raster) standard.Seconds {
	const tieBreak = 1e-6
	return standard.Seconds(float64(field)+0.5+tieBreak) * r.FieldRate().Period()
}

func (v *video) field(n int64) (Picture, error) {
	t := middle(n, v.raster)
	for v.current.expires(t) {
		v.expect(t)
		if v.waiting {
			v.receive(<-v.results)
		}
		if err := v.next.err; err != nil && !errors.Is(err, io.EOF) {
			return nil, err
		}
		if v.next.layout == nil && n/int64(len(v.raster.Fields)) >= v.frames() {
			return nil, io.EOF
		}
		if v.next.layout == nil || t < v.current.until {
			break
		}
		v.spare, v.current, v.next = v.current.Frame, v.next.timedFrame, nil
	}
	// The next frame is wanted for the first field that this one does not reach.
	v.expect(middle(max(n+1, int64(v.current.until/v.raster.FieldRate().Period()+0.5-1e-3)), v.raster))
	return v.current.at(t), nil
}

// expect starts to read the frame for a time, unless one is on its way or has come.
func (v *video) expect(t standard.Seconds) {
	if !v.waiting && v.next == nil {
		v.requests <- request{t, v.spare}
		v.waiting = true
	}
}

func (v *video) receive(r result) { v.arrived, v.next, v.waiting = r, &v.arrived, false }

func (v *video) await(n int64, timeout func() time.Duration) bool {
	t := middle(n, v.raster)
	if !v.current.expires(t) {
		return true
	}
	v.expect(t)
	if !v.waiting || len(v.results) > 0 {
		return true
	}
	select {
	case r := <-v.results:
		v.receive(r)
		return true
	case <-time.After(timeout()):
		return false
	}
}

func (v *video) aspect() float64 { return v.current.layout.aspect }

func (v *video) lead() standard.Seconds { return v.soundStart }

func (v *video) frames() int64 { return framesLasting(v.current.end, v.raster) }

// framesLasting returns the number of frames whose first field has its middle
// within a time, and at least 1.
func framesLasting(t standard.Seconds, r standard.Raster) int64 {
	fields := float64(t / r.FieldRate().Period())
	return max(1, int64(math.Ceil((fields-0.5)/float64(len(r.Fields))-1e-6)))
}

// close does not wait: the goroutine ends once any read under way returns.
func (v *video) close() error {
	close(v.requests)
	return v.stream.Close()
}
