package sync

import (
	"errors"
	"fmt"
	"io"
	"math"

	"github.com/cvbsgen/cvbsgen/standard"
)

// master is the reference of genlock, as a stream of line pulses.
type master struct {
	separator    *Separator
	sample       standard.Seconds
	delay        standard.Seconds
	last, coming linePulse
	err          error
}

type linePulse struct {
	at, period standard.Seconds
	number     int
}

var never = standard.Seconds(math.Inf(1))

func newMaster(r standard.Raster, reference Reader, rate standard.Rate, delay standard.Seconds) (*master, error) {
	if reference == nil {
		return nil, errors.New("genlock has no reference to read")
	}
	rasters := standard.Rasters(append(standard.All(), standard.Standard{Raster: r}))
	separator, err := NewSeparator(reference, rate, rasters...)
	if err != nil {
		return nil, fmt.Errorf("the reference: %w", err)
	}
	if found := separator.Raster(); found.Lines != r.Lines || found.LineRate != r.LineRate {
		return nil, fmt.Errorf("the reference has %d lines, and the signal %d; "+
			"choose a standard with the reference's raster", found.Lines, r.Lines)
	}
	m := &master{separator: separator, sample: rate.Period(), delay: delay, last: linePulse{at: -never}}
	m.read()
	return m, m.err
}

// read moves on to the next line that has a pulse.
func (m *master) read() {
	for {
		l, err := m.separator.Next()
		if err != nil {
			m.coming = linePulse{at: never}
			if !errors.Is(err, io.EOF) {
				m.err = fmt.Errorf("the reference: %w", err)
			}
			return
		}
		if l.Pulses[0] != standard.NoPulse || l.Cut {
			m.coming = linePulse{standard.Seconds(l.Start.Since(Instant{}))*m.sample + m.delay, l.Period, l.Number}
			return
		}
	}
}

// advance passes the line pulses up to a time, and reports their field pulses.
func (m *master) advance(now standard.Seconds, onField func(field int, at standard.Seconds)) {
	for m.coming.at <= now {
		m.last = m.coming
		// A negative delay puts some before the generator was switched on.
		if field, offset, ok := fieldPulseIn(m.separator.Raster(), m.last.number); ok && m.last.at > -m.last.period {
			onField(field, m.last.at+standard.Seconds(offset)*m.last.period)
		}
		m.read()
	}
}

// nearest returns the line pulse within half a line of a time, if there is one.
func (m *master) nearest(now standard.Seconds) (p linePulse, ok bool) {
	p = m.last
	if m.coming.at-now < now-m.last.at {
		p = m.coming
	}
	return p, math.Abs(float64(now-p.at)) < 0.55*float64(p.period)
}

// lost reports whether the pulses have stopped for longer than a dropout.
func (m *master) lost(now standard.Seconds) bool {
	return m.last.number > 0 && now-m.last.at > maxCoasting*m.last.period
}
