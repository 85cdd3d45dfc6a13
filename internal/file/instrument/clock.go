package instrument

import (
	"cmp"
	"math"

	"github.com/cvbsgen/cvbsgen/standard"
)

// tickJitter is how far a change may lie from a tick of its clock, in ticks.
const tickJitter = 0.2

// findClock sets the rate, if a dump's changes all lie on the ticks of one clock. A rate that
// is given overrules that clock's, since a bench often has round delays, or no timescale at
// all. In that last case, with no rate given, timed is false and the rate is only a stand-in.
func (r *reader) findClock(s *spool, a *axis) (timed bool, err error) {
	const slowest, unscaled, mostMultiple = 8e6, 1e3, 1000 // Hz; Hz; samples to a tick
	given := r.Source.Rate
	r.Recording.Rate = given
	tick, span, err := findTick(s)
	if tick == 0 {
		return true, err
	}
	rate := 1 / (tick * a.seconds)
	multiple := float64(given.Hertz()) / rate
	switch {
	case multiple > 1.5 && multiple < mostMultiple && math.Abs(math.Remainder(multiple, 1)) < 1e-3:
		return true, nil // it changes only on some ticks of the clock that is given
	case !given.IsZero():
		a.seconds = float64(given.Period()) / tick
	case rate < unscaled:
		r.Recording.Rate, a.seconds = standard.NewRate(slowest, 1), 1/(slowest*tick)
	case rate > slowest && rate <= float64(standard.MaxRate):
		r.Recording.Rate, _ = roundRate(rate, 2/span)
	default:
		return true, nil
	}
	if rows := s.from(1); rows.next() {
		a.first = rows.row[0] - math.Floor((rows.row[0]-a.first)/tick+tickJitter)*tick
	}
	return rate >= unscaled || !given.IsZero(), nil
}

// findTick returns 0 if there is no such clock, and the time over which it was measured. A
// dump has only changes, so the tick is about the shortest time between two of them.
func findTick(s *spool) (tick, span float64, err error) {
	// The first value is there from the reset on, and not from a tick.
	gaps := func(each func(gap float64)) error {
		rows := s.from(1)
		for before := unknown; rows.next(); before = rows.row[0] {
			if !math.IsNaN(before) {
				each(rows.row[0] - before)
			}
		}
		return rows.failure()
	}
	tick = math.Inf(1)
	err = gaps(func(gap float64) { tick = min(tick, gap) })
	var worst float64
	for _, longest := range []float64{1.5, 10, 100, math.Inf(1)} { // each round makes the tick good enough for the next
		var ticks float64
		span, worst = 0, 0
		err = cmp.Or(err, gaps(func(gap float64) {
			if n := math.Round(gap / tick); gap < longest*tick {
				span, ticks, worst = span+gap, ticks+n, max(worst, math.Abs(gap/tick-n))
			}
		}))
		tick = span / ticks
	}
	if err != nil || !(tick > 0 && worst < tickJitter) {
		return 0, 0, err
	}
	return tick, span, nil
}
