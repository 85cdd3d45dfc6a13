package encoder

import (
	"github.com/cvbsgen/cvbsgen/oscillator"
	"github.com/cvbsgen/cvbsgen/standard"
	tvsync "github.com/cvbsgen/cvbsgen/sync"
)

// Status is the condition of the circuits from some time on.
type Status struct {
	Time standard.Seconds // since sample 0
	// Subcarrier is empty in a standard that has none. SECAM has two loops, and is
	// reported as locked only if both are.
	Subcarrier oscillator.State
	// Genlock is empty without genlock.
	Genlock tvsync.GenlockState
}

// watch notes the status at the coming line, if it has changed.
func (e *Encoder) watch() {
	if e.opts.OnStatus == nil {
		return
	}
	now := Status{Time: e.status.Time, Genlock: e.planner.Pulses.Probe().State}
	for _, loop := range e.planner.Loops {
		if now.Subcarrier == "" || now.Subcarrier == oscillator.Locked {
			now.Subcarrier = loop.Probe().State
		}
	}
	if now != e.status {
		now.Time = e.planner.Time(&e.coming)
		e.status, e.changes = now, append(e.changes, now)
	}
}

// reportStatus passes on the changes within a field, once that is sure to be rendered.
func (e *Encoder) reportStatus() {
	for _, s := range e.changes {
		e.opts.OnStatus(s)
	}
	e.changes = e.changes[:0]
}
