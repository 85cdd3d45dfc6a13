// Package narrowband is the sync separator for television that has come through
// a sound channel: with no DC, perhaps inverted, and at an inexact speed.
package narrowband

import (
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/cvbsgen/cvbsgen/dsp"
	"github.com/cvbsgen/cvbsgen/standard"
	tvsync "github.com/cvbsgen/cvbsgen/sync"
)

// mark is where a line begins, in points.
type mark struct {
	at, jitter, period float64
	number             int
	pulse              bool
	anchor             *anchor // nil if the line has none
}

// tracker follows the lines of one kind of raster.
type tracker interface {
	// next returns the coming line, and whether the one after can be trusted.
	next() (m mark, locked bool)
	// levels reads the coming frame. It returns blanking above the clamp's baseline,
	// and the depth of sync, or without sync the height of white.
	levels(c *clamp, frame []mark, fresh bool) (blanking, depth float64)
}

const (
	// searchLimit is how far into a signal the first search goes.
	searchLimit standard.Seconds = 10
	// margin is how much of the signal comes with a line, on either side.
	margin = 0.75e-3 * pointRate
	// LowestRate is the lowest at which pulses can be found.
	LowestRate = 16 * standard.Kilohertz
)

// Separator finds the lines of a narrowband signal. It reads ahead by a frame.
type Separator struct {
	*track
	raster  standard.Raster
	framing Framing
	rate    float64

	rival standard.Hertz // of lines that were seen, and are no raster's

	tracker       tracker
	clamp         clamp
	locked, fresh bool
	ahead         []mark
	resume        float64 // where the line after those begins
	origin        float64 // 0H of the latest line 1 before any shift, or sample 0

	blanking, depth float64
	samples, sag    []float32
}

// NewSeparator searches the start of a signal for any of the narrowband rasters
// among those given. If it finds none its error wraps [tvsync.ErrNoSignal].
func NewSeparator(
	signal tvsync.Reader, rate standard.Rate, framing Framing, rasters ...standard.Raster,
) (*Separator, error) {
	switch hertz := rate.Hertz(); {
	case hertz < LowestRate:
		return nil, fmt.Errorf("%w: a sample rate of %v is too low to carry one; give the true rate if that is not it",
			tvsync.ErrNoSignal, hertz)
	case hertz > standard.MaxRate:
		return nil, fmt.Errorf("%v is over the limit of %v; resample the signal, or give its true rate",
			hertz, standard.MaxRate)
	}
	s := &Separator{track: newTrack(signal, rate), framing: framing, rate: float64(rate.Hertz())}
	rasters = slices.DeleteFunc(slices.Clone(rasters), func(r standard.Raster) bool { return !r.Narrowband() })
	if len(rasters) > 0 && s.search(rasters, points(searchLimit)) {
		return s, nil
	}
	if err := s.Err(); err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	saw := "no narrowband lines, and the rate is too low for any others; " +
		"give at least one frame, and check the channel and the sample rate"
	if x := s.Slice(0, int(s.End())); len(x) > 0 && slices.Min(x) == slices.Max(x) {
		saw = fmt.Sprintf("only silence, at a level of %.3g; check the source and the channel", x[0])
	} else if s.rival > 0 {
		saw = fmt.Sprintf("it has some %.0f lines a second, which no known standard has; check the sample rate",
			s.rival)
	}
	return nil, fmt.Errorf("%w in %.3g s at %v: %s", tvsync.ErrNoSignal, seconds(s.length()), rate.Hertz(), saw)
}

// Raster returns the raster that was found.
func (s *Separator) Raster() standard.Raster { return s.raster }

// Length returns the number of samples read so far, which at the end of the signal is all.
func (s *Separator) Length() int64 { return s.End() }

// Sag returns what the clamp took from each sample of the latest line, beyond its
// Blanking. It is valid until the next call of Next.
func (s *Separator) Sag() []float32 { return s.sag }

// search goes on from where the lines stopped, for so many points.
func (s *Separator) search(rasters []standard.Raster, length float64) bool {
	stride := points(rasters[0].FrameRate().Period())
	for at := s.resume; at < s.resume+length && s.has(at+0.9*stride); at += stride {
		limit := max(s.resume, at-points(searchLimit))
		s.release(limit - 2*stride)
		if raster, found, ok := s.find(rasters, at, limit); ok {
			s.raster, s.tracker, s.clamp = raster, found, clamp{track: s.track}
			s.locked, s.fresh, s.resume = true, true, limit
			return true
		}
	}
	return false
}

// find prefers pulses, even those a little later on: slow lines that have them
// would also pass for fast lines that have none.
func (s *Separator) find(rasters []standard.Raster, at, limit float64) (standard.Raster, tracker, bool) {
	var raster standard.Raster
	var found tracker
	ok, tries := false, 1
	for i, r := range rasters {
		if r.SyncWidth == 0 && !ok {
			if found, ok = findDisc(s.track, r, at, limit, s.origin, s.framing); ok {
				raster, tries = r, 3
			}
			if ok && i > 0 { // the first raster is the one that was asked for
				s.rival = otherLines(s.track, r, at)
				ok = s.rival == 0
			}
		}
	}
	for _, r := range rasters {
		frame := points(r.FrameRate().Period())
		for i := 0.0; r.SyncWidth > 0 && i < float64(tries) && s.has(at+(i+0.9)*frame); i++ {
			if pulses, ok := findPulses(s.track, r, at+i*frame, limit); ok {
				return r, pulses, true
			}
		}
	}
	return raster, found, ok
}

// readAhead keeps a frame of lines in hand, and enough more for its baseline.
func (s *Separator) readAhead() {
	const more, slack = 3, 2 // lines, points
	for s.locked && len(s.ahead) < s.raster.Lines+more {
		var m mark
		if m, s.locked = s.tracker.next(); m.anchor != nil && m.anchor.at > s.resume-slack-s.lead(m) {
			s.clamp.add(*m.anchor)
		}
		if !s.fresh || len(s.ahead) > 0 || m.at > s.resume-slack-s.lead(m) {
			s.ahead = append(s.ahead, m)
		}
	}
}

// lead is how much of a line may lie before the position where a search began.
func (s *Separator) lead(m mark) float64 {
	if s.raster.SyncWidth > 0 {
		return 0
	}
	return m.period / 2
}

// Next returns the next whole line, or io.EOF at the end of the signal. Where
// sync is lost it skips to where the same raster is found again.
func (s *Separator) Next() (tvsync.Received, error) {
	for s.readAhead(); len(s.ahead) == 0; s.readAhead() {
		if !s.search([]standard.Raster{s.raster}, math.Inf(1)) {
			return tvsync.Received{}, s.Err()
		}
	}
	m := s.ahead[0]
	if !s.has(m.at + m.period - points(s.raster.FrontPorch) - s.lead(m)) {
		return tvsync.Received{}, s.Err()
	}
	if s.fresh || m.number == 1 {
		s.blanking, s.depth = s.tracker.levels(&s.clamp, s.ahead[:min(len(s.ahead), s.raster.Lines+2)], s.fresh)
	}
	if m.number == 1 {
		s.origin = m.at - s.framing.Shift*m.period
	}
	line := s.receive(m)
	s.ahead, s.fresh = s.ahead[1:], false
	if len(s.ahead) == 0 {
		s.resume = m.at + m.period
	}
	s.clamp.forget(m.at - m.period)
	s.release(m.at - points(s.raster.FrameRate().Period()))
	return line, nil
}

func (s *Separator) receive(m mark) tvsync.Received {
	zeroH := m.at * s.perPoint
	first, n := int64(math.Floor((m.at-margin)*s.perPoint)), int((m.period+2*margin)*s.perPoint)
	s.samples, s.sag = append(s.samples[:0], s.Slice(first, n)...), slices.Grow(s.sag[:0], n)[:n]
	s.clamp.baseline(s.sag, dsp.Timebase{Start: float64(first) / s.perPoint, Step: 1 / s.perPoint})
	level := s.sag[int(zeroH-float64(first))]
	dsp.Scale(s.sag, s.sag, 1, -level)
	dsp.AddScaled(s.samples, s.sag, -1)
	line := tvsync.Received{
		Number: m.number, Fresh: s.fresh, Jitter: seconds(m.jitter), Period: seconds(m.period),
		Start:    tvsync.Instant{Sample: int64(math.Floor(zeroH)), Fraction: zeroH - math.Floor(zeroH)},
		Blanking: float64(level) + s.blanking, Depth: s.depth,
		Samples: s.samples, Time: dsp.Timebase{Start: (float64(first) - zeroH) / s.rate, Step: 1 / s.rate},
	}
	if m.pulse {
		line.Pulses[0] = standard.LineSync
	}
	return line
}
