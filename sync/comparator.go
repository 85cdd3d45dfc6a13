package sync

import (
	"cmp"
	"slices"

	"github.com/cvbsgen/cvbsgen/standard"
)

// input is one of the three inputs of the comparator.
type input int

const (
	slavePulse input = iota
	masterPulse
	halfwayReset
)

type event struct {
	input input
	at    standard.Seconds
}

type flipFlop struct {
	set   bool
	since standard.Seconds
}

// comparator is the two flip-flops of genlock. The slave's field pulse sets X and
// the master's Y, and when both are set both are cleared; so one of them lasts as
// long as the error. The reset halfway between pulses makes it pair the nearest
// two, and so take the shorter way round.
type comparator struct {
	x, y     flipFlop
	due      []event // in order of time
	compared bool
}

func (c *comparator) expect(in input, at standard.Seconds) {
	c.due = append(c.due, event{in, at})
	slices.SortStableFunc(c.due, func(a, b event) int { return cmp.Compare(a.at, b.at) })
}

// run takes the events before a time, until one completes a comparison. It
// then returns how late the slave was.
func (c *comparator) run(until standard.Seconds) (late standard.Seconds, ok bool) {
	for len(c.due) > 0 && c.due[0].at < until {
		e := c.due[0]
		c.due = slices.Delete(c.due, 0, 1)
		switch e.input {
		case slavePulse:
			c.x = flipFlop{true, e.at}
		case masterPulse:
			c.y = flipFlop{true, e.at}
		case halfwayReset:
			c.x.set, c.y.set = false, false
		}
		if c.x.set && c.y.set {
			c.x.set, c.y.set, c.compared = false, false, true
			return c.x.since - c.y.since, true
		}
	}
	return 0, false
}
