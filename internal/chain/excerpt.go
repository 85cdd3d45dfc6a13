package chain

import (
	"fmt"
	"math"

	"github.com/cvbsgen/cvbsgen/internal/setting"
	"github.com/cvbsgen/cvbsgen/standard"
)

// Excerpt is some whole lines of a signal, as for the memory of a waveform generator.
type Excerpt struct {
	Standard standard.Standard
	Rate     standard.Rate
	// Before and Lines count from the start of the run, whose first line is Origin of the whole signal.
	Origin, Before, Lines int64
}

// ExcerptOf returns so many lines from one, counted from 1. If first is 0, a few lines
// come from within the picture, and more from the start.
func (c Config) ExcerptOf(first, lines int) (Excerpt, error) {
	const most = 1 << 30
	r := c.Standard.Raster
	e := Excerpt{c.Standard, c.Rate, c.StartFrame * int64(r.Lines), int64(max(first-1, 0)), int64(lines)}
	if first < 0 || lines < 1 || max(first, lines) > most {
		const text = "there cannot be %d lines from line %d.\nGive one or more, counted from 1"
		return e, setting.Invalidf(text, lines, first)
	}
	if top, end := float64(r.Fields[0].From), float64(r.Fields[0].To); first == 0 && float64(lines) < (end-top)/2 {
		e.Before = int64(top + (end-top)/3)
	}
	return e, nil
}

// Frames returns the length of the run that holds it.
func (e Excerpt) Frames() int64 { return (e.Before+e.Lines-1)/int64(e.Standard.Raster.Lines) + 1 }

// at returns the time, in samples, at which a line of the run begins.
func (e Excerpt) at(line int64) float64 {
	r := e.Standard.Raster
	return (float64(e.Origin+line) + r.Slipped(e.Origin+line)) * float64(e.Rate.Hertz()/r.LineRate.Hertz())
}

func (e Excerpt) span() float64 { return e.at(e.Before+e.Lines) - e.at(e.Before) }

// Samples returns how many of the run's samples come before it, and the number nearest to its length.
func (e Excerpt) Samples() (before, length int64) {
	const rounding = 1e-4 // samples
	return int64(math.Ceil(e.at(e.Before)-rounding) - math.Ceil(e.at(0)-rounding)), int64(math.Round(e.span()))
}

// jump says what happens where the end of so many samples meets their start, or is empty if they join.
func (e Excerpt) jump(samples int64) string {
	const mostPhase, mostTime = 1, 5e-9 // degrees and seconds; less does not show on a vectorscope or a screen
	std, period := e.Standard, float64(e.Rate.Period())
	if q := std.QAM; q != nil {
		cycles := float64(samples) * period * float64(q.Subcarrier.Frequency.Hertz())
		if phase := 360 * math.Abs(math.Remainder(cycles, 1)); phase > mostPhase {
			return fmt.Sprintf("the subcarrier's phase jumps by %.0f°", phase)
		} else if e.Lines%int64(len(q.VSwitch)) != 0 {
			return "V keeps its sign for two lines"
		}
	}
	if std.FM != nil && e.Lines%int64(len(std.FM.Signals)) != 0 {
		return "two lines carry the same colour signal"
	}
	if e.Lines%int64(std.Raster.Lines) != 0 && e.hasFieldSync() {
		return "field sync comes out of turn"
	}
	if late := math.Abs(float64(samples)-e.span()) * period; late > max(mostTime, 1e-4*period) {
		return fmt.Sprintf("line sync jumps by %.0f ns", late/1e-9)
	}
	return ""
}

func (e Excerpt) hasFieldSync() bool {
	r := e.Standard.Raster
	for i := range min(e.Lines, int64(r.Lines)) {
		at := standard.Position((e.Before+i)%int64(r.Lines) + 1)
		if r.PulseAt(at) != standard.LineSync || r.PulseAt(at+0.5) != standard.NoPulse {
			return true
		}
	}
	return false
}

// CheckLoop returns a warning if so many samples of it cannot be played again and again.
// That names the nearest lengths that can, in lines or else in frames.
func (e Excerpt) CheckLoop(samples int64, inLines bool) error {
	jump := e.jump(samples)
	if jump == "" {
		return nil
	}
	unit, step, reach := "frame", int64(e.Standard.Raster.Lines), int64(400)
	if inLines {
		unit, step, reach = "line", 1, 8*step
	}
	remedy := "no length near it would loop at this rate, so choose a multiple of the subcarrier or the line rate"
	shorter, longer := e.nearestLoop(-step, reach), e.nearestLoop(step, reach)
	switch {
	case shorter > 0 && longer > 0:
		remedy = fmt.Sprintf("%d or %s would loop", shorter/step, setting.Plural(longer/step, unit))
	case shorter+longer > 0:
		remedy = setting.Plural((shorter+longer)/step, unit) + " would loop"
	}
	return fmt.Errorf("if it is looped, %s at the join; %s", jump, remedy)
}

// nearestLoop returns the first length that loops, within so many steps of its own; or 0.
func (e Excerpt) nearestLoop(step, steps int64) int64 {
	for e.Lines += step; e.Lines > 0 && steps > 0; e.Lines, steps = e.Lines+step, steps-1 {
		if _, samples := e.Samples(); e.jump(samples) == "" {
			return e.Lines
		}
	}
	return 0
}
