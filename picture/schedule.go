package picture

import (
	"math"

	"github.com/cvbsgen/cvbsgen/internal/video/ffmpeg"
	"github.com/cvbsgen/cvbsgen/internal/video/y4m"
	"github.com/cvbsgen/cvbsgen/standard"
)

// timedFrame is a frame of video with its times in the signal, counted from the start of its clip.
type timedFrame struct {
	y4m.Frame
	layout *layout
	// It is shown until a time, and its later field from another. Both include the
	// delay that keeps rows on their lines; end, which makes the video's length, does not.
	laterField, until, end standard.Seconds
}

// expires reports whether it takes the next frame to know what to show at a time.
func (f *timedFrame) expires(t standard.Seconds) bool { return t >= min(f.until, f.end) }

// at returns the frame, or that one of its fields which is current.
func (f *timedFrame) at(t standard.Seconds) Picture {
	view := f.layout.views[0]
	if t >= f.laterField {
		view = f.layout.views[len(f.layout.views)-1]
	}
	view.frame = &f.Frame
	return view
}

// schedule gives each frame of a video its layout and its times.
type schedule struct {
	frames frameReader
	fitter

	layouts map[videoFormat]*layout // nil before the first frame
	zero    standard.Seconds        // by the video's own time stamps
	lasted  standard.Seconds        // the duration of the previous frame
	delay   standard.Seconds
}

// next reads a frame. It may pass over frames that are gone by a time.
func (s *schedule) next(dst *timedFrame, wanted standard.Seconds) error {
	framePeriod := s.raster.FrameRate().Period()
	format, span, err := s.frames.read(&dst.Frame, wanted-framePeriod)
	if err != nil {
		return err
	}
	lasts := span.End - span.Start
	if s.layouts == nil {
		s.layouts, s.zero, s.lasted = map[videoFormat]*layout{}, zeroFor(span.Start, framePeriod), lasts
	}
	// A frame that is held over a gap still has its fields at the usual spacing.
	start, period := span.Start-s.zero, min(lasts, s.lasted)
	s.lasted = lasts
	dst.layout = s.layoutOf(format)
	if dst.layout.onLines && math.Abs(float64(period/framePeriod)-1) < sameRate {
		s.delay = s.startOfField(dst.layout.firstField, start) - start
	}
	dst.end = span.End - s.zero
	dst.laterField, dst.until = start+s.delay+period/2, dst.end+s.delay
	return nil
}

// sameRate admits 30 frames a second beside 29.97.
const sameRate = 0.002

// zeroFor returns the time at which a video begins, given the start of its first frame.
// That frame then begins with a frame of the signal. Sound that comes before it is kept,
// unless it is only a codec's padding.
func zeroFor(start, framePeriod standard.Seconds) standard.Seconds {
	if start <= ffmpeg.Slack {
		return start
	}
	return standard.Seconds(math.Mod(float64(start), float64(framePeriod)))
}

// startOfField returns when the first or the second field of the signal begins near a
// time. Of two that are equally near it takes the later.
func (s *schedule) startOfField(field int, near standard.Seconds) standard.Seconds {
	const earliest = 0.75 // fields before the time
	period := s.raster.FieldRate().Period()
	frame := math.Ceil((float64(near/period) - earliest - float64(field)) / 2)
	return standard.Seconds(2*frame+float64(field)) * period
}

// layoutOf keeps a few, as a DVD may change between film and video with every frame.
func (s *schedule) layoutOf(format videoFormat) *layout {
	const kept = 4
	if s.layouts[format] == nil {
		if len(s.layouts) == kept {
			clear(s.layouts)
		}
		s.layouts[format] = s.newLayout(format)
	}
	return s.layouts[format]
}
