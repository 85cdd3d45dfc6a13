package picture

import (
	"io"
	"math"
	"sync"
	"time"

	"github.com/cvbsgen/cvbsgen/internal/video/ffmpeg"
	"github.com/cvbsgen/cvbsgen/internal/video/y4m"
	"github.com/cvbsgen/cvbsgen/standard"
)

// liveFrames reads video from a pipe as soon as it comes, and so can tell how far behind it is being shown.
//
// A pipe may just as well bring a file, as fast as it is taken. That must lose no frame. So a source counts
// as live only once its frames have been seen to come at their own pace, while there was room for more.
type liveFrames struct {
	frames  frameReader
	arrived chan liveFrame
	spare   chan y4m.Frame
	closed  chan struct{}
	ended   error

	mutex  sync.Mutex
	began  time.Time        // when the source's time 0 was sent, or a little later
	newest standard.Seconds // the end of the latest frame
	came   time.Time        // when that did
	live   bool
}

type liveFrame struct {
	y4m.Frame
	format videoFormat
	span   ffmpeg.Span
	err    error
}

// liveMemory bounds the frames that wait: about two seconds of standard definition.
const liveMemory, mostLiveFrames = 36 << 20, 120

func newLiveFrames(frames frameReader, began time.Time, live bool) *liveFrames {
	l := &liveFrames{
		frames: frames, began: began, live: live, closed: make(chan struct{}),
		arrived: make(chan liveFrame, mostLiveFrames), spare: make(chan y4m.Frame, mostLiveFrames+1),
	}
	go l.receive()
	return l
}

func (l *liveFrames) receive() {
	var pace paceMeter
	for made, size := 0, 0; ; {
		var f liveFrame
		if len(l.spare) == 0 && (made < 3 || made < mostLiveFrames && made*size < liveMemory) {
			made++
		} else {
			if len(l.spare) == 0 {
				pace = paceMeter{} // the source is being held up
			}
			select {
			case f.Frame = <-l.spare:
			case <-l.closed:
				return
			}
		}
		f.format, f.span, f.err = l.frames.read(&f.Frame, 0)
		size = len(f.Planes[0]) + 2*len(f.Planes[1])
		l.mutex.Lock()
		if f.err == nil {
			l.newest, l.came, l.live = f.span.End, time.Now(), l.live || pace.keepsTime(time.Now(), f.span.End)
		}
		l.mutex.Unlock()
		if l.arrived <- f; f.err != nil {
			return
		}
	}
}

// paceMeter compares the time of a source with the clock.
type paceMeter struct {
	since time.Time
	from  standard.Seconds
}

// keepsTime takes the arrival of a frame, and reports whether it ends a stretch that came in real time.
func (m *paceMeter) keepsTime(now time.Time, end standard.Seconds) bool {
	const stretch, slack = 0.5, 0.15
	lasted, took := float64(end-m.from), now.Sub(m.since).Seconds()
	if !m.since.IsZero() && took < stretch && lasted < took+stretch*slack+0.1 {
		return false
	}
	kept := !m.since.IsZero() && math.Abs(lasted/took-1) < slack
	*m = paceMeter{now, end}
	return kept
}

func (l *liveFrames) read(dst *y4m.Frame, _ standard.Seconds) (videoFormat, ffmpeg.Span, error) {
	if l.ended != nil {
		return videoFormat{}, ffmpeg.Span{}, l.ended
	}
	var f liveFrame
	select {
	case f = <-l.arrived:
	case <-l.closed:
		f.err = io.ErrClosedPipe
	}
	if l.ended = f.err; f.err == nil {
		l.spare <- *dst
		*dst = f.Frame
	}
	return f.format, f.span, f.err
}

// edge is how far a source has got.
type edge struct {
	newest       standard.Seconds // the time up to which frames have come
	age, elapsed standard.Seconds // by the clock, since the newest and since the first bytes
	live         bool
}

func seconds(d time.Duration) standard.Seconds { return standard.Seconds(d.Seconds()) }

// edge returns the zero edge for what is not played in real time from a pipe.
func (c *cue) edge() edge {
	v, ok := c.clip.(*video)
	if !ok || v.live == nil {
		return edge{}
	}
	l := v.live
	l.mutex.Lock()
	defer l.mutex.Unlock()
	return edge{l.newest, seconds(time.Since(l.came)), seconds(time.Since(l.began)), l.live}
}

func (l *liveFrames) Close() error {
	close(l.closed)
	return l.frames.Close()
}
