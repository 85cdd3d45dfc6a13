package device

import (
	"slices"
	"time"
)

const (
	// meterWindow is the least time between two measurements of a device's pace.
	meterWindow = 250 * time.Millisecond
	// A verdict rests on the last 5, 10, 20, 40 or 80 measurements, so a gross error
	// is found early and a slight one later.
	fewestPaces, mostPaces = 5, 80
	// mostLoss is how far a device may steadily fall behind the clock over those windows.
	// Over the most it is 0.5 %, which is fifty times the error of a poor crystal.
	mostLoss = 100 * time.Millisecond
	// mostGain is how far it may run ahead, as it does while a deep FIFO fills.
	mostGain = 2 * time.Second
	// A loss of leastPause in one window is a pause, and those may add up to mostPaused.
	leastPause, mostPaused = 50 * time.Millisecond, 300 * time.Millisecond
	// unclocked is the pace beyond which a device is taken to have no clock, like ALSA's null.
	unclocked = 4
	// heartbeat is how often the meter checks that the program is running.
	heartbeat = 5 * time.Millisecond
	// shortBuffer is the least that covers the ordinary delays of a busy machine.
	shortBuffer = 20 * time.Millisecond
)

// meter compares the samples that a device takes with the clock.
//
// Devices take samples in bursts, into buffers of unknown depth. So in each window the
// meter keeps the reading at which the buffers were fullest, and measures the pace from one
// such reading to the next. A late start or a hiccup spoils one measurement, whereas a
// slow link spoils them all.
type meter struct {
	started, awoke time.Time
	latest         reading
	// fullest is the reading with the least lag in the window that began at opened,
	// previous is the same for the window before, and best for the whole run.
	fullest, previous, best reading
	opened                  time.Duration
	paces                   []pace

	// runsDry is when, by the clock, the device will have played all that it has taken.
	runsDry time.Time
	// depth is the most that it has ever had buffered.
	depth time.Duration
	// absences counts the times that the program was away for so long that the device must have run dry.
	absences int64
	verdict  verdict
}

// verdict is zero for a device that keeps time.
type verdict struct {
	// pace is set for a device that is steadily too slow or too fast.
	pace float64
	// paused is the time lost by one that stops now and then.
	paused time.Duration
	// busy is true if the machine may be the cause, as the device's buffers are too short to tell.
	busy bool
}

// reading holds totals since the device first took samples.
type reading struct {
	clock, taken time.Duration
	// excused is time in which the source or this machine kept the device waiting.
	excused time.Duration
}

func (r reading) lag() time.Duration { return r.clock - r.taken }

// pace is a measurement between two readings.
type pace struct {
	// measured is seconds of samples for each second of the clock.
	measured float64
	// own is the same, and lost the rise in the lag, without what is not the device's fault.
	own  float64
	lost time.Duration
}

func paceBetween(from, to reading) pace {
	clock, taken, excused := to.clock-from.clock, to.taken-from.taken, to.excused-from.excused
	measured := float64(taken) / float64(clock)
	if excused > 0 || measured > unclocked {
		clock = max(clock-excused, taken)
	}
	return pace{measured, float64(taken) / float64(clock), clock - taken}
}

func (p pace) onTime() bool { return 0.9 < p.measured && p.measured < 1.1 }

// excuse records a time in which the device was kept waiting.
func (m *meter) excuse(wait time.Duration) { m.latest.excused += wait }

// awake notes that the program is running. If it has missed a heartbeat by more than a library's
// buffers can cover, the machine is busy or the program was suspended, and the device is not to blame.
func (m *meter) awake(now time.Time) {
	if !m.started.IsZero() {
		absent := now.Sub(m.awoke) - heartbeat
		m.excuse(max(absent-min(shortBuffer, m.depth)/2, 0))
		// The depth is doubled, since a device that started late holds more than it seems to.
		if absent > 2*m.depth+shortBuffer {
			m.absences++
		}
	}
	m.awoke = now
}

// dry reports whether the device has run out of samples.
func (m *meter) dry(now time.Time) bool { return !m.started.IsZero() && now.After(m.runsDry) }

// record notes that the device has taken samples that last so long.
func (m *meter) record(now time.Time, samples time.Duration) {
	m.awake(now)
	first := m.started.IsZero()
	if first {
		m.started = now
	}
	buffered := max(m.runsDry.Sub(now), 0) + samples
	m.runsDry, m.depth = now.Add(buffered), max(m.depth, buffered)

	m.latest.clock = now.Sub(m.started)
	m.latest.taken += samples
	if first || m.latest.lag() < m.best.lag() {
		m.best = m.latest
	}
	switch {
	case m.latest.clock-m.opened >= meterWindow:
		m.closeWindow()
	case first || m.latest.lag() < m.fullest.lag():
		m.fullest = m.latest
	}
}

func (m *meter) closeWindow() {
	if m.opened > 0 && m.verdict.pace == 0 {
		m.paces = append(m.paces[max(len(m.paces)+1-mostPaces, 0):], paceBetween(m.previous, m.fullest))
		for n := fewestPaces; n <= len(m.paces) && m.verdict.pace == 0; n *= 2 {
			m.verdict.pace = wrongPace(m.paces[len(m.paces)-n:])
		}
		if paused := timePaused(m.paces); paused > mostPaused {
			m.verdict.paused = max(m.verdict.paused, paused)
		}
		m.verdict.busy = m.verdict != verdict{} && m.depth < shortBuffer && m.latest.excused > m.latest.clock/50
	}
	m.previous, m.fullest, m.opened = m.fullest, m.latest, m.latest.clock
}

// wrongPace returns the median pace if five in six are too slow, or too fast, and otherwise 0.
func wrongPace(paces []pace) float64 {
	var measured []float64
	var slow, fast int
	span := float64(len(paces)) * float64(meterWindow)
	for _, p := range paces {
		measured = append(measured, p.measured)
		switch gain := time.Duration((p.own - 1) * span); {
		case gain < -mostLoss:
			slow++
		case gain > mostGain:
			fast++
		}
	}
	if max(slow, fast) < len(paces)-len(paces)/6 {
		return 0
	}
	slices.Sort(measured)
	return measured[len(measured)/2]
}

// timePaused returns the time lost for good by a device that was keeping time, and is again.
func timePaused(paces []pace) (paused time.Duration) {
	if !paces[len(paces)-1].onTime() {
		return 0
	}
	for _, p := range paces[slices.IndexFunc(paces, pace.onTime):] {
		if p.lost.Abs() >= leastPause {
			paused += p.lost
		}
	}
	return paused
}

// inDoubt reports a device that has been far too slow so far, but not yet for long enough to judge.
func (m *meter) inDoubt() bool {
	const suspect = 0.75
	return len(m.paces) < fewestPaces && m.latest.clock > m.best.clock &&
		paceBetween(m.best, m.latest).own < suspect &&
		!slices.ContainsFunc(m.paces, func(p pace) bool { return p.own >= suspect })
}
