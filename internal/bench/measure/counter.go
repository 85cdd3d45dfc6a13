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

const twoFieldSyncs = "it takes two field syncs"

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

	fieldLines average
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
		if l.Seen() && !l.Cut {
			late := float64(receiver.Elapsed(&c.origin, l)+l.Jitter) - c.lines*float64(period)
			c.lateness.add(c.lines, late)
			field.add(c.lines, late)
			if step := late - before - c.lateness.slope()*(c.lines-beforeAt); !math.IsNaN(step) && !l.Fresh {
				c.steps[l.Number%len(c.steps)].add(step)
			}
			before, beforeAt = late, c.lines
			c.lost, c.missing = c.lost+c.missing, 0
		} else if !l.Cut {
			c.missing++
		}
		c.lines++
	}
	if f.Length > 0 {
		c.fieldLines.add(f.Length)
	}
	if field.n > 2 {
		c.wander, c.edges = c.wander+field.residual(), c.edges+field.n-2
	}
	r := c.rx.Standard.Raster
	if field.n > 0.9*float64(r.Lines/len(r.Fields)) {
		c.speeds.add(field.slope() / float64(period))
	}
}

func (c *counter) report(s *sheet) {
	r, tolerance := s.std.Raster, standard.Hertz(s.std.Tolerance.LineRate)
	fH := 1 / standard.Hertz(float64(r.LineRate.Period())+c.lateness.slope())
	if c.lateness.xx == 0 && !c.origin.Cut { // the next edge has given the length of the one whole line
		fH = 1 / standard.Hertz(c.origin.Period)
	}
	check(s, "line_frequency", fineHertz, fH, r.LineRate.Hertz(), tolerance*r.LineRate.Hertz()).
		because("it takes two whole line syncs")
	inform(s, "line_frequency_error", unit{"ppm", 1e-6, 3}, fH/r.LineRate.Hertz()-1, 0)
	if r.SyncWidth == 0 {
		inform(s, "field_frequency", fineHertz, standard.Hertz(unknown), r.FieldRate().Hertz()).because(noSync)
		return
	}
	fV, nominal := fH/standard.Hertz(c.fieldLines.mean()), r.FieldRate().Hertz()
	check(s, "field_frequency", fineHertz, fV, nominal, tolerance*nominal).because(twoFieldSyncs)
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
