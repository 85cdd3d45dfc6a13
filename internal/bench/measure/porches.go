package measure

import (
	"math"

	"github.com/cvbsgen/cvbsgen/internal/receiver"
	"github.com/cvbsgen/cvbsgen/standard"
)

// porchMeter measures line blanking, on the mean of the lines of picture.
type porchMeter struct {
	raster   standard.Raster
	blanking *profile
}

// porchView is how far into the picture an edge is followed.
const porchView = 2.4 * standard.Microsecond

func newPorchMeter(std standard.Standard) *porchMeter {
	r := std.Raster
	view := porchView * pace(r)
	return &porchMeter{r, newPacedProfile(-r.FrontPorch-view, r.PictureStart+view, pace(r))}
}

// wholePicture reports whether a line has picture from side to side.
func wholePicture(r standard.Raster, line int) bool {
	_, from, to, ok := r.PictureOn(line)
	return ok && to-from > r.LineRate.Period()/2
}

func (m *porchMeter) add(f *receiver.Field) {
	for i := range f.Lines {
		l := &f.Lines[i]
		if !l.Seen() || l.Number%lineStride != 0 {
			continue
		}
		if wholePicture(m.raster, l.Number) && wholePicture(m.raster, l.Number-1) {
			m.blanking.add(l, 0)
		}
	}
}

// pictureEdge finds the edge of the picture near its nominal time, and returns the
// level beyond it. inwards is the raster's pace, negative at the end. The time is
// NaN unless the picture is flat there and not black.
func pictureEdge(luma *profile, nominal, inwards standard.Seconds) (at standard.Seconds, level float64) {
	const darkest, flatness = 0.025, 0.08
	level = luma.at(nominal + 1.4*us*inwards)
	at = luma.crossing(level/2, nominal-0.9*us*inwards, nominal+0.9*us*inwards)
	for _, t := range []standard.Seconds{at + 0.6*us*inwards, nominal + 1.8*us*inwards} {
		if !(level > darkest) || math.IsNaN(float64(at)) || math.Abs(luma.at(t)/level-1) > flatness {
			return standard.Seconds(unknown), level
		}
	}
	return at, level
}

func (m *porchMeter) report(s *sheet) {
	r, t := m.raster, s.std.Tolerance
	luma, view := m.blanking, porchView*pace(r)
	if r.ModulatedPulse > 0 { // there may be subcarrier
		luma = luma.smoothed(0.5 * standard.Microsecond)
	}
	zeroH, syncEnd := edges(m.blanking, s.std.Levels.Sync, r.SyncWidth, 0.5)
	end, _ := pictureEdge(luma, -r.FrontPorch, -pace(r))
	start, level := pictureEdge(luma, r.PictureStart, +pace(r))
	if r.SyncWidth == 0 {
		checkPorch(s, "dark_strip", start-end, r.FrontPorch+r.PictureStart, t.FrontPorch, t.FrontPorch)
		return
	}

	checkPorch(s, "front_porch", zeroH-end, r.FrontPorch, t.FrontPorch, t.FrontPorch)
	checkPorch(s, "picture_start", start-zeroH, r.PictureStart, t.PictureEarly, t.PictureLate)
	inform(s, "back_porch", nanoseconds, start-syncEnd, r.PictureStart-r.SyncWidth).because(darkEdge)
	rise := m.blanking.crossing(0.9*level, start, start+view) - m.blanking.crossing(0.1*level, start, start-view)
	if s.std.FM != nil {
		return // its carrier runs across that edge
	}
	inform(s, "blanking_rise_time", nanoseconds, rise, r.BlankingRise).because(darkEdge)
}

const darkEdge = "the picture is black or uneven at its edge"

// checkPorch cannot fail a porch for being long, since black at the side of
// the picture looks just the same.
func checkPorch(s *sheet, name string, value, nominal, below, above standard.Seconds) {
	m := inform(s, name, nanoseconds, value, nominal)
	m.Tolerance = nanoseconds.of(float64(above))
	if below != above {
		m.Below = nanoseconds.of(float64(below))
	}
	switch {
	case m.Value == nil:
		m.Note = darkEdge
	case value > nominal+above:
		m.Note = "too long, unless the picture has a black border"
	default:
		m.Pass = new(value >= nominal-below)
	}
}
