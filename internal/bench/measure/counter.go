package measure

import (
	"math"

	"github.com/cvbsgen/cvbsgen/internal/receiver"
	"github.com/cvbsgen/cvbsgen/standard"
)

// maxJitter is our own limit; the standards give none.
func maxJitter(r standard.Raster) standard.Seconds {
	if r.Narrowband() {
		return r.T / 5
	}
	return 10 * standard.Nanosecond
}

// counter times the lines and the fields.
type counter struct {
	rx *receiver.Receiver

	// lateness fits each edge's delay from the nominal line rate, by line.
	lateness regression
	origin   receiver.Line
	lines    float64 // since origin

	wander, edges float64 // the residual within fields, and its degrees of freedom
	lost, missing int     // missing counts only once sync is back: a signal may end in silence

	speeds average   // of each field, against nominal
	steps  []average // by how much each line of the frame is late after the one before

	broad        bool // the latest half line was field sync
	fieldSyncEnd standard.Seconds
	fieldLines   average
}

func (c *counter) add(f *receiver.Field) {
	period := c.rx.Standard.Raster.LineRate.Period()
	var field regression
	before, beforeAt := unknown, 0.0 // the lateness of the latest line with a pulse
	for i := range f.Lines {
		l := &f.Lines[i]
		if l.Fresh {
			if c.lines > 0 {
				c.lost++
			}
			c.origin, c.lines = *l, 0
			c.lateness.newStretch()
		}
		if l.Seen() {
			late := float64(receiver.Elapsed(&c.origin, l)+l.Jitter) - c.lines*float64(period)
			c.lateness.add(c.lines, late)
			field.add(c.lines, late)
			if step := late - before - c.lateness.slope()*(c.lines-beforeAt); !math.IsNaN(step) && !l.Fresh {
				c.steps[l.Number%len(c.steps)].add(step)
			}
			before, beforeAt = late, c.lines
			c.timeFields(l)
			c.lost, c.missing = c.lost+c.missing, 0
		} else if !l.Cut {
			c.missing++
		}
		c.lines++
	}
	if field.n > 2 {
		c.wander, c.edges = c.wander+field.residual(), c.edges+field.n-2
	}
	r := c.rx.Standard.Raster
	if field.n > 0.9*float64(r.Lines/len(r.Fields)) {
		c.speeds.add(field.slope() / float64(period))
	}
}

// timeFields counts the half lines between the ends of field syncs.
func (c *counter) timeFields(l *receiver.Line) {
	r := c.rx.Standard.Raster
	for half, pulse := range l.Pulses {
		// Without broad pulses, a missing line pulse marks the frame.
		marked := pulse == standard.Broad || half == 0 && pulse == standard.NoPulse
		if c.broad && !marked {
			now := c.rx.Time(l) + standard.Seconds(half)*l.Period/2
			lines := math.Round(2*float64((now-c.fieldSyncEnd)/l.Period)) / 2
			// A missing field sync is a fault of its own, not a long field.
			if c.fieldSyncEnd > 0 && math.Abs(lines*float64(len(r.Fields))/float64(r.Lines)-1) < 0.25 {
				c.fieldLines.add(lines)
			}
			c.fieldSyncEnd = now
		}
		c.broad = marked
	}
}

func (c *counter) report(s *sheet) {
	r, tolerance := s.std.Raster, standard.Hertz(s.std.Tolerance.LineRate)
	fH := 1 / standard.Hertz(float64(r.LineRate.Period())+c.lateness.slope())
	check(s, "line_frequency", fineHertz, fH, r.LineRate.Hertz(), tolerance*r.LineRate.Hertz())
	inform(s, "line_frequency_error", unit{"ppm", 1e-6, 3}, fH/r.LineRate.Hertz()-1, 0)
	if r.SyncWidth == 0 {
		inform(s, "field_frequency", fineHertz, standard.Hertz(unknown), r.FieldRate().Hertz()).because(noSync)
		return
	}
	fV, nominal := fH/standard.Hertz(c.fieldLines.mean()), r.FieldRate().Hertz()
	check(s, "field_frequency", fineHertz, fV, nominal, tolerance*nominal).because("it takes two field syncs")
	check(s, "sync_jitter", unit{"ns rms", 1e-9, 2}, standard.Seconds(math.Sqrt(c.wander/c.edges)), 0, maxJitter(r))
	// The peak of a sine wave with the deviation that the speed has from field to field.
	inform(s, "wow", unit{"%", 0.01, 4}, math.Sqrt2*c.speeds.deviation(), 0).because("it takes a whole field")
	inform(s, "time_step", nanoseconds, c.largestStep(), 0)
	s.faults("sync_losses", c.lost)
}

// largestStep returns how far the most irregular line of the frame is from the usual one.
func (c *counter) largestStep() float64 {
	var steps []float64
	for _, step := range c.steps {
		if step.n > 0 {
			steps = append(steps, step.mean())
		}
	}
	usual := median(steps)
	if len(steps) == 0 {
		return unknown
	}
	return furthest(0, steps[0]-usual, steps[len(steps)-1]-usual)
}
