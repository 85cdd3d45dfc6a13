package measure

import (
	"math"

	"github.com/cvbsgen/cvbsgen/internal/receiver"
	"github.com/cvbsgen/cvbsgen/standard"
)

// echoMeter reads the step response at the one edge of a frame that has nothing near
// it: the start of a field sync that begins in the middle of a line.
type echoMeter struct{ step *profile }

// The delays that can be told apart, and how far an edge spreads.
const earliestEcho, latestEcho, edgeReach = -4 * us, 22 * us, 0.4 * us

func newEchoMeter() *echoMeter {
	return &echoMeter{newProfile(earliestEcho-2*edgeReach, latestEcho+2*edgeReach)}
}

func (m *echoMeter) add(f *receiver.Field) {
	for i := range f.Lines {
		if l := &f.Lines[i]; l.Pulses == [2]standard.Pulse{standard.Equalising, standard.Broad} {
			m.step.add(l, l.Period/2)
		}
	}
}

// sides returns the levels before and after an edge.
func (m *echoMeter) sides(t standard.Seconds) (before, after float64) {
	return m.step.mean(t-1.8*edgeReach, t-0.8*edgeReach), m.step.mean(t+0.8*edgeReach, t+1.8*edgeReach)
}

func (m *echoMeter) height(t standard.Seconds) float64 {
	before, after := m.sides(t)
	return after - before
}

// edge returns the time of the edge near t.
func (m *echoMeter) edge(t standard.Seconds) standard.Seconds {
	before, after := m.sides(t)
	// The area under an edge gives its time, whatever its shape.
	done := (m.step.mean(t-edgeReach, t+edgeReach) - before) / (after - before)
	return t + edgeReach*standard.Seconds(1-2*done)
}

// report gives the strongest echo, if it stands clear of noise and of ringing.
func (m *echoMeter) report(s *sheet) {
	const faintest, clearance = 0.009, 6 // so that 1 % is found
	var at standard.Seconds
	var strongest float64
	var heights []float64
	for t := earliestEcho; t < latestEcho; t += edgeReach / 4 {
		if math.Abs(float64(t)) > float64(2.5*edgeReach) {
			height := math.Abs(m.height(t) / m.height(0))
			heights = append(heights, height)
			if height > strongest {
				at, strongest = t, height
			}
		}
	}
	if strongest > max(faintest, clearance*median(heights)) {
		at = m.edge(m.edge(at))
		inform(s, "echo_level", percent, m.height(at)/m.height(0), 0)
		inform(s, "echo_delay", nanoseconds, at-m.edge(0), standard.Seconds(unknown))
	}
}
